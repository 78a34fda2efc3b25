// The multifrontal solver: the fastest once the factors have dense parts, where no pivoting is needed.
import { type FamilyPattern, rowsOf } from '../../../core/linalg/backend/pattern.ts';
import type { Address } from '../libraries.ts';
import {
  allocateReals,
  freeReals,
  realsAt,
  type Span,
  spanOf,
  withWorkspace,
  workspaceAt,
} from '../memory.ts';
import { type FactorOutcome, judgePivots, memoryError, type Solver, type Values } from '../solver.ts';
import { blocksOf } from './blocks.ts';
import { eliminate, workspaceEntries } from './elimination.ts';
import { openPlan, type Plan, planFronts, type SharedPlan, sharePlan } from './plan.ts';
import { Substitution, workspaceRows } from './substitution.ts';
import { supernodesOf } from './supernodes.ts';

export interface FrontalRequest extends Values {
  readonly solver: 'frontal';
  readonly plan: SharedPlan;
}

/** The factors and both arrays must stay alive until it has been carried out. */
export interface FrontalSolve {
  readonly solver: 'substitution';
  readonly plan: SharedPlan;
  readonly numeric: Address;
  readonly isComplex: boolean;
  readonly B: Span;
  readonly X: Span;
  readonly transposed: boolean;
}

export function frontalFactor(request: FrontalRequest): FactorOutcome {
  const { plan: shared, values, isComplex, recycled } = request;
  const [plan, blocks] = [openPlan(shared), blocksOf(isComplex)];
  const length = blocks.width * plan.factorEntries;
  const address = recycled ?? allocateReals(length);
  if (!address) return 'memory';
  let outcome: FactorOutcome = 'memory';
  try {
    const entries = realsAt({ address: values, length: blocks.width * plan.indices.rowIndex.length });
    const pivots = withWorkspace(blocks.width * workspaceEntries(plan), (work) =>
      eliminate(plan, blocks, entries, workspaceAt({ address, length }), work),
    );
    if (pivots) outcome = judgePivots(address, pivots, request) ?? 'pivots';
    return outcome;
  } finally {
    if (typeof outcome !== 'object') freeReals(address);
  }
}

/** More right-hand sides at once than this would no longer stay in the cache. */
const COLUMNS_AT_ONCE = 16;

function substitute(
  plan: Plan,
  address: Address,
  isComplex: boolean,
  B: Float64Array,
  X: Float64Array,
  transposed: boolean,
): 'solved' | 'memory' {
  const blocks = blocksOf(isComplex);
  const factors = workspaceAt({ address, length: blocks.width * plan.factorEntries });
  const column = blocks.width * plan.indices.permutation.length;
  const most = Math.min(COLUMNS_AT_ONCE, B.length / column);
  const solveAll = withWorkspace(blocks.width * most * workspaceRows(plan), (work) => {
    for (let start = 0; start < B.length; start += most * column) {
      const [b, x] = [B, X].map((all) => all.subarray(start, start + most * column));
      new Substitution(plan, blocks, factors, work, b.length / column).solve(b, x, transposed);
    }
    return 'solved' as const;
  });
  return solveAll ?? 'memory';
}

export const frontalSolve = ({
  plan,
  numeric,
  isComplex,
  B,
  X,
  transposed,
}: FrontalSolve): 'solved' | 'memory' =>
  substitute(openPlan(plan), numeric, isComplex, realsAt(B), realsAt(X), transposed);

export interface FrontalSolver extends Solver {
  request(values: Values): FrontalRequest;
}

/** It does about this many operations in the time in which a solve reads one entry of L and one of U. */
const OPERATIONS_PER_ENTRY = 32;

/** For a pattern with a full diagonal. Undefined if it is not symmetric, or the factors are too large. */
export function frontalSolver(pattern: FamilyPattern): FrontalSolver | undefined {
  const supernodes = pattern.hasSymmetricPattern ? supernodesOf(pattern) : undefined;
  const mirror = (): Int32Array => (pattern.isSymmetric ? new Int32Array() : rowsOf(pattern).position);
  const plan = supernodes && planFronts(pattern, mirror(), supernodes, pattern.isSymmetric);
  if (!plan) return undefined;
  const shared = sharePlan(plan);
  return {
    flops: plan.flops,
    triesDiagonal: true,
    costInSolves: 1 + (2 * plan.flops) / plan.factorEntries / OPERATIONS_PER_ENTRY,
    factorBytes: (isComplex) => (isComplex ? 16 : 8) * (plan.factorEntries + workspaceEntries(plan)),
    request: (values) => ({ ...values, solver: 'frontal', plan: shared }),
    solve(numeric, isComplex, B, X, transposed) {
      if (substitute(plan, numeric, isComplex, B, X, transposed) === 'memory') throw memoryError();
    },
    solveRequest: (numeric, isComplex, B, X, transposed) => ({
      solver: 'substitution',
      plan: shared,
      numeric,
      isComplex,
      B: spanOf(B),
      X: spanOf(X),
      transposed,
    }),
    freeNumeric: freeReals,
    free() {},
  };
}
