// A model as the formats that run it take it: dense, without E, and with only such delays as the format can hold.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { withAttachments } from '../../models/attachments.ts';
import { delaysOf, withDelays } from '../../models/delays.ts';
import { MOST_PADE_ORDER, ordinaryForm, withDelayStates, withPade } from '../../models/interconnect.ts';
import { summarize } from '../../models/kinds.ts';
import type { Model } from '../../models/model.ts';
import { holdsDelays, subjectFor } from '../export-formats.ts';
import type { ExportRequest, SignalLabel } from '../types.ts';
import { labelsFor } from './text.ts';

/** A step takes the square of the order in multiplications, and a simulator's Jacobian its cube. */
const GREATEST_ORDER = 1000;

export function runnableSystem({ model, format }: Pick<ExportRequest, 'model' | 'format'>): ReducedModel {
  const { order, states = order } = summarize(model);
  if (states > GREATEST_ORDER) {
    throw new InputError(
      `${subjectFor(format)} may have ${formatCount(GREATEST_ORDER)} states, and the model has ${formatCount(states)}. Reduce it first.`,
    );
  }
  return ordinaryForm(model, subjectFor(format));
}

/** `system` with the ports of `model`, which no longer delay anything. */
function undelayed(system: ReducedModel, { attached }: Model): Model {
  const [inputs, outputs] = [attached!.ports!.inputs, attached!.ports!.outputs].map((ports) =>
    ports.map(() => 0),
  );
  return withDelays(withAttachments(system, { ports: attached!.ports }), { inputs, outputs });
}

/** With states in place of the delays, where Padé approximants were asked for or the format needs that. */
export function withWritableDelays(request: ExportRequest): ExportRequest {
  const { model, format, pade, provenance = [] } = request;
  const delays = delaysOf(model);
  if (!delays || request.matrices) return request;
  if (summarize(model).sampleTime !== undefined) {
    if (holdsDelays(format)) return request;
    return {
      ...request,
      model: undelayed(withDelayStates(runnableSystem(request), delays, subjectFor(format)), model),
    };
  }
  if (pade === undefined) return request;
  if (!Number.isInteger(pade) || pade < 1 || pade > MOST_PADE_ORDER)
    throw new InputError(
      `The order of a Padé approximant must be from 1 to ${MOST_PADE_ORDER}, not ${pade}.`,
    );
  return {
    ...request,
    model: undelayed(withPade(runnableSystem(request), delays, pade), model),
    provenance: [...provenance, padeRemark(request)!],
  };
}

/** Nothing unless delays are approximated. */
export function padeRemark({ model, pade }: ExportRequest): string | undefined {
  const { delays, sampleTime } = summarize(model);
  if (!delays || sampleTime || pade === undefined) return undefined;
  const reach = pade / Math.max(...delays.inputs, ...delays.outputs);
  return `The delays are replaced by Padé approximants of order ${pade}, which hold up to about ${Number(reach.toPrecision(2))} rad/s. No stated error includes that.`;
}

export const channelsOf = ({ model, labels }: ExportRequest): Record<'inputs' | 'outputs', SignalLabel[]> => {
  const { inputs, outputs } = summarize(model);
  return { inputs: labelsFor(labels.inputs, inputs, 'u'), outputs: labelsFor(labels.outputs, outputs, 'y') };
};

/** C99 tells external names apart by their first 31 characters, and a suffix needs room. */
const LONGEST_WORD = 24;

/** Letters, digits and single underscores, which C and Modelica both take within a name. It may be empty. */
export const wordOf = (text: string, longest: number = LONGEST_WORD): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z\d]+/g, '_')
    .slice(0, longest)
    .replace(/^_|_$/g, '');

/** The same, starting with a letter. */
export function identifierOf(text: string, longest?: number): string {
  const word = wordOf(text, longest);
  return /^[A-Za-z]/.test(word) ? word : `model${word && '_'}${word}`;
}
