// Hammarling's (1982) square-root solver for T P + P Tᴴ + B Bᴴ = 0, written as a sequence of deflations.
import { complex } from './complex.ts';
import { complexAt, complexColumn, complexNorm, mapParts, toComplex } from './complex-matrix.ts';
import { solveShiftedTriangular } from './complex-schur.ts';
import { at, columns, copy, pickRows, zeros } from './matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from './types.ts';

/** A stable pole with a unit input direction. A sequence of them defines an orthonormal basis of H2 functions. */
export interface Deflation {
  readonly pole: Complex;
  readonly direction: readonly Complex[];
}

/** A row that has shrunk this far is below its own rounding error, and would add nothing to the factor. */
const SPENT_ROW = 1e-18;
const UNDERFLOW = 1e-140;

/** Writes the factor's next column to u, which is zero, and takes its share out of B's first `size` rows. */
function deflate(T: ComplexMatrix, B: ComplexMatrix, step: Deflation, size: number, u: ComplexMatrix): void {
  const n = T.re.rows;
  const gain = Math.sqrt(-2 * step.pole.re);
  const ur = u.re.data;
  const ui = u.im.data;
  const br = B.re.data;
  const bi = B.im.data;
  for (let c = 0; c < step.direction.length; c++) {
    const { re, im } = step.direction[c];
    for (let i = 0, k = c * n; i < size; i++, k++) {
      ur[i] += gain * (br[k] * re - bi[k] * im);
      ui[i] += gain * (br[k] * im + bi[k] * re);
    }
  }
  solveShiftedTriangular(T, complex(-step.pole.re, step.pole.im), u, size);
  for (let c = 0; c < step.direction.length; c++) {
    const { re, im } = step.direction[c];
    for (let i = 0, k = c * n; i < size; i++, k++) {
      br[k] -= gain * (ur[i] * re + ui[i] * im);
      bi[k] -= gain * (ui[i] * re - ur[i] * im);
    }
  }
}

/** Takes T and B through another system's deflations: a column of Z for each, and what is then left of B. */
export function deflateAlong(
  T: ComplexMatrix,
  input: ComplexMatrix,
  steps: readonly Deflation[],
): { Z: ComplexMatrix; rest: ComplexMatrix } {
  const [Z, rest] = [toComplex(zeros(T.re.rows, steps.length)), mapParts(input, copy)];
  steps.forEach((step, k) => deflate(T, rest, step, T.re.rows, complexColumn(Z, k)));
  return { Z, rest };
}

function rowLength({ re, im }: ComplexMatrix, i: number): number {
  let sum = 0;
  for (let k = i; k < re.data.length; k += re.rows) sum += re.data[k] * re.data[k] + im.data[k] * im.data[k];
  if (sum < Infinity) return Math.sqrt(sum);
  return complexNorm({ re: pickRows(re, [i]), im: pickRows(im, [i]) });
}

/** Z with P = Z Zᴴ for a stable triangular T, and the deflation that gave each of its columns. */
export function hammarling(T: ComplexMatrix, input: ComplexMatrix): { Z: ComplexMatrix; steps: Deflation[] } {
  const n = T.re.rows;
  const [B, Z] = [mapParts(input, copy), toComplex(zeros(n, n))];
  const steps: Deflation[] = [];
  for (let k = n - 1; k >= 0; k--) {
    const size = rowLength(B, k);
    if (size <= Math.max(SPENT_ROW * rowLength(input, k), UNDERFLOW)) continue;
    const direction: Complex[] = [];
    for (let c = 0; c < B.re.cols; c++)
      direction.push(complex(at(B.re, k, c) / size, -at(B.im, k, c) / size));
    const step = { pole: complexAt(T, k, k), direction };
    deflate(T, B, step, k + 1, complexColumn(Z, steps.length));
    steps.push(step);
  }
  const used = (part: Matrix): Matrix => (steps.length === n ? part : copy(columns(part, 0, steps.length)));
  return { Z: { re: used(Z.re), im: used(Z.im) }, steps };
}
