// Shifted solves with a dense model in O(n²) each, on the Schur form that its analysis needs anyway.
import { distance, modulus, negated } from '../linalg/complex.ts';
import { complexConjugate, complexMultiply, mapParts, toComplex } from '../linalg/complex-matrix.ts';
import { type ComplexSchur, solveShiftedTriangular, transposedSchur } from '../linalg/complex-schur.ts';
import { realBlocks } from '../linalg/conjugates.ts';
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { scale, scaleRows } from '../linalg/matrix.ts';
import { isSparse, toDense } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { checkCancelled } from '../progress.ts';
import { allPoles, denseForm, schurForm, triangularForm } from './dense-form.ts';
import type { System } from './model.ts';
import { isSmall, type Pencil, pencilOf } from './pencil.ts';

/** Below this order an LU factorisation is as quick. */
const WORTHWHILE_ORDER = 60;
/** A shift this near to a pole, relative to the largest, is left to LU, which can tell whether it is on it. */
const NEAR_POLE = 1e-11;

const transposedForm = memoize((system: System): ComplexSchur => transposedSchur(triangularForm(system)));

function schurPencil(system: System): Pencil {
  const pencil = pencilOf(system);
  const { scales } = denseForm(system);
  const inverseScales = scales.map((scale) => 1 / scale);
  const mass = system.E && kernel().lu(toDense(system.E));
  const poles = allPoles(system);
  const margin = NEAR_POLE * Math.max(...poles.map(modulus));

  const isNearPole = (shift: Complex): boolean =>
    poles.some((pole) => Math.abs(pole.re - shift.re) <= margin && distance(pole, shift) <= margin);

  // σE − A = E·S·U(σI − T)Uᴴ·S⁻¹, with S the scales.
  const enter = (part: Matrix, transposed: boolean): Matrix =>
    transposed ? scaleRows(part, scales) : scaleRows(mass?.solve(part) ?? part, inverseScales);

  function leave(part: Matrix, transposed: boolean): Matrix {
    const rescaled = scaleRows(part, transposed ? inverseScales : scales);
    return transposed && mass ? mass.solve(rescaled, true) : rescaled;
  }

  function solve(shift: Complex, B: ComplexMatrix, transposed: boolean): ComplexMatrix {
    const { U, T } = transposed ? transposedForm(system) : triangularForm(system);
    const entered = mapParts(B, (part) => enter(part, transposed));
    const X = complexConjugate(complexMultiply(U, complexConjugate(entered), true));
    solveShiftedTriangular(T, shift, X, pencil.order);
    return mapParts(complexMultiply(U, X), (part) => leave(part, transposed));
  }

  return {
    ...pencil,
    *resolvents(shifts) {
      for (const shift of shifts) {
        checkCancelled();
        if (isNearPole(shift)) yield* pencil.resolvents([shift]);
        else yield { shift, solve: (B, transposed = false) => solve(shift, toComplex(B), transposed) };
      }
    },
    // With the real Schur form, that is one Sylvester equation: T X − X Σ = −UᵀF.
    solveEach(shifts, F, transposed) {
      if (shifts.some(isNearPole)) return undefined;
      const { U, T } = schurForm(system);
      const rotated = scale(inner(U, enter(F, transposed)), -1);
      const X = kernel().triangularSylvester(T, realBlocks(shifts.map(negated)), rotated, transposed);
      return leave(multiply(U, X), transposed);
    },
  };
}

/** The quickest pencil for solves at many shifts. Its solutions are accurate in norm, but not entry by entry. */
export const sweepPencil = memoize((system: System): Pencil =>
  isSmall(system) && !isSparse(system.A) && system.A.rows >= WORTHWHILE_ORDER
    ? schurPencil(system)
    : pencilOf(system),
);
