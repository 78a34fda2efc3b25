// Where a fit is not passive, and in which directions.
import type { Law } from '../../../analysis/passivity/ports.ts';
import { ascending } from '../../../analysis/response/frequency.ts';
import { complex, modulus } from '../../../linalg/complex.ts';
import { toComplex } from '../../../linalg/complex-matrix.ts';
import { SmallHermitian } from '../../../linalg/hermitian.ts';
import { zeros } from '../../../linalg/matrix.ts';
import { geometricSpace, linearSpace, range } from '../../../linalg/spacing.ts';
import type { ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import type { Poles } from '../rational/basis.ts';
import { type Rational, valueIn, valuesAt } from '../rational/model.ts';

/** The grid reaches this many times beyond the slowest and the fastest pole. */
const REACH = 100;

export interface Fineness {
  readonly even: number;
  readonly logarithmic: number;
  /** Where each resonance is sampled, in its half-widths from the centre. */
  readonly across: readonly number[];
}

export function gridFor(poles: Poles, { even, logarithmic, across }: Fineness): number[] {
  const sizes = [...poles, complex(1)].map(modulus);
  const resonances = poles.flatMap(({ re, im }) => (im === 0 ? [] : across.map((k) => im - k * re)));
  return ascending([
    ...linearSpace(0, 1.5, even),
    ...geometricSpace(Math.min(...sizes) / REACH, Math.max(...sizes) * REACH, logarithmic),
    ...resonances.filter((omega) => omega > 0),
    Infinity,
  ]);
}

/** H − amount·uvᴴ is passive in this direction. */
export interface Offence {
  readonly amount: number;
  /** uvᴴ. */
  readonly direction: ComplexMatrix;
}

/** factor·Mvvᴴ, or without M factor·vvᴴ. */
function dyad(factor: number, v: ComplexMatrix, M?: ComplexMatrix): ComplexMatrix {
  const [rows, cols] = [(M ?? v).re.rows, v.re.rows];
  const [x, y] = [v.re.data, v.im.data];
  const result = toComplex(zeros(rows, cols));
  for (let i = 0; i < rows; i++) {
    let [a, b] = M ? [0, 0] : [x[i], y[i]];
    for (let j = 0; M && j < cols; j++) {
      a += M.re.data[i + j * rows] * x[j] - M.im.data[i + j * rows] * y[j];
      b += M.re.data[i + j * rows] * y[j] + M.im.data[i + j * rows] * x[j];
    }
    for (let j = 0; j < cols; j++) {
      result.re.data[i + j * rows] = factor * (a * x[j] + b * y[j]);
      result.im.data[i + j * rows] = factor * (b * x[j] - a * y[j]);
    }
  }
  return result;
}

export interface Survey {
  readonly values: Matrix;
  /** σ_max − 1, or −λ_min(H + Hᴴ)/2, at each frequency. */
  readonly violations: readonly number[];
  /** One for each singular value above 1, or for each negative eigenvalue of the Hermitian part. */
  offencesAt(k: number): Offence[];
}

/** Unless `isSigned`, a passive value's violation is given as zero, which is quicker. */
export function survey(fit: Rational, law: Law, omega: ArrayLike<number>, isSigned: boolean = false): Survey {
  const [values, room] = [valuesAt(fit, omega), new SmallHermitian(fit.inputs)];
  const slackAt = (k: number): SmallHermitian =>
    law === 'bounded'
      ? room.loadContraction(values.data, 2 * k * values.rows, fit.outputs)
      : room.loadPart(values.data, 2 * k * values.rows);
  const amountOf = (slack: number): number =>
    law === 'bounded' ? Math.sqrt(Math.max(0, 1 - slack)) - 1 : -slack;
  const violations = range(omega.length).map((k) => amountOf(slackAt(k).lowest(isSigned ? Infinity : 0)));
  return {
    values,
    violations,
    offencesAt: (k) =>
      (violations[k] > 0 ? slackAt(k).negativePairs() : []).map(({ value, vector }) => {
        const amount = amountOf(value);
        const direction =
          law === 'bounded' ? dyad(1 / (1 + amount), vector, valueIn(values, fit, k)) : dyad(-1, vector);
        return { amount, direction };
      }),
  };
}

/** The top of the parabola through three points, of which the middle one is the highest. */
function vertex(
  [a, b, c]: readonly number[],
  [fa, fb, fc]: readonly number[],
): { at: number; value: number } {
  const [left, right] = [(fb - fa) / (b - a), (fc - fb) / (c - b)];
  const curvature = (right - left) / (c - a);
  const at = (a + b) / 2 - left / (2 * curvature);
  return { at, value: fb - curvature * (at - b) ** 2 };
}

export const peaksOf = (values: readonly number[]): number[] =>
  range(values.length).filter(
    (k) => (k === 0 || values[k] > values[k - 1]) && (k === values.length - 1 || values[k] >= values[k + 1]),
  );

const SHARPENINGS = 4;
/** A peak is followed if it would be a violation with this many times the rise that its parabola predicts. */
const DOUBT = 4;

/** The grid with the tops of those peaks added that may be violations, and the largest violation on it. */
export function sharpened(
  fit: Rational,
  law: Law,
  start: readonly number[],
  resolution: number,
): { grid: number[]; excess: number } {
  const known = new Map<number, number>();
  const learn = (omega: readonly number[]): void =>
    survey(fit, law, omega, true).violations.forEach((violation, k) => known.set(omega[k], violation));
  learn(start);
  for (let round = 0; round < SHARPENINGS; round++) {
    const grid = ascending(known.keys());
    const values = grid.map((omega) => known.get(omega)!);
    const tops = peaksOf(values)
      .filter((k) => k > 0 && k < grid.length - 2)
      .flatMap((k) => {
        const { at, value } = vertex(grid.slice(k - 1, k + 2), values.slice(k - 1, k + 2));
        const rise = DOUBT * (value - values[k]);
        return rise > resolution && values[k] + rise > 0 ? [at] : [];
      });
    if (tops.length === 0) break;
    learn(tops);
  }
  return { grid: ascending(known.keys()), excess: Math.max(...known.values()) };
}
