// Balanced truncation between scales and weights, or for a window of time.
import * as z from 'zod';
import { compactForm } from '../../../analysis/control/compact.ts';
import type { Measure } from '../../../analysis/control/measures.ts';
import { type Weighting, weightingFor } from '../../../analysis/control/weights.ts';
import { checkWindow, windowFactor } from '../../../analysis/control/window.ts';
import { bandFrom } from '../../../analysis/norms/band.ts';
import { requireStable } from '../../../analysis/stability/stability.ts';
import { InputError } from '../../../errors.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { Delays } from '../../../models/attachments.ts';
import { rescaled, type Scales, soundModel } from '../../../models/interconnect.ts';
import type { ModelSummary, System } from '../../../models/model.ts';
import { dual } from '../../../models/state-space.ts';
import { field } from '../../../options.ts';
import { keepingUnstablePart } from '../../common/subject/keep-unstable.ts';
import type { Outcome } from '../../method.ts';
import { checkAims, hasWeights, scaleNotes, scaleOptions, scalesFor, weightOptions } from './options.ts';
import { rankWarnings, requireStates, truncationsOf, unscaled, valuesPlot } from './truncation.ts';
import { weightedTruncations } from './weighted.ts';

export const aimOptions = {
  ...weightOptions,
  window: field(z.array(z.number().min(0)).length(2).optional(), {
    title: 'Time window',
    description:
      'Two times between which the impulse response is to be accurate, such as 0,0.5. The model may be unstable, and so may the result.',
    unit: 's',
  }),
  ...scaleOptions,
  weighting: field(z.enum(['enns', 'stable']).optional(), {
    title: 'Weighted Gramians',
    description:
      'Enns’s can give an unstable result with two weights, and the stable ones cannot. Left out, it is Enns’s unless that happens.',
    advanced: true,
  }),
};

type AimOptions = z.output<z.ZodObject<typeof aimOptions>> & {
  readonly order: number;
  readonly matchDc: boolean;
  readonly band?: readonly number[];
  readonly unstable: 'keep' | 'refuse';
};

export function checkAimOptions(options: AimOptions, model: ModelSummary): void {
  const { band, window, weighting } = options;
  if ([hasWeights(options), band, window].filter(Boolean).length > 1)
    throw new InputError('Give weights, a band or a time window, but only one of the three.');
  if (weighting && !hasWeights(options)) throw new InputError('Weighted Gramians need a weight.');
  if (window) checkWindow(window, model.sampleTime);
  checkAims(options, model);
}

function withinWindow(system: System, { order, matchDc, window }: AimOptions, scales?: Scales): Outcome {
  const G = requireStates(compactForm(system, scales));
  const { at, values } = truncationsOf(
    G,
    windowFactor(G, window!),
    windowFactor(dual(G) as ReducedModel, window!),
  );
  const model = unscaled(at(order, matchDc), scales);
  return {
    model: matchDc ? model : { ...model, D: system.D },
    preserved: matchDc ? ['DC gain'] : [],
    warnings: rankWarnings(model, order),
    diagnostics: [valuesPlot('Hankel values in the window', values, model.A.rows)],
  };
}

function betweenWeights(stable: System, order: number, options: AimOptions, weighting: Weighting): Outcome {
  const { matchDc, weighting: wanted = 'auto' } = options;
  const { model, values, variant } = weightedTruncations(stable, weighting)(order, matchDc, wanted);
  const isSafe = variant === 'stable' || !weighting.input || !weighting.output;
  const hasSwitched = wanted === 'auto' && variant === 'stable';
  return {
    model,
    preserved: [...(isSafe ? ['stability'] : []), ...(matchDc ? ['DC gain'] : [])],
    warnings: rankWarnings(model, order),
    notes: hasSwitched
      ? ['Enns’s Gramians gave an unstable result, so this one is from the stable variant.']
      : [],
    diagnostics: [valuesPlot('Weighted Hankel values', values, model.A.rows)],
  };
}

/** `plain` truncates a stable system as if there were none of these options. */
export function aimedTruncation(
  system: System,
  options: AimOptions,
  delays: Delays | undefined,
  plain: (stable: System, order: number) => Outcome,
): Outcome {
  const { window, band } = options;
  const scales = scalesFor(system, options);
  const finish = (outcome: Outcome, measure: Measure, notes: readonly string[] = []): Outcome => ({
    ...outcome,
    measure: { ...measure, ...(scales && { scales }) },
    notes: [...scaleNotes(options, scales), ...notes, ...(outcome.notes ?? [])],
  });
  if (window) {
    if (options.unstable === 'refuse') requireStable(system, 'With these options the method');
    const late = delays ? ['In each channel the window counts from the end of its delay.'] : [];
    return finish(withinWindow(system, options, scales), { type: 'window', window }, late);
  }
  if (hasWeights(options)) {
    const weighting = weightingFor(system, options, scales, delays);
    const outcome = keepingUnstablePart(system, options, (stable, order) =>
      betweenWeights(stable, order, options, weighting),
    );
    return finish(outcome, { type: 'weighted' });
  }
  // What plain truncation says of the scaled model's errors is not true of the model's own.
  const { bounds, ...outcome } = keepingUnstablePart(system, options, (stable, order) => {
    const scaled = plain(rescaled(soundModel(stable), scales!), order);
    return { ...scaled, model: unscaled(scaled.model as ReducedModel, scales), diagnostics: [] };
  });
  if (band) return finish(outcome, { type: 'weighted', band: bandFrom(band, system) });
  if (options.scales === 'auto') return finish(outcome, { type: 'channels' });
  return finish(outcome, { type: 'weighted', ...(bounds?.hinf && { bound: bounds.hinf.value }) });
}
