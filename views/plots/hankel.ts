import type { Figure, HankelValues, Quality } from '../../core/analysis/results.ts';
import type { Study } from '../../db/records.ts';
import { statesOf } from '../table.ts';
import type { Plot, Series } from './plot.ts';
import { FULL, lookOf } from './sources.ts';

/** Singular values below this share of the largest are rounding error. */
const RESOLUTION = Number.EPSILON;

/** A small plot of more values than this is hard to aim at. It doubles whenever the order nears its end. */
const FEWEST_SHOWN = 40;

/** How many values stand clear of rounding error. */
export const resolvedCount = ({ values }: HankelValues): number =>
  values.findLastIndex((value) => value > RESOLUTION * values[0]) + 1;

/**
 * The H∞ error of balanced truncation is at most twice the sum of the values left out (Enns 1984; Glover 1984).
 * Of a large model only the leading values are known, so the sum is then an estimate. So it is for a time-varying
 * model, whose bound has a term for every step.
 */
export function truncationBound({ values, quality, byStep }: HankelValues, order: number): Figure {
  const tail = values.subarray(order).reduceRight((sum, value) => sum + value, 0);
  return { value: 2 * tail, quality: quality === 'exact' && !byStep ? 'bound' : 'estimate' };
}

function hankelValuesPlot(hankel: HankelValues | undefined): Plot {
  const values = hankel?.values.subarray(0, resolvedCount(hankel)) ?? [];
  const x = Array.from(values, (_, k) => k + 1);
  return {
    title: 'Hankel singular values',
    x: { label: 'Index', scale: 'linear', ticks: 'integers' },
    y: { label: 'Hankel value', scale: 'log' },
    series: values.length > 0 ? [{ ...FULL, marker: 'circle', x, y: values }] : [],
    notes: [
      ...(hankel && hankel.quality !== 'exact' ? ['Estimates of the leading values.'] : []),
      ...(hankel && values.length < hankel.values.length ? ['The rest are zero to within rounding.'] : []),
    ],
  };
}

function hankelByStepPlot(byStep: readonly Float64Array[], quality: Quality): Plot {
  return {
    title: 'Hankel singular values at each step',
    x: { label: 'Step', scale: 'linear', ticks: 'integers' },
    y: { label: 'Hankel value', scale: 'log' },
    series: byStep.map((y, k) => ({
      name: `No. ${k + 1}`,
      style: k,
      ...(y.length > 1 ? { line: 'straight' } : { marker: 'own' }),
      x: y.map((_, step) => step + 1),
      y,
    })),
    sweep: 'Step',
    notes: [quality === 'exact' ? 'The leading values.' : 'Estimates of the leading values.'],
  };
}

export function hankelPlot({ analysis, runs }: Study): Plot {
  if (analysis.hankel?.byStep) return hankelByStepPlot(analysis.hankel.byStep, analysis.hankel.quality);
  const plot = hankelValuesPlot(analysis.hankel);
  const values = plot.series[0]?.y ?? [];
  const cuts = runs.flatMap((run): Series[] => {
    const order = run.result && statesOf(run.result);
    if (order === undefined || order < 1 || order > values.length) return [];
    return [{ ...lookOf(run), marker: 'own', x: [order], y: [values[order - 1]] }];
  });
  const reason = analysis.unavailable?.hankel;
  return {
    ...plot,
    series: [...plot.series, ...cuts],
    notes: [
      ...(reason ? [reason] : []),
      ...plot.notes,
      ...(cuts.length > 0 ? ['Runs are marked at their orders.'] : []),
    ],
  };
}

/** For choosing an order: the leading values, with those that are kept in colour. */
export function orderPlot(hankel: HankelValues, order: number | undefined): Plot {
  const kept = order !== undefined && order >= 1 ? order : 0;
  const count = FEWEST_SHOWN * 2 ** Math.max(0, Math.ceil(Math.log2((kept + 2) / FEWEST_SHOWN)));
  const plot = hankelValuesPlot({ ...hankel, values: hankel.values.subarray(0, count) });
  const series = plot.series.flatMap((all): Series[] => {
    const [x, y] = [all.x, all.y].map((values) => Array.from(values).slice(0, kept));
    const look = { name: 'Kept', style: 0, line: 'straight', marker: 'circle', unlisted: true } as const;
    return [
      { ...all, line: 'straight', faint: true },
      { ...look, x, y },
    ];
  });
  const guides = kept > 0 ? [{ type: 'vertical', at: kept + 0.5 } as const] : [];
  return { ...plot, x: { ...plot.x, label: 'Order' }, series, guides, sweep: 'Order' };
}
