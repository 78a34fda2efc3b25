// Choosing a sparse solver, and carrying out a request with any of them.
import {
  diagonalPositions,
  type FamilyPattern,
  LARGE_ORDER,
  type Pattern,
} from '../../core/linalg/backend/pattern.ts';
import { orderingOf } from './frontal/ordering.ts';
import { type PartOutcome, type PartTask, runSecondHalf } from './frontal/parts.ts';
import { frontalFactor, type FrontalSolver, frontalSolve, frontalSolver } from './frontal/solver.ts';
import { warmUpFronts } from './frontal/warm-up.ts';
import { kluFactor, kluSolver } from './klu.ts';
import { guardedAgainstHollows } from './matched.ts';
import { canViewMemory } from './memory.ts';
import { carryOutProduct, type ProductTask } from './products.ts';
import type { FactorOutcome, FactorRequest, FrontalSolve, Solver } from './solver.ts';
import { umfpackFactor, umfpackSolver } from './umfpack.ts';

/**
 * Operations for each entry of the factors measure how dense those are. On two- and three-dimensional grids
 * UMFPACK overtakes KLU's refactorisation near the first figure, and its fresh factorisation near the second.
 */
const DENSITY_LIMIT = { diagonal: 110, loose: 40 };
/** The multifrontal solver overtakes both near this figure. Below it, most fronts are tiny. */
const FRONTAL_DENSITY = 50;
/** With no more entries in a row than this, a pattern is little more than a chain or a tree, and hardly fills in. */
const CHAIN_ENTRIES = 3.2;
/** KLU counts with 32 bits, and pivoting may fill in several times what it predicts. */
const KLU_MAX_ENTRIES = 2e8;
/** From here on, nested dissection repays its cost within a few factorisations. */
const DISSECTION_FLOPS = 5e8;

/** A gap in the diagonal, as a saddle point has, makes a fixed choice of pivots too likely to fail. */
const hasFullDiagonal = (pattern: Pattern): boolean => !diagonalPositions(pattern).includes(-1);

function suiteSparseSolver(pattern: Pattern, onDiagonal: boolean): Solver {
  const klu = kluSolver(pattern, onDiagonal);
  const limit = DENSITY_LIMIT[onDiagonal ? 'diagonal' : 'loose'];
  if (klu.flops <= limit * klu.entries && klu.entries <= KLU_MAX_ENTRIES)
    return guardedAgainstHollows(klu, pattern);
  klu.free();
  return umfpackSolver(pattern, klu.flops > DISSECTION_FLOPS);
}

/** Undefined for a pattern that suits another solver better. */
export function frontalSolverIfDense(pattern: FamilyPattern): FrontalSolver | undefined {
  const { order, rowIndex, hasSymmetricPattern } = pattern;
  const isMesh = order >= LARGE_ORDER && rowIndex.length > CHAIN_ENTRIES * order && hasSymmetricPattern;
  if (!isMesh || !canViewMemory || !hasFullDiagonal(pattern)) return undefined;
  const { permutation, density } = orderingOf(pattern);
  return density > FRONTAL_DENSITY ? frontalSolver(pattern, permutation) : undefined;
}

/** Analyses a pattern for the solver that is predicted to be fastest on it. */
export function chooseSolver(pattern: FamilyPattern): Solver {
  const frontal = frontalSolverIfDense(pattern);
  if (!frontal) return suiteSparseSolver(pattern, hasFullDiagonal(pattern));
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
  warmUpFronts(request.shared.isSymmetric);
  return frontalFactor(request);
}

/** What the pool's threads do. */
export type Task = FactorRequest | FrontalSolve | PartTask | ProductTask;
export type TaskOutcome = FactorOutcome | PartOutcome;

export function carryOut(task: Task): TaskOutcome {
  if (task.solver === 'product') return carryOutProduct(task);
  if (task.solver === 'half') return runSecondHalf(task);
  return task.solver === 'substitution' ? frontalSolve(task) : factorOf(task);
}
