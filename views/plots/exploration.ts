// The plots and figures of a truncation that is tried by hand.
import { type Span, VALID_WITHIN } from '../../core/analysis/results.ts';
import type { Exploration } from '../../core/methods/explore.ts';
import type { Study } from '../../db/records.ts';
import type { Fact } from '../fact.ts';
import { ABSENT, formatCount, formatShare, formatSpan } from '../format.ts';
import type { PlotView } from '../options.ts';
import { likeTheModel, VERDICTS } from '../standing.ts';
import { NORM_NAMES } from '../table.ts';
import { relativeErrorFrame } from './accuracy.ts';
import { frequencies, gainSeries, magnitudePlot, shadedBand } from './frequency.ts';
import type { Plot } from './plot.ts';
import { hasChannels } from './sources.ts';

/** In percent. The axis spans this whatever the error, so that the curve moves and the scale does not. */
const SHOWN_ERRORS = [1e-4, 1e3] as const;

/** The axes fit the full model alone, and so stand still while the result changes. */
export function explorationPlots(
  study: Study,
  found: Exploration | undefined,
  view: PlotView,
): { response: Plot; error: Plot } {
  const [bode, frame] = [magnitudePlot(study, view), relativeErrorFrame(study.model, view)];
  if (!found || bode.series.length === 0)
    return { response: bode, error: { ...frame, series: [], notes: bode.notes } };
  const { omega, gains, shares, floors, validBand, order } = found;
  const look = { name: `Order ${order}`, style: 0 };
  const shaded = validBand
    ? shadedBand(hasChannels(study.model) ? 'Valid overall' : 'Valid band', look.style, validBand, view)
    : undefined;
  const percent = (values: Float64Array): Float64Array => values.map((share) => 100 * share);
  const { x } = bode.series[0];
  return {
    response: {
      ...bode,
      shaded,
      series: [...bode.series, { ...gainSeries(look, { omega, floor: 0 }, gains, view), unfitted: true }],
    },
    error: {
      ...frame,
      x: { ...frame.x, fixed: [x[0], x[x.length - 1]] },
      y: { ...frame.y, fixed: SHOWN_ERRORS },
      shaded,
      series: [
        {
          ...look,
          line: 'straight',
          x: frequencies(omega, view),
          y: percent(shares),
          floors: percent(floors),
        },
      ],
      notes: [],
    },
  };
}

/** With a band, the largest error within it takes the place of the average over all frequencies. */
export function explorationFacts(
  found: Exploration,
  { model: { summary }, analysis }: Study,
  view: PlotView,
): Fact[] {
  const { order, validBand, omega, shares, request } = found;
  const band = request.options.band as Span | undefined;
  const estimate = (value: number | undefined): string =>
    value === undefined || value < 0 ? ABSENT : formatShare({ value, quality: 'estimate' });
  const within = (ends: Span): number =>
    shares.reduce(
      (most, share, k) => (omega[k] >= ends[0] && omega[k] <= ends[1] ? Math.max(most, share) : most),
      -1,
    );
  const { text, tone } = VERDICTS[found.verdict];
  return [
    {
      label: 'Result',
      text,
      tone,
      note:
        likeTheModel(found.verdict, analysis) ??
        (tone && band
          ? 'Try another order or band.'
          : `${order} of ${formatCount(summary.states ?? summary.order)} states.`),
    },
    ...(band
      ? [{ label: 'Error in band', text: estimate(within(band)), note: 'At most, of the response.' }]
      : [{ label: `${NORM_NAMES.h2} error`, text: estimate(found.h2?.relative), note: 'On average.' }]),
    {
      label: `${NORM_NAMES.hinf} error`,
      text: estimate(found.hinf?.relative),
      note: 'At most, of the peak gain.',
    },
    validBand
      ? {
          label: `Valid band (${view.frequencyUnit})`,
          text: formatSpan(validBand, view.frequencyUnit).replace(` ${view.frequencyUnit}`, ''),
          note: `Within ${100 * VALID_WITHIN}% of the response.`,
        }
      : { label: 'Valid band', text: 'Nowhere', tone: 'warning' },
  ];
}
