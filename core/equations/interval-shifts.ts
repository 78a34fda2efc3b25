// ADI shifts for poles that are real and lie in a known interval. Each goes where those before it have damped least
// (Bagby, 1969), so the iteration may stop anywhere, and choosing them takes no work on the model.
import { complex } from '../linalg/complex.ts';
import { geometricSpace } from '../linalg/spacing.ts';
import type { Complex } from '../linalg/types.ts';

/** Of the poles' magnitudes, as the power method finds them. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** The power method falls short of the extreme poles by up to about this factor. */
const SHORTFALL = 1.3;
const POINTS = 400;
const BATCH = 12;
/** A residual this far above what the shifts should have left shows that the interval has missed a pole. */
const LAGGING = 10;

/** The next shifts, each to be used `repeats` times. Undefined if those so far have not done what they should. */
export function intervalShifts(
  { low, high }: Interval,
  taken: readonly Complex[],
  residual: number,
  repeats: number,
): Complex[] | undefined {
  const points = geometricSpace(low, SHORTFALL * high, POINTS);
  const left = new Float64Array(POINTS).fill(1);
  const damp = (shift: number): void => {
    for (let k = 0; k < POINTS; k++) left[k] *= Math.abs(points[k] - shift) / (points[k] + shift);
  };
  if (taken.some(({ im }) => im !== 0)) return undefined;
  for (const { re } of taken) damp(re);
  if (residual > LAGGING * Math.max(...left)) return undefined;
  return Array.from({ length: BATCH }, () => {
    const shift = points[left.indexOf(Math.max(...left))];
    for (let k = 0; k < repeats; k++) damp(shift);
    return complex(shift);
  });
}
