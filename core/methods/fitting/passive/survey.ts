// Where a fit is not passive, and in which directions.
import { hermitianPart, type Law, violationOf } from '../../../analysis/passivity/ports.ts';
import { ascending } from '../../../analysis/response/frequency.ts';
import { complex, modulus } from '../../../linalg/complex.ts';
import { toComplex } from '../../../linalg/complex-matrix.ts';
import { contractionSlack, isHermitianDefinite, negativeEigenpairs } from '../../../linalg/hermitian.ts';
import { zeros } from '../../../linalg/matrix.ts';
import { geometricSpace, linearSpace } from '../../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../../linalg/types.ts';
import type { Poles } from '../rational/basis.ts';
import { type Rational, valuesAt } from '../rational/model.ts';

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

/** Definite where the value is passive. */
const slackOf = (law: Law, H: ComplexMatrix): ComplexMatrix =>
  law === 'bounded' ? contractionSlack(H) : hermitianPart(H);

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

/** One for each singular value above 1, or for each negative eigenvalue of the Hermitian part. The worst first. */
export function offencesOf(law: Law, H: ComplexMatrix): Offence[] {
  const slack = slackOf(law, H);
  if (isHermitianDefinite(slack)) return [];
  return negativeEigenpairs(slack).map(({ value, vector }) => {
    if (law === 'positive') return { amount: -value, direction: dyad(-1, vector) };
    const σ = Math.sqrt(1 - value);
    return { amount: σ - 1, direction: dyad(1 / σ, vector, H) };
  });
}

/** The violation, or zero where there is none. */
export const excessOf = (law: Law, H: ComplexMatrix): number =>
  isHermitianDefinite(slackOf(law, H)) ? 0 : Math.max(0, violationOf(law, H));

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
  values.flatMap((value, k) => (value <= values[k - 1] || value < values[k + 1] ? [] : [k]));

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
    valuesAt(fit, omega).each.forEach((H, k) => known.set(omega[k], violationOf(law, H)));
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
    learn(tops);
  }
  return { grid: ascending(known.keys()), excess: Math.max(...known.values()) };
}
