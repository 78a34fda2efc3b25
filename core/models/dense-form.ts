// The forms in which small models are computed with. Each is made once per model.
import { explainBreakdown, InputError } from '../errors.ts';
import { complexConjugate, complexMultiply, complexTranspose, toComplex } from '../linalg/complex-matrix.ts';
import { type ComplexSchur, toComplexSchur } from '../linalg/complex-schur.ts';
import { complex, modulus } from '../linalg/complex.ts';
import { schurByParts } from '../linalg/decoupled.ts';
import { kernel, type RealSchur } from '../linalg/kernel.ts';
import { maxAbs, column, scaleColumns, scaleRows, transpose } from '../linalg/matrix.ts';
import { equilibrate } from '../linalg/scaling.ts';
import { range } from '../linalg/spacing.ts';
import { toDense } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { progress } from '../progress.ts';
import type { DenseSystem, System } from './model.ts';
import { SINGULAR_E } from './pencil.ts';

/** Solves with E, whose rows are scaled first so that mixed units are not taken for singularity. */
function inverseOf(E: Matrix): (B: Matrix) => Matrix {
  const rows = transpose(E);
  const scales = range(E.rows).map((i) => 1 / (maxAbs(column(rows, i)) || 1));
  const factor = explainBreakdown(() => kernel().lu(scaleRows(E, scales)), SINGULAR_E);
  if (factor.rcond() < Number.EPSILON) throw new InputError(SINGULAR_E);
  return (B) => factor.solve(scaleRows(B, scales));
}

/** The same transfer function without E, in the states diag(scales)⁻¹x, which even out badly scaled models. */
export const denseForm = memoize((system: System): DenseSystem & { readonly scales: Float64Array } => {
  const solveE = system.E ? inverseOf(toDense(system.E)) : (B: Matrix): Matrix => B;
  const { A, scales } = equilibrate(solveE(toDense(system.A)));
  const B = scaleRows(
    solveE(system.B),
    scales.map((s) => 1 / s),
  );
  return { A, B, C: scaleColumns(system.C, scales), D: system.D, sampleTime: system.sampleTime, scales };
});

/** Below this order a Schur form is over before it could be reported. */
const NOTICEABLE_ORDER = 300;

export const schurForm = memoize((system: System): RealSchur => {
  if (system.A.rows >= NOTICEABLE_ORDER) progress('Computing all poles');
  return schurByParts(denseForm(system).A);
});

const zeroPoleCounts = new WeakMap<System, () => number>();

/** Says how many poles the structure puts at zero. Under light damping, rounding moves them enough to look stable. */
export function withPolesAtZero(system: System, count: () => number): System {
  zeroPoleCounts.set(system, count);
  return system;
}

/** Every pole of a small model. */
export const allPoles = memoize((system: System): Complex[] => {
  const { values } = schurForm(system);
  const count = zeroPoleCounts.get(system)?.() ?? 0;
  const least = values.toSorted((a, b) => modulus(a) - modulus(b)).slice(0, count);
  return values.map((pole) => (pole.im === 0 && least.includes(pole) ? complex(0) : pole));
});

/** `denseForm` in the coordinates that make A triangular. */
export interface TriangularForm extends ComplexSchur {
  readonly B: ComplexMatrix;
  readonly C: ComplexMatrix;
}

export const triangularForm = memoize((system: System): TriangularForm => {
  const { B, C } = denseForm(system);
  const { U, T } = toComplexSchur(schurForm(system));
  return {
    U,
    T,
    B: complexConjugate(complexMultiply(U, toComplex(B), true)),
    C: complexTranspose(complexMultiply(U, toComplex(transpose(C)), true)),
  };
});
