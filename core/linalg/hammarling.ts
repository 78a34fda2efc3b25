// Hammarling's (1982) square-root solver for T P + P Tᴴ + B Bᴴ = 0, written as a sequence of deflations.
import { complex } from './complex.ts';
import { complexAt, mapParts, toComplex } from './complex-matrix.ts';
import { solveShiftedTriangular } from './complex-schur.ts';
import { copy, zeros } from './matrix.ts';
import type { Complex, ComplexMatrix } from './types.ts';

/** A stable pole with a unit input direction. A sequence of them defines an orthonormal basis of H2 functions. */
export interface Deflation {
  readonly pole: Complex;
  readonly direction: readonly Complex[];
}

/** A row that has shrunk this far is below its own rounding error, and would add nothing to the factor. */
const SPENT_ROW = 1e-18;
const UNDERFLOW = 1e-140;

/** Returns the factor's next column, and takes its share out of the first `size` rows of B, in place. */
export function deflate(T: ComplexMatrix, B: ComplexMatrix, step: Deflation, size: number): ComplexMatrix {
  const n = T.re.rows;
  const gain = Math.sqrt(-2 * step.pole.re);
  const u = toComplex(zeros(n, 1));
  const [ur, ui, br, bi] = [u.re.data, u.im.data, B.re.data, B.im.data];
  step.direction.forEach(({ re, im }, c) => {
    for (let i = 0, k = c * n; i < size; i++, k++) {
      ur[i] += gain * (br[k] * re - bi[k] * im);
      ui[i] += gain * (br[k] * im + bi[k] * re);
    }
  });
  solveShiftedTriangular(T, complex(-step.pole.re, step.pole.im), u, size);
  step.direction.forEach(({ re, im }, c) => {
    for (let i = 0, k = c * n; i < size; i++, k++) {
      br[k] -= gain * (ur[i] * re + ui[i] * im);
      bi[k] -= gain * (ui[i] * re - ur[i] * im);
    }
  });
  return u;
}

/** Z with P = Z Zᴴ for a stable triangular T, and the deflation that gave each of its columns. */
export function hammarling(T: ComplexMatrix, input: ComplexMatrix): { Z: ComplexMatrix; steps: Deflation[] } {
  const n = T.re.rows;
  const row = (M: ComplexMatrix, k: number): Complex[] =>
    Array.from({ length: M.re.cols }, (_, c) => complexAt(M, k, c));
  const length = (entries: Complex[]): number => Math.hypot(...entries.flatMap(({ re, im }) => [re, im]));
  const B = mapParts(input, copy);
  const [re, im] = [new Float64Array(n * n), new Float64Array(n * n)];
  const steps: Deflation[] = [];
  for (let k = n - 1; k >= 0; k--) {
    const entries = row(B, k);
    const size = length(entries);
    if (size <= Math.max(SPENT_ROW * length(row(input, k)), UNDERFLOW)) continue;
    const step = {
      pole: complexAt(T, k, k),
      direction: entries.map((b) => complex(b.re / size, -b.im / size)),
    };
    const u = deflate(T, B, step, k + 1);
    re.set(u.re.data, steps.length * n);
    im.set(u.im.data, steps.length * n);
    steps.push(step);
  }
  const part = (data: Float64Array): ComplexMatrix['re'] => ({
    rows: n,
    cols: steps.length,
    data: data.slice(0, n * steps.length),
  });
  return { Z: { re: part(re), im: part(im) }, steps };
}
