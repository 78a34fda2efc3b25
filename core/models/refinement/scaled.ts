// A small model without its E, in states of like size.
import { explainBreakdown, InputError } from '../../errors.ts';
import { multiply } from '../../linalg/dense.ts';
import { kernel, type RealFactor } from '../../linalg/kernel.ts';
import {
  column,
  identity,
  magnitudes,
  maxAbs,
  scale,
  scaleColumns,
  scaleRows,
  tabulate,
  transpose,
} from '../../linalg/matrix.ts';
import { equilibrate } from '../../linalg/scaling.ts';
import { range } from '../../linalg/spacing.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { DenseSystem, System } from '../model.ts';
import { SINGULAR_E } from '../pencil.ts';

const POWER_STEPS = 8;

/** The spectral radius of |E⁻¹|·|E|: the condition number under the best scaling of rows and columns (Bauer, 1963). */
function leastCondition(E: Matrix, factor: RealFactor): number {
  const [inverse, own] = [factor.solve(identity(E.rows)), E].map(magnitudes);
  let x = tabulate(E.rows, 1, () => 1);
  for (let k = 0; k < POWER_STEPS; k++) x = multiply(inverse, multiply(own, scale(x, 1 / maxAbs(x))));
  return maxAbs(x);
}

/** Solves with E, or with its transpose. Mixed units are not taken for singularity. */
export const massSolver = memoize(({ E: given }: System): RealFactor['solve'] => {
  if (!given) return (B) => B;
  const rows = transpose(toDense(given));
  const scales = range(rows.cols).map((i) => 1 / (maxAbs(column(rows, i)) || 1));
  const E = scaleRows(toDense(given), scales);
  const factor = explainBreakdown(() => kernel().lu(E), SINGULAR_E);
  if (factor.rcond() < Number.EPSILON && !(leastCondition(E, factor) * Number.EPSILON < 1))
    throw new InputError(SINGULAR_E);
  return (B, transposed) =>
    transposed ? scaleRows(factor.solve(B, true), scales) : factor.solve(scaleRows(B, scales));
});

/** In the states diag(scales)⁻¹x. The scales are powers of two. */
export interface ScaledSystem extends DenseSystem {
  readonly scales: Float64Array;
}

export const reciprocals = (scales: Float64Array): Float64Array => scales.map((s) => 1 / s);

export const asScaled = (system: DenseSystem): ScaledSystem => ({
  ...system,
  scales: new Float64Array(system.A.rows).fill(1),
});

/** The same transfer function without E, in states of these sizes. With `evens`, A is then evened out from there. */
export function scaledForm(system: System, sizes: Float64Array | undefined, evens: boolean): ScaledSystem {
  const { C, D, sampleTime } = system;
  const solveE = massSolver(system);
  const explicit = solveE(toDense(system.A));
  const start = sizes ? scaleColumns(scaleRows(explicit, reciprocals(sizes)), sizes) : explicit;
  const even = evens ? equilibrate(start) : asScaled({ A: start, B: system.B, C, D });
  const scales = even.scales.map((s, i) => s * (sizes?.[i] ?? 1));
  const B = scaleRows(solveE(system.B), reciprocals(scales));
  return { A: even.A, B, C: scaleColumns(C, scales), D, sampleTime, scales };
}
