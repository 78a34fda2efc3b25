// Cholesky factors of large meshes, by the multifrontal solver. Their owners keep them for as long as a model lives,
// so they lie in arrays that the collector frees.
import { familyPattern } from '../../core/linalg/backend/pattern.ts';
import type { CholeskyFamily } from '../../core/linalg/kernel.ts';
import { zeros } from '../../core/linalg/matrix.ts';
import { loweredMember, plainCholeskyFamily } from '../../core/linalg/sparse-cholesky.ts';
import type { Matrix, SparseMatrix } from '../../core/linalg/types.ts';
import { requireMemory } from '../../core/memory.ts';
import { frontalSolverIfDense } from './factor.ts';
import { factorParts, type Factors, type Sweep, sweepParts } from './frontal/parts.ts';
import { sharePlan } from './frontal/plan.ts';
import { type Address, koffi } from './libraries.ts';
import { allocateReals, freeReals } from './memory.ts';
import { memoryError } from './solver.ts';

/** Dense blocks make it about this many times as fast as plain loops. */
const SPEED = 50;

export function choleskyFamily(terms: readonly SparseMatrix[]): CholeskyFamily {
  const pattern = familyPattern(terms);
  const solver = pattern.isSymmetric ? frontalSolverIfDense(pattern) : undefined;
  if (!solver) return plainCholeskyFamily(pattern);
  const { plan } = solver;
  const factorsAt = (numeric: Address): Factors => ({
    plan,
    shared: sharePlan(plan),
    numeric,
    isComplex: false,
  });
  // Native code reads the latest member by its address, which does not keep it alive.
  let member: Float64Array | undefined;

  function factorInto(numeric: Address, weights: readonly number[]): boolean {
    member = loweredMember(pattern, weights);
    const pivots = factorParts(factorsAt(numeric), koffi().address(member));
    member = undefined;
    if (!pivots) throw memoryError();
    return pivots.negative === 0 && pivots.least > 0;
  }

  const reserve = (): void =>
    requireMemory(solver.factorBytes(false), 'The test of definiteness', 'Try a coarser mesh.');

  return {
    entries: plan.factorEntries,
    work: plan.flops / 2,
    speed: SPEED,
    isDefinite(weights) {
      reserve();
      const numeric = allocateReals(plan.factorEntries);
      if (!numeric) throw memoryError();
      try {
        return factorInto(numeric, weights);
      } finally {
        freeReals(numeric);
      }
    },
    factor(weights) {
      reserve();
      const L = new Float64Array(plan.factorEntries);
      if (!factorInto(koffi().address(L), weights)) return undefined;
      const sweep = (name: Sweep, B: Matrix): Matrix => {
        const X = zeros(B.rows, B.cols);
        sweepParts(factorsAt(koffi().address(L)), B.data, X.data, false, [name]);
        return X;
      };
      return { whiten: (B) => sweep('forward', B), whitenTransposed: (B) => sweep('backward', B) };
    },
  };
}
