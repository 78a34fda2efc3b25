// The published ways to move the shifts, and to measure how far they are from a fixed point.
import { InputError } from '../../../errors.ts';
import { complex, minus, modulus, over, plus, scaled, times } from '../../../linalg/complex.ts';
import { complexAt, complexTabulate } from '../../../linalg/complex-matrix.ts';
import { matchingDistance, matchValues, relativeDistance, upperHalf } from '../../../linalg/conjugates.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { tabulate } from '../../../linalg/matrix.ts';
import type { Complex } from '../../../linalg/types.ts';
import { feedback, feedbackGap, placedPoles } from './primitive-form.ts';
import { DEFAULT_DAMPING, type PoleSensitivity, type StoppingRule, type UpdateOptions } from './problem.ts';
import { mirrorPole } from '../krylov/tangents.ts';

/** Conjugate-closed shifts, ordered as by `shiftsOf`, and the mirrored poles of the interpolant there. */
export interface Mirroring {
  readonly shifts: readonly Complex[];
  readonly mirrored: readonly Complex[];
  readonly discrete: boolean;
}

const mirrorAll = (values: readonly Complex[], discrete: boolean): Complex[] =>
  values.map((value) => mirrorPole(value, discrete));

/** The largest relative distance from a value of either list to the nearest of the other. */
export function hausdorffDistance(first: readonly Complex[], second: readonly Complex[]): number {
  const reach = (from: readonly Complex[], to: readonly Complex[]): number =>
    Math.max(...from.map((a) => Math.min(...to.map((b) => relativeDistance(a, b)))));
  return Math.max(reach(first, second), reach(second, first));
}

/** Beattie, Drmač and Gugercin, §3.1, and their ε• of (41) to (47). */
export const STOPPING: Readonly<Record<StoppingRule, { measure: string; of(step: Mirroring): number }>> = {
  matching: {
    measure: 'Relative change of the shifts',
    of: ({ shifts, mirrored }) => matchingDistance(shifts, mirrored),
  },
  hausdorff: {
    measure: 'Relative Hausdorff distance of the shifts',
    of: ({ shifts, mirrored }) => hausdorffDistance(shifts, mirrored),
  },
  'backward-error': {
    measure: 'Backward error of stopping',
    of: ({ shifts, mirrored, discrete }) =>
      feedbackGap(shifts, mirrorAll(mirrored, discrete), mirrorAll(shifts, discrete)),
  },
};

/** Their Algorithm 2: the poles placed by a mean of the interpolant's feedback and the one that mirrors the shifts. */
export function dampedShifts({ shifts, mirrored, discrete }: Mirroring, share: number): Complex[] {
  const [q, f] = [mirrored, shifts].map((values) => feedback(shifts, mirrorAll(values, discrete)));
  const mean = q.map((own, i) => plus(scaled(own, share), scaled(f[i], 1 - share)));
  return mirrorAll(placedPoles(shifts, mean), discrete);
}

/** The coefficients of the monic polynomial with these conjugate-closed roots, from the highest power down. */
function monic(roots: readonly Complex[]): number[] {
  return upperHalf(roots).reduce(
    (p, { re, im }) => {
      const factor = im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im];
      return Array.from({ length: p.length + factor.length - 1 }, (_, k) =>
        factor.reduce((sum, coefficient, j) => sum + coefficient * (p[k - j] ?? 0), 0),
      );
    },
    [1],
  );
}

/** Their Algorithm 3, after Krajewski and Viaro: the same mean, of characteristic polynomials. */
export function polynomialShifts({ shifts, mirrored, discrete }: Mirroring, share: number): Complex[] {
  // In units of the shifts' geometric mean, the coefficients do not overflow.
  const unit = Math.exp(
    shifts.reduce((sum, shift) => sum + Math.log(modulus(shift) || 1), 0) / shifts.length,
  );
  const [p, q] = [mirrored, shifts].map((values) =>
    monic(mirrorAll(values, discrete).map((pole) => scaled(pole, 1 / unit))),
  );
  const companion = tabulate(shifts.length, shifts.length, (i, j) =>
    i === 0 ? -(share * p[j + 1] + (1 - share) * q[j + 1]) : Number(i === j + 1),
  );
  return mirrorAll(
    kernel()
      .eigenvalues(companion)
      .map((root) => scaled(root, unit)),
    discrete,
  );
}

/** Newton's step for σ = mirror(λ(σ)): Gugercin, Antoulas and Beattie (2008), (4.1) and Remark 4.2. */
function newtonShifts(
  { shifts, mirrored, discrete }: Mirroring,
  { poles, jacobian }: PoleSensitivity,
): Complex[] {
  const images = mirrorAll(poles, discrete);
  const partner = matchValues(shifts, images);
  // Where a pair has met or parted, no real step follows the matching, and the plain step is taken.
  if (shifts.some(({ im }, i) => Math.sign(im) !== Math.sign(images[partner[i]].im))) return [...mirrored];
  const weight = (i: number): Complex => (discrete ? over(shifts[i], poles[partner[i]]) : complex(1));
  const derivative = complexTabulate(shifts.length, shifts.length, (i, j) =>
    plus(complex(Number(i === j)), times(weight(i), complexAt(jacobian, partner[i], j))),
  );
  const step = kernel()
    .complexLu(derivative)
    .solve(complexTabulate(shifts.length, 1, (i) => minus(images[partner[i]], shifts[i])));
  return shifts.flatMap((shift, i) => {
    const { re, im } = plus(shift, complexAt(step, i, 0));
    if (shift.im === 0) return [complex(re)];
    return shift.im > 0 ? [complex(re, im), complex(re, -im)] : [];
  });
}

/** The next shifts of a model with one input and one output, by an update other than the plain one. */
export function updatedShifts(
  step: Mirroring,
  { update, damping = [DEFAULT_DAMPING] }: UpdateOptions,
  stepsTaken: number,
  sensitivity: (() => PoleSensitivity) | undefined,
): Complex[] {
  const { shifts } = step;
  if (shifts.some((shift, i) => shifts.slice(0, i).some((other) => relativeDistance(shift, other) === 0))) {
    // The formulas divide by differences of shifts. A plain step parts them.
    return [...step.mirrored];
  }
  if (update === 'newton') {
    if (!sensitivity) throw new InputError('The Newton update is not available for this model.');
    return newtonShifts(step, sensitivity());
  }
  const share = damping[Math.min(stepsTaken, damping.length - 1)];
  return update === 'damped' ? dampedShifts(step, share) : polynomialShifts(step, share);
}
