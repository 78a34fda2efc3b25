// What every method for samples is asked, and how it says what it reached.
import * as z from 'zod';
import type { Diagnostic } from '../../analysis/results.ts';
import { continuousPole } from '../../analysis/stability/spectrum.ts';
import { InputError } from '../../errors.ts';
import { errorAgainst, gapsFrom, rmsOf, type SampleNorm, valuesBeside } from '../../judge/sample-errors.ts';
import { modulus } from '../../linalg/complex.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import type { Model, ModelSummary, Sampled, System } from '../../models/model.ts';
import { keepSamples, samplesOf } from '../../models/sampled/samples.ts';
import { field } from '../../options.ts';
import { significant } from '../../significant.ts';
import { bandOption } from '../common/options/band.ts';
import type { Outcome } from '../method.ts';

export type Samples = Sampled & Model;

/** Without a target or an order, the RMS error is to be this share of the samples' RMS. */
export const USUAL_SHARE = 1e-3;

export const targetRms = field(z.number().positive().optional(), {
  title: 'Target RMS error',
  description: `For a sampled response: the root mean square of the error over all samples and entries, in the samples’ own unit. Without a target or an order it is ${USUAL_SHARE} of their own RMS, or as near as their noise allows.`,
  fixesOrder: true,
});

export const fitOrder = field(z.int().min(1).optional(), {
  title: 'Order',
  description: 'The most states of the model. Without it, the fewest that meet the target.',
});

export const fitBand = bandOption('Use only the samples between these two frequencies.');

export const holdOut = field(z.boolean().default(true), {
  title: 'Test on unseen samples',
  description: 'Fits once more without a fifth of the samples, and measures the error on those.',
  advanced: true,
});

/** Fewer samples than this fix no model. */
const FEWEST = 4;

export function needsFrequencies({ samples, order }: ModelSummary): string | undefined {
  if (samples?.domain === 'time')
    return 'It takes a frequency response. For an impulse response there is era.';
  return samples && order < FEWEST ? `It takes at least ${FEWEST} samples.` : undefined;
}

export function samplesIn(model: Model, band: readonly number[] | undefined): Samples {
  const samples = model as Samples;
  if (!band) return samples;
  const { axis } = samples;
  // The ends count, though a change of unit has rounded them.
  const [low, high] = [band[0] * (1 - 1e-12), band[1] * (1 + 1e-12)];
  const kept = range(axis.length).filter((k) => axis[k] >= low && axis[k] <= high);
  if (kept.length >= FEWEST) return keepSamples(samples, kept);
  const [from, to] = [axis[0], axis.at(-1)!].map((omega) => significant(omega, 5));
  throw new InputError(
    `The band holds ${kept.length} samples, and a fit takes at least ${FEWEST}. They run from ${from} to ${to} rad/s.`,
  );
}

/** An error to reach. One that the user has not asked for may be missed without a flag. */
export interface Aim {
  readonly norm: SampleNorm;
  readonly value: number;
  readonly isAsked: boolean;
}

export const rmsAim = (samples: Samples, asked: number | undefined): Aim => ({
  norm: 'rms',
  value: asked ?? USUAL_SHARE * rmsOf(samplesOf(samples)),
  isAsked: asked !== undefined,
});

export const measured = (samples: Samples, { norm }: Pick<Aim, 'norm'>, system: System): number =>
  errorAgainst(norm, samples, gapsFrom(samples, valuesBeside(samples, system)));

/** What an outcome says of its aim. `reason` is the sentence that explains a miss. */
export function standing(
  { norm, value, isAsked }: Aim,
  error: number,
  reason: string,
): Pick<Outcome, 'target' | 'rmsTarget' | 'status' | 'shortfall'> {
  if (!isAsked) return {};
  if (error <= value) return norm === 'rms' ? { rmsTarget: value } : { target: { norm, value } };
  return {
    status: 'stalled',
    shortfall: `The target of ${value} is missed: the error is ${significant(error, 3)}. ${reason}`,
  };
}

/** The table lists no more poles than this. */
const MOST_LISTED = 120;

/** As a modal test reports them. */
export function poleTable(poles: readonly Complex[], sampleTime?: number): Diagnostic {
  const sorted = poles
    .filter(({ im }) => im >= 0)
    .map((pole) => continuousPole(pole, sampleTime))
    .filter((pole) => Number.isFinite(modulus(pole)))
    .sort((a, b) => modulus(a) - modulus(b));
  return {
    type: 'table',
    title: 'Poles of the fit',
    note: `One row for each real pole or conjugate pair${sorted.length > MOST_LISTED ? `, of the lowest ${MOST_LISTED}` : ''}.`,
    columns: ['Natural frequency (Hz)', 'Damping ratio', 'Pole (rad/s)'],
    rows: sorted
      .slice(0, MOST_LISTED)
      .map((pole) => [modulus(pole) / (2 * Math.PI), -pole.re / modulus(pole), pole]),
  };
}
