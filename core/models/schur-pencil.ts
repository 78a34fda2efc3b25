// Shifted solves with a dense model in O(n²) each, on the Schur form that its analysis needs anyway.
import { distance, modulus } from '../linalg/complex.ts';
import { complexConjugate, complexMultiply, mapParts, toComplex } from '../linalg/complex-matrix.ts';
import { solveShiftedTriangular, transposedSchur } from '../linalg/complex-schur.ts';
import { kernel } from '../linalg/kernel.ts';
import { scaleRows } from '../linalg/matrix.ts';
import { isSparse, toDense } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { checkCancelled } from '../progress.ts';
import { allPoles, denseForm, triangularForm } from './dense-form.ts';
import type { System } from './model.ts';
import { isSmall, type Pencil, pencilOf } from './pencil.ts';

/** Below this order an LU factorisation is as quick. */
const WORTHWHILE_ORDER = 60;
/** A shift this near to a pole, relative to the largest, is left to LU, which can tell whether it is on it. */
const NEAR_POLE = 1e-11;

function schurPencil(system: System): Pencil {
  const pencil = pencilOf(system);
  const forms = [triangularForm(system), transposedSchur(triangularForm(system))];
  const { scales } = denseForm(system);
  const inverseScales = scales.map((scale) => 1 / scale);
  const mass = system.E && kernel().lu(toDense(system.E));
  const poles = allPoles(system);
  const margin = NEAR_POLE * Math.max(...poles.map(modulus));

  // σE − A = E·S·U(σI − T)Uᴴ·S⁻¹, with S the scales.
  function solve(shift: Complex, B: ComplexMatrix, transposed: boolean): ComplexMatrix {
    const { U, T } = forms[Number(transposed)];
    const enter = (part: Matrix): Matrix =>
      transposed ? scaleRows(part, scales) : scaleRows(mass?.solve(part) ?? part, inverseScales);
    const leave = (part: Matrix): Matrix => {
      const rescaled = scaleRows(part, transposed ? inverseScales : scales);
      return transposed && mass ? mass.solve(rescaled, true) : rescaled;
    };
    const X = complexConjugate(complexMultiply(U, complexConjugate(mapParts(B, enter)), true));
    solveShiftedTriangular(T, shift, X, pencil.order);
    return mapParts(complexMultiply(U, X), leave);
  }

  return {
    ...pencil,
    *resolvents(shifts) {
      for (const shift of shifts) {
        checkCancelled();
        if (poles.some((pole) => distance(pole, shift) <= margin)) yield* pencil.resolvents([shift]);
        else yield { shift, solve: (B, transposed = false) => solve(shift, toComplex(B), transposed) };
      }
    },
  };
}

/** The quickest pencil for solves at many shifts. Its solutions are accurate in norm, but not entry by entry. */
export const sweepPencil = memoize((system: System): Pencil =>
  isSmall(system) && !isSparse(system.A) && system.A.rows >= WORTHWHILE_ORDER
    ? schurPencil(system)
    : pencilOf(system),
);
