// Shifted solves with a dense model in O(n²) each, on the Schur form that its analysis needs anyway.
import { distance, modulus } from '../linalg/complex.ts';
import { toComplex } from '../linalg/complex-matrix.ts';
import { multiply, outer } from '../linalg/dense.ts';
import type { RealSchur } from '../linalg/kernel.ts';
import { beside, column, pickColumns, zeros } from '../linalg/matrix.ts';
import { transposedSchur } from '../linalg/quasi-triangular.ts';
import { shiftedSolver } from '../linalg/shifted-products.ts';
import { range } from '../linalg/spacing.ts';
import { isSparse } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { checkCancelled } from '../progress.ts';
import { allPoles, schurBases, schurForm, soundForm } from './dense-form.ts';
import type { System } from './model.ts';
import { type Pencil, pencilOf } from './pencil.ts';

/** Below this order an LU factorisation is as quick. */
const WORTHWHILE_ORDER = 60;
/** A shift this near to a pole, relative to the largest, is left to LU, which can tell whether it is on it. */
const NEAR_POLE = 1e-11;

/** Solves for right-hand sides whose real and imaginary parts alternate, an equal number for each shift. */
type Solver = (shifts: readonly Complex[], F: Matrix) => Matrix;

/** Applies leave·(σI − T)⁻¹·enterᵀ. */
function solverFor(schur: RealSchur, enter: Matrix, leave: Matrix): Solver {
  const solveInPlace = shiftedSolver(schur);
  return (shifts, F) => {
    const X = multiply(F, enter, true);
    solveInPlace(X, shifts);
    return outer(leave, X);
  };
}

function schurPencil(system: System): Pencil {
  const pencil = pencilOf(system);
  const poles = allPoles(system);
  const margin = NEAR_POLE * Math.max(...poles.map(modulus));

  const isNearPole = (shift: Complex): boolean =>
    poles.some((pole) => Math.abs(pole.re - shift.re) <= margin && distance(pole, shift) <= margin);

  // (σE − A)⁻¹ = V(σI − T)⁻¹Wᵀ. For the transpose, the states are reversed.
  const [plain, { V, W }] = [schurForm(soundForm(system)), schurBases(system)];
  const reversed = (M: Matrix): Matrix => pickColumns(M, range(M.cols).reverse());
  const solvers = [solverFor(plain, W, V), solverFor(transposedSchur(plain), reversed(V), reversed(W))];

  function solve(shift: Complex, { re, im }: ComplexMatrix, transposed: boolean): ComplexMatrix {
    const all = range(re.cols);
    const X = solvers[Number(transposed)](
      [shift],
      beside(all.flatMap((j) => [column(re, j), column(im, j)])),
    );
    const part = (k: number): Matrix =>
      pickColumns(
        X,
        all.map((j) => 2 * j + k),
      );
    return { re: part(0), im: part(1) };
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
    solveEach(shifts, F, transposed) {
      if (shifts.some(isNearPole)) return undefined;
      const places = shifts.flatMap(({ im }, k) => (im === 0 ? [2 * k] : [2 * k, 2 * k + 1]));
      const paired = zeros(F.rows, 2 * shifts.length);
      places.forEach((j, k) => paired.data.set(column(F, k).data, j * F.rows));
      return pickColumns(solvers[Number(transposed)](shifts, paired), places);
    },
  };
}

/** The quickest pencil for solves at many shifts. Its solutions are accurate in norm, but not entry by entry. */
export const sweepPencil = memoize((system: System): Pencil =>
  !isSparse(system.A) && system.A.rows >= WORTHWHILE_ORDER && !pencilOf(system).inexact
    ? schurPencil(system)
    : pencilOf(system),
);
