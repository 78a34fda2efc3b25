// A sampled response: making one, and reading its samples.
import { InputError } from '../../errors.ts';
import { beside } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { Sampled } from '../model.ts';

/** Times that were printed with few digits, or summed in single precision, are even to this share of a step. */
const EVEN_WITHIN = 0.05;

export const timeStepOf = ({ axis }: Pick<Sampled, 'axis'>): number => axis.at(-1)! / (axis.length - 1);

function checkAxis({ axis, domain }: Sampled): void {
  const noun = domain === 'time' ? 'times' : 'frequencies';
  if (axis.length === 0) throw new InputError('There are no samples.');
  const bad = axis.findIndex((x, k) => !(x < Infinity && (k === 0 ? x >= 0 : x > axis[k - 1])));
  if (bad >= 0)
    throw new InputError(`The ${noun} must rise from zero or above, but that of sample ${bad + 1} does not.`);
  if (domain === 'frequency') return;
  if (axis.length < 2) throw new InputError('An impulse response needs more than one sample.');
  const step = timeStepOf({ axis });
  const uneven = axis.findIndex(
    (time, k) => Math.abs(time - (k > 0 ? axis[k - 1] + step : 0)) > EVEN_WITHIN * step,
  );
  if (uneven >= 0)
    throw new InputError(
      `The times must be evenly spaced from zero, but that of sample ${uneven + 1} is not.`,
    );
}

/** The one way in: anything wrong with the samples gets a message that names it. */
export function checkedSamples(model: Sampled): Sampled {
  const { axis, inputs, outputs, re, im } = model;
  checkAxis(model);
  const size = inputs * outputs;
  if (
    !(size >= 1) ||
    !Number.isInteger(inputs) ||
    [re, im].some(({ length }) => length !== size * axis.length)
  )
    throw new InputError('There is not one value for each sample, input and output.');
  for (let at = 0; at < re.length; at++) {
    if (!Number.isFinite(re[at]) || !Number.isFinite(im[at]))
      throw new InputError(`Sample ${Math.floor(at / size) + 1} has a value that is not a finite number.`);
  }
  return model;
}

/** Each sample as a matrix that shares the model's storage. */
export const samplesOf = memoize(({ axis, inputs, outputs, re, im }: Sampled): ComplexMatrix[] => {
  const size = inputs * outputs;
  const page = (values: Float64Array, k: number): Matrix => ({
    rows: outputs,
    cols: inputs,
    data: values.subarray(k * size, (k + 1) * size),
  });
  return range(axis.length).map((k) => ({ re: page(re, k), im: page(im, k) }));
});

/** From values that are known to be sound. */
export const fromSamples = (
  axis: ArrayLike<number>,
  samples: readonly ComplexMatrix[],
  domain: Sampled['domain'] = 'frequency',
): Sampled => ({
  kind: 'sampled',
  domain,
  axis: Float64Array.from(axis),
  inputs: samples[0].re.cols,
  outputs: samples[0].re.rows,
  re: beside(samples.map(({ re }) => re)).data,
  im: beside(samples.map(({ im }) => im)).data,
});

/** The model with only these of its samples. */
export function keepSamples<M extends Sampled>(model: M, kept: readonly number[]): M {
  const samples = samplesOf(model);
  const axis = kept.map((k) => model.axis[k]);
  const values = kept.map((k) => samples[k]);
  return { ...model, ...fromSamples(axis, values, model.domain) };
}

/** The share of the axis that each sample stands for, by the trapezoid rule. */
export const widthsOf = (axis: Float64Array): Float64Array =>
  axis.map((x, k) => ((axis[k + 1] ?? x) - (axis[k - 1] ?? x)) / 2 || 1);
