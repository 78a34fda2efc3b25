// An interpolant with one input and one output as Σ − qeᵀ: Beattie, Drmač and Gugercin, “Revisiting IRKA”.
// It explains and steers the iteration, but is too ill conditioned to serve as the model.
import { complex, distance, minus, modulus, over, reciprocal, times } from '../../../linalg/complex.ts';
import { complexTabulate } from '../../../linalg/complex-matrix.ts';
import { matchValues } from '../../../linalg/conjugates.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { tabulate } from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix } from '../../../linalg/types.ts';

const productOf = (factors: readonly Complex[]): Complex => factors.reduce(times, complex(1));

/** The q for which Σ − qeᵀ has these poles, (38). With the mirrored shifts as poles it is the f of (39). */
export const feedback = (shifts: readonly Complex[], poles: readonly Complex[]): Complex[] =>
  shifts.map((shift, i) =>
    productOf(
      poles.map((pole, j) =>
        j === i ? minus(shift, pole) : over(minus(shift, pole), minus(shift, shifts[j])),
      ),
    ),
  );

/** The eigenvalues of Σ − qeᵀ, in real arithmetic so that pairs are exact. `shifts` is ordered as by `shiftsOf`. */
export function placedPoles(shifts: readonly Complex[], q: readonly Complex[]): Complex[] {
  const gain = shifts.map(({ im }, i) => (im < 0 ? q[i - 1].im : q[i].re));
  const e = shifts.map(({ im }) => 1 + Math.sign(im));
  const sigma = (i: number, j: number): number => {
    if (i === j) return shifts[i].re;
    return j === i + Math.sign(shifts[i].im) ? -shifts[i].im : 0;
  };
  return kernel().eigenvalues(tabulate(shifts.length, shifts.length, (i, j) => sigma(i, j) - gain[i] * e[j]));
}

/** 1/(σᵢ − μⱼ). Its columns are the left eigenvectors of Σ − qeᵀ, and times q the right ones: (21) and (22). */
export const cauchyMatrix = (shifts: readonly Complex[], poles: readonly Complex[]): ComplexMatrix =>
  complexTabulate(shifts.length, poles.length, (i, j) => reciprocal(minus(shifts[i], poles[j])));

/** `values` in the order in which they best match `targets`. */
export const matchedTo = (targets: readonly Complex[], values: readonly Complex[]): Complex[] =>
  matchValues(targets, values).map((k) => values[k]);

/** The largest |qᵢ/fᵢ − 1| for the feedbacks q and f that place `poles` and `targets`. */
export function feedbackGap(
  shifts: readonly Complex[],
  poles: readonly Complex[],
  targets: readonly Complex[],
): number {
  const matched = matchedTo(targets, poles);
  const gaps = shifts.map((shift) =>
    distance(
      productOf(matched.map((pole, k) => over(minus(shift, pole), minus(shift, targets[k])))),
      complex(1),
    ),
  );
  return Math.max(...gaps.map((gap) => (Number.isNaN(gap) ? Infinity : gap)));
}

/** The 2-norm of a list. */
export const lengthOf = (values: readonly Complex[]): number => Math.hypot(...values.map(modulus));
