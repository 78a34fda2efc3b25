// The error of a reduced circuit. H holds the voltages at the terminated pins for 1 A into each of them.
import {
  complexMultiply,
  complexNorm,
  complexSpectralNorm,
  complexSubtract,
} from '../../linalg/complex-matrix.ts';
import { largestEigenvalue } from '../../linalg/definite.ts';
import { at, halves, scale, stacked } from '../../linalg/matrix.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';

/** In ohms. A pin that an inductor shorts at DC has no impedance to compare its error with. */
const LEAST_IMPEDANCE = 1e-6;
/** Beyond this many pins, Lanczos iteration is far quicker than all singular values, and right to a few digits. */
const MOST_DECOMPOSED = 96;
const LANCZOS_STEPS = 25;

export function gainOf(M: ComplexMatrix): number {
  if (M.re.rows <= MOST_DECOMPOSED) return complexSpectralNorm(M);
  if (complexNorm(M) === 0) return 0;
  const { value } = largestEigenvalue(
    2 * M.re.cols,
    (x) => {
      const [re, im] = halves(x);
      const image = complexMultiply(M, { re, im });
      const back = complexMultiply(M, { re: image.re, im: scale(image.im, -1) }, true);
      return stacked([back.re, scale(back.im, -1)]);
    },
    LANCZOS_STEPS,
  );
  return Math.sqrt(value);
}

const knownGain = memoize(gainOf);

/** 1/√|Hkk|, for a matrix whose column k has its own pin in row `first` + k. */
export const pinScales = ({ re, im }: ComplexMatrix, first: number = 0): Float64Array =>
  Float64Array.from(
    { length: re.cols },
    (_, k) => Math.max(Math.hypot(at(re, first + k, k), at(im, first + k, k)), LEAST_IMPEDANCE) ** -0.5,
  );

export interface CircuitError {
  readonly value: number;
  /** The entry that is worst against its two pins. */
  readonly row: number;
  readonly column: number;
}

/** The larger of ‖ΔH‖₂/‖H‖₂ and of max |ΔHjk|/√|Hjj Hkk|, which keeps a quiet pin from hiding behind a loud one. */
export function circuitError(H: ComplexMatrix, reduced: ComplexMatrix): CircuitError {
  const [difference, scales, { rows }] = [complexSubtract(H, reduced), pinScales(H), H.re];
  const [size, { re, im }] = [complexNorm(difference), difference];
  if (!Number.isFinite(size)) return { value: Infinity, row: 0, column: 0 };
  let [worst, where] = [0, 0];
  for (let k = 0; k < re.data.length; k++) {
    const share =
      (re.data[k] ** 2 + im.data[k] ** 2) * (scales[k % rows] * scales[Math.floor(k / rows)]) ** 2;
    if (share > worst) [worst, where] = [share, k];
  }
  const [entrywise, gain] = [Math.sqrt(worst), Math.max(knownGain(H), LEAST_IMPEDANCE)];
  // The Frobenius norm is above the spectral one, and often shows that this need not be found.
  const value = size <= entrywise * gain ? entrywise : Math.max(entrywise, gainOf(difference) / gain);
  return { value, row: where % rows, column: Math.floor(where / rows) };
}
