// A loop-shaping design as plain data, and its frequency responses. The window runs this too, so it needs no kernel.
import { complex, minus, modulus, over, plus, reciprocal, times } from '../../linalg/complex.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import type { TransferFunction, ZeroPoleGain } from '../../models/source.ts';

/** The options of `loop-shaping`, with nothing left to a default. Frequencies are in rad/s, and phases in degrees. */
export interface Specification {
  readonly frequencies: readonly number[];
  readonly magnitudes: readonly number[];
  readonly phases: readonly number[];
  /** Of the closed loop. */
  readonly poles: readonly Complex[];
  readonly rolloff?: number;
  readonly performance: number;
  readonly lowBand: number;
  readonly highBand: number;
  /** Absent for the Butterworth filter. */
  readonly w1Numerator?: readonly number[];
  readonly w1Denominator?: readonly number[];
  readonly w2Numerator: readonly number[];
  readonly w2Denominator: readonly number[];
}

export interface Reading {
  readonly value: number;
  /** In rad/s. */
  readonly frequency: number;
}

/** A margin is absent where nothing limits it, or the closed loop is unstable. */
export interface Margins {
  /** The factors by which the gain may rise and fall before the closed loop turns unstable. */
  readonly gainUp?: Reading;
  readonly gainDown?: Reading;
  /** In degrees, in either direction. */
  readonly phase?: Reading;
  readonly peakSensitivity: Reading;
  /** The peak of |W1 S| + |W2 T|. */
  readonly mu: Reading;
  /** The least |Λ|(1 − |W2|)/a in the low band, and the largest |Λ W2| in the high band. */
  readonly lowBand: Reading;
  readonly highBand: Reading;
}

export interface LoopDesign {
  readonly specification: Specification;
  readonly loop: ZeroPoleGain;
  readonly openLoopStable: boolean;
  /** The prescribed ones, and then those of the roll-off. */
  readonly closedLoopPoles: readonly Complex[];
  readonly closedLoopStable: boolean;
  readonly margins: Margins;
  /** Whether the closed loop is stable and μ < 1. */
  readonly robust: boolean;
  /** Λ/K. Absent where that would not stabilise the plant internally. */
  readonly controller?: ZeroPoleGain;
}

export const DEGREES = 180 / Math.PI;

export const phaseOf = ({ re, im }: Complex): number => Math.atan2(im, re) * DEGREES;

/** Zeros and poles are taken in turn, so that no product of many overflows. */
export function valueAt({ zeros, poles, gain }: ZeroPoleGain, s: Complex): Complex {
  let value = complex(gain);
  for (let k = 0; k < Math.max(zeros.length, poles.length); k++) {
    if (zeros[k]) value = times(value, minus(s, zeros[k]));
    if (poles[k]) value = over(value, minus(s, poles[k]));
  }
  return value;
}

/** By how much the poles outnumber the zeros. */
export const relativeDegree = ({ zeros, poles }: ZeroPoleGain): number => poles.length - zeros.length;

function gainOf({ numerator, denominator }: TransferFunction, omega: number): number {
  const size = (coefficients: readonly number[]): number =>
    modulus(coefficients.reduce((sum, c) => plus(times(sum, complex(0, omega)), complex(c)), complex(0)));
  return size(numerator) / size(denominator);
}

/** That of the performance weight in Ionescu, Iftime and Ștefan (2023). */
export const BUTTERWORTH_ORDER = 5;

/** The loop at one frequency, with the magnitudes of S = 1/(1 + Λ), T = 1 − S and the weights. */
export interface LoopSample {
  readonly loop: Complex;
  readonly S: number;
  readonly T: number;
  readonly W1: number;
  readonly W2: number;
}

type Shape = Pick<LoopDesign, 'specification' | 'loop' | 'closedLoopPoles'>;

export function sampleLoop({ specification, loop }: Shape, omega: number): LoopSample {
  const {
    performance,
    lowBand,
    w1Numerator,
    w1Denominator = [1],
    w2Numerator,
    w2Denominator,
  } = specification;
  const value = valueAt(loop, complex(0, omega));
  const S = modulus(reciprocal(plus(complex(1), value)));
  return {
    loop: value,
    S,
    T: S * modulus(value),
    W1: w1Numerator
      ? gainOf({ numerator: w1Numerator, denominator: w1Denominator }, omega)
      : performance / Math.hypot(1, (omega / lowBand) ** BUTTERWORTH_ORDER),
    W2: gainOf({ numerator: w2Numerator, denominator: w2Denominator }, omega),
  };
}

const POINTS_PER_DECADE = 40;
/** Where a resonance is sampled, in half-widths from its centre. */
const ACROSS_RESONANCE = [-4, -2, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 2, 4];

/** An even grid between two frequencies, with the targets, the bands' edges and the design's resonances added. */
export function loopGrid(
  { specification, loop, closedLoopPoles }: Shape,
  low: number,
  high: number,
): number[] {
  const { frequencies, lowBand, highBand } = specification;
  const resonances = [...loop.poles, ...loop.zeros, ...closedLoopPoles]
    .filter(({ re, im }) => im > Math.abs(re) && re !== 0)
    .flatMap(({ re, im }) => ACROSS_RESONANCE.map((k) => im + k * re));
  const even = geometricSpace(low, high, Math.ceil(POINTS_PER_DECADE * Math.log10(high / low)) + 1);
  const special = [...frequencies, lowBand, highBand, ...resonances].filter(
    (omega) => omega > low && omega < high,
  );
  return [...new Set([...even, ...special])].sort((a, b) => a - b);
}
