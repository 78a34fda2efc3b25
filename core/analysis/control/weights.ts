// Frequency weights and scales around a model: Wo·Sy·G·Su·Wi.
import { InputError } from '../../errors.ts';
import { modulus, polar } from '../../linalg/complex.ts';
import { complexAt, complexNorm, complexSpectralNorm } from '../../linalg/complex-matrix.ts';
import { inverse, multiply, product } from '../../linalg/dense.ts';
import { fromBlocks, identity, scale, stacked, beside, subtract, zeros } from '../../linalg/matrix.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import {
  checkShape,
  type GivenWeight,
  isShape,
  SHAPE_ORDERS,
  type WeightShape,
} from '../../model-options.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import type { Delays } from '../../models/attachments.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import { cascade, type Scales, sideBySide, warped, withSampleTime } from '../../models/interconnect.ts';
import type { DenseSystem, ModelSummary, System } from '../../models/model.ts';
import { fromZeroPoleGain } from '../../models/transfer-function.ts';
import { samplerOf } from '../response/transfer.ts';
import { bandOf } from '../stability/spectrum.ts';
import { stability } from '../stability/stability.ts';
import { handyForm } from './compact.ts';
import { checkSameTime, counted, givenSystem } from './given-models.ts';
import type { MeasureModels } from './measures.ts';

export interface Weighting {
  readonly input?: DenseSystem;
  readonly output?: DenseSystem;
  readonly scales?: Scales;
}

type Side = 'input' | 'output';

type Sizes = Pick<ModelSummary, 'inputs' | 'outputs' | 'sampleTime'>;

/** The low-pass with its corner at 1 rad/s. */
function butterworth(order: number): DenseSystem {
  const pairs = range(order >> 1).map((k) => polar(1, (Math.PI * (order + 2 * k + 1)) / (2 * order)));
  const poles = pairs.flatMap(({ re, im }) => [
    { re, im },
    { re, im: -im },
  ]);
  return denseForm(
    fromZeroPoleGain({ zeros: [], poles: order % 2 ? [...poles, { re: -1, im: 0 }] : poles, gain: 1 }),
  );
}

/** The usual substitutions: s/ω, ω/s, and (s² + ω₁ω₂)/((ω₂ − ω₁)s). */
function filterOf(shape: WeightShape['shape'], [low, high]: readonly number[], order: number): DenseSystem {
  const { A, B, C, D } = butterworth(order);
  if (shape === 'low-pass') return { A: scale(A, low), B: scale(B, low), C, D };
  if (shape === 'high-pass') {
    const X = inverse(A);
    return {
      A: scale(X, low),
      B: scale(multiply(X, B), low),
      C: scale(multiply(C, X), -1),
      D: subtract(D, product(C, X, B)),
    };
  }
  const [turn, none] = [scale(identity(order), Math.sqrt(low * high)), zeros(order, order)];
  return {
    A: fromBlocks([
      [scale(A, high - low), turn],
      [scale(turn, -1), none],
    ]),
    B: stacked([scale(B, high - low), zeros(order, 1)]),
    C: beside([C, zeros(1, order)]),
    D,
  };
}

function shapeSystem(
  { shape, corners, order = SHAPE_ORDERS.usual }: WeightShape,
  channels: number,
  sampleTime?: number,
): DenseSystem {
  const one = withSampleTime(
    filterOf(
      shape,
      corners.map((corner) => warped(corner, sampleTime)),
      order,
    ),
    sampleTime,
  );
  return sideBySide(range(channels).map(() => one));
}

function checkWeight(weight: GivenWeight, side: Side, model: Sizes): void {
  const subject = `The ${side} weight`;
  if (isShape(weight)) {
    checkShape(weight);
    const nyquist = Math.PI / (model.sampleTime ?? 0);
    if (weight.corners.at(-1)! < nyquist) return;
    throw new InputError(
      `${subject} must have its corners below the Nyquist frequency, ${nyquist.toPrecision(4)} rad/s.`,
    );
  }
  const [own, other] = side === 'input' ? [weight.C.length, 'output'] : [weight.B[0]?.length ?? 0, 'input'];
  const wanted = model[`${side}s`];
  if (own !== wanted) {
    throw new InputError(
      `${subject} is of the wrong size: it has ${counted(own, other)}, and needs one for each of the model’s ${counted(wanted, side)}.`,
    );
  }
  checkSameTime(weight, model.sampleTime, subject, 'the model');
  if (weight.delays) throw new InputError(`${subject} has delays, which a weight cannot have.`);
}

/** All that can be checked without computing. */
export function checkWeights({ weightIn, weightOut }: MeasureModels, model: Sizes): void {
  if (weightIn) checkWeight(weightIn, 'input', model);
  if (weightOut) checkWeight(weightOut, 'output', model);
}

/** An entry of a weight below this share of the whole is zero but for rounding. */
const UNCOUPLED = 1e-10;

/** Delays drop out of a weighted norm if each of the weight's own signals meets only one delay. */
function mixesDelays(weight: DenseSystem, side: Side, delays: readonly number[]): boolean {
  const { low, high } = bandOf(allPoles(weight), weight.sampleTime);
  return samplerOf(weight)
    .at(geometricSpace(low / Math.E, high, 5))
    .some((W) => {
      const isMet = (channel: number, own: number): boolean =>
        modulus(side === 'input' ? complexAt(W, channel, own) : complexAt(W, own, channel)) >
        UNCOUPLED * complexNorm(W);
      return range(side === 'input' ? W.re.cols : W.re.rows).some(
        (own) => new Set(delays.filter((_, channel) => isMet(channel, own))).size > 1,
      );
    });
}

/** The weights as systems that fit `system`, or an `InputError` that says why they do not. */
export function weightingFor(
  system: System,
  given: MeasureModels,
  scales?: Scales,
  delays?: Delays,
): Weighting {
  const sizes = { inputs: system.B.cols, outputs: system.C.rows, sampleTime: system.sampleTime };
  checkWeights(given, sizes);
  const resolved = (weight: GivenWeight | undefined, side: Side): DenseSystem | undefined => {
    if (!weight || isShape(weight)) return weight && shapeSystem(weight, sizes[`${side}s`], sizes.sampleTime);
    const own = denseModel({ ...givenSystem(weight), sampleTime: sizes.sampleTime });
    const { stable, note } = stability(own);
    if (!stable) throw new InputError(`The ${side} weight must be stable. ${note}`);
    if (
      !samplerOf(own)
        .at([1, Math.E])
        .some((W) => complexNorm(W) > 0)
    )
      throw new InputError(`The ${side} weight is zero.`);
    if (delays && mixesDelays(own, side, delays[`${side}s`]))
      throw new InputError(`The ${side} weight mixes ${side}s whose delays differ. Give a diagonal one.`);
    return own;
  };
  return { input: resolved(given.weightIn, 'input'), output: resolved(given.weightOut, 'output'), scales };
}

export const weighed = (system: System, { input, output, scales }: Weighting): ReducedModel =>
  cascade(input, handyForm(system, scales), output);

/** The most by which the weighting multiplies a response at this frequency. */
export function gainOf({ input, output, scales }: Weighting, omega: number): number {
  const gains = [input, output].map((W) => (W ? complexSpectralNorm(samplerOf(W).at([omega])[0]) : 1));
  return gains[0] * gains[1] * (scales ? Math.max(...scales.inputs) * Math.max(...scales.outputs) : 1);
}
