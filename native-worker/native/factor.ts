// Choosing a sparse solver, and carrying out a request with any of them.
import {
  diagonalPositions,
  type FamilyPattern,
  LARGE_ORDER,
  type Pattern,
} from '../../core/linalg/backend/pattern.ts';
import { frontalFactor, type FrontalSolve, frontalSolve, frontalSolver } from './frontal/solver.ts';
import { warmUpFronts } from './frontal/warm-up.ts';
import { kluFactor, type KluSolver, kluSolver } from './klu.ts';
import { canViewMemory } from './memory.ts';
import type { FactorOutcome, FactorRequest, Solver } from './solver.ts';
import { umfpackFactor, umfpackSolver } from './umfpack.ts';

/**
 * Operations for each entry of the factors measure how dense those are. On two- and three-dimensional grids
 * UMFPACK overtakes KLU's refactorisation near the first figure, and its fresh factorisation near the second.
 */
const DENSITY_LIMIT = { diagonal: 110, loose: 40 };
/** The multifrontal solver overtakes both near this figure. Below it, most fronts are tiny. */
const FRONTAL_DENSITY = 50;
/** KLU counts with 32 bits, and pivoting may fill in several times what it predicts. */
const KLU_MAX_ENTRIES = 2e8;
/** From here on, nested dissection repays its cost within a few factorisations. */
const DISSECTION_FLOPS = 5e8;

function suiteSparseSolver(
  pattern: Pattern,
  onDiagonal: boolean,
  klu: KluSolver = kluSolver(pattern, onDiagonal),
): Solver {
  const limit = DENSITY_LIMIT[onDiagonal ? 'diagonal' : 'loose'];
  if (klu.flops <= limit * klu.entries && klu.entries <= KLU_MAX_ENTRIES) return klu;
  klu.free();
  return umfpackSolver(pattern, klu.flops > DISSECTION_FLOPS);
}

/** Analyses a pattern for the solver that is predicted to be fastest on it. */
export function chooseSolver(pattern: FamilyPattern): Solver {
  // A gap in the diagonal, as a saddle point has, makes a fixed choice of pivots too likely to fail.
  const onDiagonal = !diagonalPositions(pattern).includes(-1);
  const klu = kluSolver(pattern, onDiagonal);
  const suitsFronts = onDiagonal && pattern.order >= LARGE_ORDER && klu.flops > FRONTAL_DENSITY * klu.entries;
  const frontal = suitsFronts && canViewMemory && frontalSolver(pattern);
  if (!frontal) return suiteSparseSolver(pattern, onDiagonal, klu);
  klu.free();
  let fallback: Solver | undefined;
  return {
    ...frontal,
    withPivoting: () => (fallback ??= suiteSparseSolver(pattern, false)),
    free: () => fallback?.free(),
  };
}

export function factorOf(request: FactorRequest): FactorOutcome {
  if (request.solver !== 'frontal')
    return request.solver === 'klu' ? kluFactor(request) : umfpackFactor(request);
  warmUpFronts();
  return frontalFactor(request);
}

/** What the pool's threads do. */
export type Task = FactorRequest | FrontalSolve;
export type TaskOutcome = FactorOutcome | 'solved';

export const carryOut = (task: Task): TaskOutcome =>
  task.solver === 'substitution' ? frontalSolve(task) : factorOf(task);
