// What the recursions for time-invariant and for time-varying models have in common.
import * as z from 'zod';
import type { Diagnostic, DiagnosticSeries } from '../../../analysis/results.ts';
import { field } from '../../../options.ts';

export const CHAHLAOUI_2011 =
  'Y. Chahlaoui, “Two efficient SVD/Krylov algorithms for model order reduction of large scale systems”, 2011, MIMS EPrint 2010.11.';

export const CHAHLAOUI_VAN_DOOREN_2002 =
  'Y. Chahlaoui and P. Van Dooren, “Estimating Gramians of large-scale time-varying systems”, 2002, MIMS EPrint 2008.21.';

export const boundsOption = field(z.boolean().default(false), {
  title: 'Gramian error bounds',
  description: 'Tabulate the bounds that the noise gives, beside the true errors. For small models only.',
  advanced: true,
});

export const TOO_LARGE_FOR_BOUNDS =
  'The bounds take dense matrices of the full order, so they are left out for this large model.';

/** Values at x = spacing, 2·spacing, … */
export const evenSeries = (name: string, y: ArrayLike<number>, spacing: number = 1): DiagnosticSeries => ({
  name,
  x: Array.from(y, (_, k) => (k + 1) * spacing),
  y: Array.from(y),
});

/** Nothing if no factor was ever cut. */
export function noisePlot(label: string, series: readonly DiagnosticSeries[]): Diagnostic[] {
  if (series.every(({ y }) => y.every((noise) => noise === 0))) return [];
  return [
    {
      type: 'plot',
      title: 'Noise',
      note: 'The 2-norm of what the rank cuts from a factor. It levels off, and need not vanish.',
      x: { label, scale: 'linear' },
      y: { label: 'Noise', scale: 'log' },
      series,
    },
  ];
}
