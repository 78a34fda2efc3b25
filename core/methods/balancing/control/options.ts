// The options that aim a truncation at what matters in a loop: scales, weights, and a window of time.
import * as z from 'zod';
import { evenScales } from '../../../analysis/control/channels.ts';
import { counted } from '../../../analysis/control/given-models.ts';
import { checkWeights } from '../../../analysis/control/weights.ts';
import { decayingPart } from '../../../analysis/stability/unstable-part.ts';
import { InputError } from '../../../errors.ts';
import { range } from '../../../linalg/spacing.ts';
import { givenWeight } from '../../../model-options.ts';
import type { Scales } from '../../../models/interconnect.ts';
import type { ModelSummary, System } from '../../../models/model.ts';
import { field, type Options } from '../../../options.ts';
import { significant } from '../../../significant.ts';

const factors = (noun: string): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  field(z.array(z.number().positive()).min(1).optional(), {
    title: `${noun} scales`,
    description: `A factor for each ${noun.toLowerCase()}, by which its error counts more. The result keeps the model’s own units.`,
    advanced: true,
  });

export const scaleOptions = {
  scales: field(z.enum(['none', 'auto']).default('none'), {
    title: 'Scales',
    description:
      'With auto, every input and output counts alike, whatever its unit. Otherwise they count as they are.',
  }),
  scaleIn: factors('Input'),
  scaleOut: factors('Output'),
};

const weight = (noun: string, place: string): z.ZodOptional<typeof givenWeight> =>
  field(givenWeight.optional(), {
    title: `${noun} weight`,
    description: `A stable filter ${place} the model. The error is kept small where its gain is large.`,
    model: 'weight',
  });

export const weightOptions = { weightIn: weight('Input', 'before'), weightOut: weight('Output', 'after') };

export type ScaleOptions = z.output<z.ZodObject<typeof scaleOptions>>;
export type WeightOptions = z.output<z.ZodObject<typeof weightOptions>>;

export const hasWeights = ({ weightIn, weightOut }: Options): boolean => Boolean(weightIn ?? weightOut);

/** Whether a run has a measure of its own. */
export const isAimed = (options: Options): boolean =>
  hasWeights(options) ||
  options.scales === 'auto' ||
  Boolean(options.scaleIn ?? options.scaleOut ?? options.window);

export function checkAims(options: ScaleOptions & WeightOptions, model: ModelSummary): void {
  const { scales, scaleIn, scaleOut } = options;
  if (model.samples && isAimed(options))
    throw new InputError('Weights and scales need a model with matrices. Fit one to the samples first.');
  if (scales === 'auto' && (scaleIn ?? scaleOut))
    throw new InputError('Give scales of your own, or automatic ones, but not both.');
  for (const [given, noun, count] of [
    [scaleIn, 'input', model.inputs],
    [scaleOut, 'output', model.outputs],
  ] as const) {
    if (given && given.length !== count)
      throw new InputError(
        `The model has ${counted(count, noun)}, but there ${given.length === 1 ? 'is' : 'are'} ${counted(given.length, `${noun} scale`)}.`,
      );
  }
  checkWeights(options, model);
}

export function scalesFor(system: System, { scales, scaleIn, scaleOut }: ScaleOptions): Scales | undefined {
  const ones = (count: number): number[] => range(count).map(() => 1);
  if (scaleIn ?? scaleOut)
    return { inputs: scaleIn ?? ones(system.B.cols), outputs: scaleOut ?? ones(system.C.rows) };
  if (scales !== 'auto') return undefined;
  const decaying = decayingPart(system);
  if (decaying.A.rows > 0) return evenScales(decaying);
  throw new InputError(
    'None of the model’s modes decays, so its channels have no sizes to even out. Give scales of your own.',
  );
}

/** Says what the automatic scales came to. */
export function scaleNotes({ scales: choice }: ScaleOptions, scales: Scales | undefined): string[] {
  const listed = (list: readonly number[]): string => list.map((factor) => significant(factor, 3)).join(', ');
  return choice === 'auto'
    ? [`The inputs were scaled by ${listed(scales!.inputs)}, and the outputs by ${listed(scales!.outputs)}.`]
    : [];
}
