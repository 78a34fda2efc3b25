// What the readers of samples share: complex values, the order of the samples, and what a network is converted to.
import { dataViolation } from '../../analysis/sampled/passivity.ts';
import { plural } from '../../counts.ts';
import { explainBreakdown, InputError } from '../../errors.ts';
import { complex, polar } from '../../linalg/complex.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import {
  convertResponse,
  networkPorts,
  type PortForm,
  portFormOf,
  USUAL_REFERENCE,
} from '../../models/circuit/parameters.ts';
import type { Model, Sampled } from '../../models/model.ts';
import { checkedSamples, fromSamples, samplesOf } from '../../models/sampled/samples.ts';
import { checkSampleTime } from '../../models/validate.ts';
import { significant } from '../../significant.ts';
import type { ImportChoices, ImportedModel, WholeModel } from '../types.ts';
import { type PairForm, SAMPLE_CHOICES, type SampleChoices, type SamplePlan } from './choices.ts';

export type SampledModel = Sampled & Model;

export type ImportedSamples = ImportedModel & { readonly model: SampledModel };

export function pairValue(form: PairForm, first: number, second: number): Complex {
  if (form === 'ri') return complex(first, second);
  return polar(form === 'db' ? 10 ** (first / 20) : first, (second * Math.PI) / 180);
}

/** From samples in any order. Sweeps may run downwards, repeat a frequency where two join, or be two-sided. */
export function frequencySamples(
  omega: ArrayLike<number>,
  values: readonly ComplexMatrix[],
  notes: string[],
): Sampled {
  const sorted = range(omega.length)
    .filter((k) => !(omega[k] < 0))
    .sort((a, b) => omega[a] - omega[b]);
  const kept = sorted.filter((k, at) => at === 0 || omega[k] !== omega[sorted[at - 1]]);
  if (kept.length === 0) throw new InputError('There are no samples at frequencies of zero or above.');
  if (sorted.length < omega.length)
    notes.push(`Left out: ${plural(omega.length - sorted.length, 'sample')} at negative frequencies.`);
  if (kept.length < sorted.length)
    notes.push(`Left out: ${plural(sorted.length - kept.length, 'sample')} at a frequency that had one.`);
  const axis = kept.map((k) => omega[k]);
  return checkedSamples(
    fromSamples(
      axis,
      kept.map((k) => values[k]),
    ),
  );
}

/** From samples at even steps. With a sample time they are the terms D, CB, CAB and so on of a discrete system. */
export function impulseSamples(
  time: Float64Array,
  values: readonly ComplexMatrix[],
  notes: string[],
  sampleTime?: number,
): Sampled {
  checkSampleTime(sampleTime);
  if (time[0] !== 0) notes.push(`Time is counted from the first sample, at ${significant(time[0], 6)} s.`);
  const axis = time.map((t, k) => (sampleTime === undefined ? t - time[0] : k * sampleTime));
  return checkedSamples({
    ...fromSamples(axis, values, 'time'),
    ...(sampleTime !== undefined && { sampleTime }),
  });
}

export const asNetwork = (model: Sampled, pins: readonly string[], form: PortForm): SampledModel => ({
  ...model,
  attached: { ports: networkPorts(pins, form.parameter, form.reference) },
});

export function checkReference({ z0 }: SampleChoices): void {
  if (z0 !== undefined && !(z0 > 0 && z0 < Infinity))
    throw new InputError(`The reference impedance must be a positive number of ohms, not ${z0}.`);
}

/** A network's samples as another parameter, or for another reference impedance. */
export function convertedSamples(model: SampledModel, to: PortForm): SampledModel {
  const from = portFormOf(model)!;
  const pins = model.attached!.ports!.inputs.map(({ pin }, k) => pin ?? `p${k + 1}`);
  const isSame =
    from.parameter === to.parameter &&
    (to.parameter !== 'S' || from.reference.every((ohms, k) => ohms === to.reference[k]));
  if (isSame) return asNetwork(model, pins, to);
  const values = samplesOf(model).map((H, k) =>
    explainBreakdown(
      () => convertResponse(H, from, to),
      `At ${significant(model.axis[k] / (2 * Math.PI), 6)} Hz the network has no ${to.parameter}-parameters: they would be infinite.`,
    ),
  );
  return asNetwork(checkedSamples(fromSamples(model.axis, values)), pins, to);
}

/** With a warning if the samples are a network's, and are not passive. */
export function imported(model: SampledModel, notes: readonly string[]): ImportedModel {
  const violation = dataViolation(model);
  return { model, notes: violation ? [...notes, violation] : notes };
}

const WORDS: Readonly<Record<keyof SampleChoices, string>> = {
  axisUnit: 'unit of the axis',
  pairs: 'form of the values',
  inputCount: 'number of inputs',
  parameter: 'network parameter',
  z0: 'reference impedance',
};

/** A choice that would change nothing is refused, so that nobody relies on it. */
export function refuseChoices(
  choices: SampleChoices,
  reason: string,
  allowed: readonly (keyof SampleChoices)[] = [],
): void {
  const given = SAMPLE_CHOICES.find((key) => choices[key] !== undefined && !allowed.includes(key));
  if (given) throw new InputError(`The ${WORDS[given]} cannot be chosen: ${reason}.`);
}

function checkKind({ kind, sampleTime }: ImportChoices): void {
  if ((kind ?? 'sampled') !== 'sampled' || sampleTime !== undefined)
    throw new InputError('The file holds a sampled response. For a model of another kind, fit one to it.');
}

/** As a network, where the user has said which parameter the samples are. */
export function declared({ model, notes }: ImportedSamples, { parameter, z0 }: SampleChoices): ImportedModel {
  if (!parameter) {
    refuseChoices({ z0 }, 'the samples have not been declared as S, Y or Z');
    return { model, notes };
  }
  if (model.domain === 'time' || model.inputs !== model.outputs)
    throw new InputError(`Only a square frequency response can be a network’s ${parameter}-parameters.`);
  const pins = range(model.inputs).map((k) => `p${k + 1}`);
  return imported(
    asNetwork(model, pins, { parameter, reference: pins.map(() => z0 ?? USUAL_REFERENCE) }),
    notes,
  );
}

/** Samples whose file fixes their units and their layout. */
function fixedSamples(source: SamplePlan['source'], build: WholeModel['build']): WholeModel {
  return {
    kind: 'sampled',
    describe: () => ({ samples: { source } }),
    build(choices) {
      checkKind(choices);
      refuseChoices(choices, 'the file says that itself', ['parameter', 'z0']);
      checkReference(choices);
      return build(choices);
    },
  };
}

export const networkSamples = (read: (choices: SampleChoices) => ImportedModel): WholeModel =>
  fixedSamples('network', read);

export const plainSamples = (read: () => ImportedSamples): WholeModel =>
  fixedSamples('other', (choices) => declared(read(), choices));
