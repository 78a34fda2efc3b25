// Small dense systems, connected: in a row, side by side, in a loop, and behind states that stand for delays.
import { InputError } from '../errors.ts';
import { mapParts } from '../linalg/complex-matrix.ts';
import { inverse, multiply, product } from '../linalg/dense.ts';
import {
  blockDiagonal,
  diagonal,
  identity,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  tabulate,
  transpose,
  zeros,
  add,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { ComplexMatrix, Matrix } from '../linalg/types.ts';
import { denseModel, type ReducedModel } from './algebra.ts';
import { type Delays, wholeSamples } from './delays.ts';
import { denseForm, soundForm } from './dense-form.ts';
import type { ProperPart } from './descriptor/polynomial.ts';
import { bilinear, inverseBilinear } from './discretize.ts';
import type { DenseSystem, Model, System } from './model.ts';
import { properPart } from './proper-part.ts';
import { fromTransferFunction, series } from './transfer-function.ts';

/** A system without states. */
export const staticGain = (D: Matrix): DenseSystem => ({
  A: zeros(0, 0),
  B: zeros(0, D.cols),
  C: zeros(D.rows, 0),
  D,
});

/** The output of each drives the next, and their states follow in that order. Those that are absent are passed over. */
export function cascade(...parts: readonly (DenseSystem | undefined)[]): ReducedModel {
  const present = parts.filter((part) => part !== undefined);
  const sampleTime = present.find((part) => part.sampleTime)?.sampleTime;
  return denseModel({ ...present.reduce(series), sampleTime });
}

/** Each has its own inputs and outputs. */
export function sideBySide(parts: readonly DenseSystem[]): DenseSystem {
  const of = (role: 'A' | 'B' | 'C' | 'D'): Matrix => blockDiagonal(parts.map((part) => part[role]));
  return { A: of('A'), B: of('B'), C: of('C'), D: of('D'), sampleTime: parts[0].sampleTime };
}

/** G(−s)ᵀ, which on the imaginary axis is the conjugate transpose. */
export const adjoint = ({ A, B, C, D }: DenseSystem): DenseSystem => ({
  A: scale(transpose(A), -1),
  B: transpose(C),
  C: scale(transpose(B), -1),
  D: transpose(D),
});

/** (γI + G)⁻¹, in the states of G. Its poles are the zeros of γI + G. A singular γI + D throws `NumericalError`. */
export function inverseOfSum(gamma: number, { A, B, C, D, sampleTime }: DenseSystem): ReducedModel {
  const X = inverse(add(D, diagonal(range(D.rows).map(() => gamma))));
  return denseModel({
    A: subtract(A, product(B, X, C)),
    B: multiply(B, X),
    C: scale(multiply(X, C), -1),
    D: X,
    sampleTime,
  });
}

/** A factor for each input and each output. */
export interface Scales {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

export const rescaled = <S extends System>(system: S, { inputs, outputs }: Scales): S => ({
  ...system,
  B: scaleColumns(system.B, inputs),
  C: scaleRows(system.C, outputs),
  D: scaleRows(scaleColumns(system.D, inputs), outputs),
});

/** A sample of a response, as one of the `rescaled` system. */
export const rescaledSample = (G: ComplexMatrix, scales: Scales | undefined): ComplexMatrix =>
  scales ? mapParts(G, (M) => scaleRows(scaleColumns(M, scales.inputs), scales.outputs)) : G;

export const inverseScales = ({ inputs, outputs }: Scales): Scales => ({
  inputs: inputs.map((factor) => 1 / factor),
  outputs: outputs.map((factor) => 1 / factor),
});

/** A discrete system under s = (2/T)(z − 1)/(z + 1), which keeps every peak gain; a continuous one as it is. */
export const inContinuousTime = <S extends System>(system: S): S | ReducedModel =>
  system.sampleTime ? denseModel(denseForm(inverseBilinear(system, 2 / system.sampleTime))) : system;

/** Undoes `inContinuousTime`. */
export const withSampleTime = (system: DenseSystem, sampleTime: number | undefined): ReducedModel =>
  denseModel(sampleTime ? denseForm(bilinear(system, 2 / sampleTime, sampleTime)) : system);

/** Where `inContinuousTime` takes a frequency. */
export const warped = (omega: number, sampleTime: number | undefined): number =>
  sampleTime ? (2 / sampleTime) * Math.abs(Math.tan((omega * sampleTime) / 2)) : omega;

/** Undoes `warped`. */
export const unwarped = (omega: number, sampleTime: number | undefined): number =>
  sampleTime ? (2 / sampleTime) * Math.atan((omega * sampleTime) / 2) : omega;

/** The whole transfer function as one system. `user` is what needs that, such as "An FMU". */
export function wholeSystem({ system, polynomial }: ProperPart, user: string): System {
  if (!polynomial) return system;
  if (polynomial.length === 1) return { ...system, D: add(system.D, polynomial[0]) };
  throw new InputError(`${user} needs a proper model, and this one’s response grows with the frequency.`);
}

/** The realisation of a small system to build others from. */
export const soundModel = (system: System): ReducedModel => denseModel(denseForm(soundForm(system)));

export const ordinaryForm = (model: Model, user: string): ReducedModel =>
  denseModel(denseForm(wholeSystem(properPart(model), user)));

/** Beyond this order the coefficients of a Padé approximant span too many decades. */
export const MOST_PADE_ORDER = 12;

/** The all-pass of this order that agrees best with exp(−s·delay) at low frequencies. */
function pade(delay: number, order: number): DenseSystem {
  const rising = [1];
  for (let k = 1; k <= order; k++) rising.push((rising[k - 1] * (order - k + 1)) / (k * (2 * order - k + 1)));
  const numerator = rising.map((c, k) => (k % 2 === 0 ? c : -c)).reverse();
  const { A, B, C, D } = denseForm(fromTransferFunction({ numerator, denominator: rising.reverse() }));
  return { A: scale(A, 1 / delay), B: scale(B, 1 / delay), C, D };
}

const shiftRegister = (length: number): DenseSystem => ({
  A: tabulate(length, length, (i, j) => Number(i === j + 1)),
  B: tabulate(length, 1, (i) => Number(i === 0)),
  C: tabulate(1, length, (_, j) => Number(j === length - 1)),
  D: zeros(1, 1),
});

function between(system: DenseSystem, delays: Delays, line: (delay: number) => DenseSystem): ReducedModel {
  const [before, after] = [delays.inputs, delays.outputs].map((side) =>
    sideBySide(side.map((delay) => (delay > 0 ? line(delay) : staticGain(identity(1))))),
  );
  return cascade(before, system, after);
}

/** A continuous system with Padé approximants in place of these delays. */
export const withPade = (system: DenseSystem, delays: Delays, order: number): ReducedModel =>
  between(system, delays, (delay) => pade(delay, order));

/** Each sample of delay is a row and a column of a dense matrix. */
const MOST_DELAY_STATES = 1000;

/** A discrete system with a state for each sample of these delays, which is exact. */
export function withDelayStates(system: DenseSystem, delays: Delays, user: string): ReducedModel {
  const counts = wholeSamples(delays, system.sampleTime!, user);
  const total = [...counts.inputs, ...counts.outputs].reduce((sum, count) => sum + count);
  if (total > MOST_DELAY_STATES) {
    throw new InputError(
      `${user} takes a state for each sample of delay, and at most ${MOST_DELAY_STATES} of them. These delays last ${total} samples.`,
    );
  }
  return between(system, counts, shiftRegister);
}
