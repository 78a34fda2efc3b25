// Choosing between KLU and UMFPACK, and carrying out a request with either.
import type { Pattern } from '../../core/linalg/backend/pattern.ts';
import { kluFactor, kluSolver } from './klu.ts';
import type { FactorOutcome, FactorRequest, Solver } from './solver.ts';
import { umfpackFactor, umfpackSolver } from './umfpack.ts';

/**
 * Operations for each entry of the factors measure how dense those are. On two- and three-dimensional grids
 * UMFPACK overtakes KLU's refactorisation near the first figure, and its fresh factorisation near the second.
 */
const DENSITY_LIMIT = { diagonal: 110, loose: 40 };
/** KLU counts with 32 bits, and pivoting may fill in several times what it predicts. */
const KLU_MAX_ENTRIES = 2e8;
/** From here on, nested dissection repays its cost within a few factorisations. */
const DISSECTION_FLOPS = 5e8;

function hasFullDiagonal({ order, colStart, rowIndex }: Pattern): boolean {
  let count = 0;
  for (let j = 0; j < order; j++)
    for (let k = colStart[j]; k < colStart[j + 1]; k++) if (rowIndex[k] === j) count++;
  return count === order;
}

/** Analyses a pattern for the solver that is predicted to be faster on it. */
export function chooseSolver(pattern: Pattern): Solver {
  // A gap in the diagonal, as a saddle point has, makes a fixed choice of pivots too likely to fail.
  const pivoting = hasFullDiagonal(pattern) ? 'diagonal' : 'loose';
  const klu = kluSolver(pattern, pivoting);
  if (klu.flops <= DENSITY_LIMIT[pivoting] * klu.entries && klu.entries <= KLU_MAX_ENTRIES) return klu;
  klu.free();
  return umfpackSolver(pattern, klu.flops > DISSECTION_FLOPS);
}

export const carryOut = (request: FactorRequest): FactorOutcome =>
  request.solver === 'klu' ? kluFactor(request) : umfpackFactor(request);
