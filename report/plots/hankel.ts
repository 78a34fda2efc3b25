import type { Figure, HankelValues } from '../../core/analysis/results.ts';
import type { Study } from '../../db/records.ts';
import type { Plot, Series } from './plot.ts';
import { FULL, lookOf } from './sources.ts';

/** Singular values below this share of the largest are rounding error. */
const RESOLUTION = Number.EPSILON;

/** How many values stand clear of rounding error. */
export const resolvedCount = ({ values }: HankelValues): number =>
  values.findLastIndex((value) => value > RESOLUTION * values[0]) + 1;

/**
 * The H∞ error of balanced truncation is at most twice the sum of the values left out (Enns 1984; Glover 1984).
 * Of a large model only the leading values are known, so the sum is then an estimate.
 */
export function truncationBound({ values, quality }: HankelValues, order: number): Figure {
  const tail = values.subarray(order).reduceRight((sum, value) => sum + value, 0);
  return { value: 2 * tail, quality: quality === 'exact' ? 'bound' : 'estimate' };
}

export function hankelValuesPlot(hankel: HankelValues | undefined): Plot {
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

export function hankelPlot({ analysis, runs }: Study): Plot {
  const plot = hankelValuesPlot(analysis.hankel);
  const values = plot.series[0]?.y ?? [];
  const cuts = runs.flatMap((run): Series[] => {
    const order = run.result?.order;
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
