// The multifrontal solver: the fastest once the factors have dense parts, where no pivoting is needed.
import type { FamilyPattern } from '../../../core/linalg/backend/pattern.ts';
import type { Address } from '../libraries.ts';
import { allocateReals, freeReals, realsAt, spanOf } from '../memory.ts';
import {
  type FactorOutcome,
  type FrontalRequest,
  type FrontalSolve,
  judgePivots,
  type Solver,
  type Values,
} from '../solver.ts';
import { workspaceEntries } from './elimination.ts';
import { orderingOf } from './ordering.ts';
import { factorParts, type Factors, sweepParts } from './parts.ts';
import { type Limits, openPlan, type Plan, planFronts, sharePlan } from './plan.ts';
import { supernodesOf } from './supernodes.ts';

export function frontalFactor(request: FrontalRequest): FactorOutcome {
  const { shared, values, isComplex, recycled } = request;
  const numeric = recycled ?? allocateReals((isComplex ? 2 : 1) * shared.factorEntries);
  if (!numeric) return 'memory';
  let outcome: FactorOutcome = 'memory';
  try {
    const pivots = factorParts({ plan: openPlan(shared), shared, numeric, isComplex }, values);
    if (pivots) outcome = judgePivots(numeric, pivots, request) ?? 'pivots';
    return outcome;
  } finally {
    if (typeof outcome !== 'object') freeReals(numeric);
  }
}

export function frontalSolve({ B, X, transposed, ...factors }: FrontalSolve): 'solved' {
  sweepParts({ ...factors, plan: openPlan(factors.shared) }, realsAt(B), realsAt(X), transposed);
  return 'solved';
}

export interface FrontalSolver extends Solver {
  readonly plan: Plan;
  request(values: Values): FrontalRequest;
}

/** It does about this many operations in the time in which a solve reads one entry of L and one of U. */
const OPERATIONS_PER_ENTRY = 32;
/** The factors of a solid from about 30,000 coordinates on. */
const HEAVY = { entries: 2 ** 23, flopsPerEntry: 400 };

/** For a symmetric pattern with a full diagonal. Undefined if a front is too large. */
export function frontalSolver(
  pattern: FamilyPattern,
  permutation: Int32Array = orderingOf(pattern).permutation,
  limits?: Limits,
): FrontalSolver | undefined {
  const supernodes = supernodesOf(pattern, permutation);
  const plan = supernodes && planFronts(pattern, supernodes, limits);
  if (!plan) return undefined;
  const [shared, { flops, factorEntries }] = [sharePlan(plan), plan];
  const factorsAt = (numeric: Address, isComplex: boolean): Omit<Factors, 'plan'> => ({
    shared,
    numeric,
    isComplex,
  });
  return {
    plan,
    flops,
    triesDiagonal: true,
    isHeavy: factorEntries > HEAVY.entries && flops > HEAVY.flopsPerEntry * factorEntries,
    costInSolves: 1 + (2 * flops) / factorEntries / OPERATIONS_PER_ENTRY,
    factorBytes: (isComplex) => (isComplex ? 16 : 8) * (factorEntries + workspaceEntries(plan)),
    request: (values) => ({ ...values, solver: 'frontal', shared }),
    solve: (numeric, isComplex, B, X, transposed) =>
      sweepParts({ ...factorsAt(numeric, isComplex), plan }, B, X, transposed),
    solveRequest: (numeric, isComplex, B, X, transposed) => ({
      ...factorsAt(numeric, isComplex),
      solver: 'substitution',
      B: spanOf(B),
      X: spanOf(X),
      transposed,
    }),
    freeNumeric: freeReals,
    free() {},
  };
}
