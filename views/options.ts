import * as z from 'zod';
import type { ModelSummary } from '../core/models/model.ts';

export const PLOT_KINDS = [
  'magnitude',
  'phase',
  'singular-values',
  'error',
  'relative-error',
  'nyquist',
  'pole-zero',
  'step',
  'step-error',
  'impulse',
  'error-order',
  'error-time',
  'convergence',
  'shift-path',
  'hankel',
] as const;

export type PlotKind = (typeof PLOT_KINDS)[number];

export const REPORT_SECTIONS = [
  'answer',
  'model',
  'table',
  'plots',
  'runs',
  'diagnostics',
  'references',
] as const;

/** How plots are drawn, in the dashboard and in the report. Channels are 0-based. */
export const plotViewSchema = z.object({
  frequencyUnit: z.enum(['rad/s', 'Hz']).default('rad/s'),
  magnitudeUnit: z.enum(['dB', 'absolute']).default('dB'),
  norm: z.enum(['h2', 'hinf']).default('h2'),
  input: z.int().min(0).default(0),
  output: z.int().min(0).default(0),
});

export type PlotView = z.output<typeof plotViewSchema>;

export const reportOptionsSchema = z.object({
  /** These three default to the project's own. */
  title: z.string().optional(),
  author: z.string().optional(),
  notes: z.string().optional(),
  paper: z.enum(['A4', 'Letter']).default('A4'),
  sections: z
    .array(z.enum(REPORT_SECTIONS))
    .default(REPORT_SECTIONS.filter((name) => name !== 'diagnostics')),
  plots: z.array(z.enum(PLOT_KINDS)).default(['error-order', 'magnitude', 'phase', 'relative-error', 'step']),
  view: plotViewSchema.prefault({}),
});

export type ReportOptions = z.input<typeof reportOptionsSchema>;

const OF_SAMPLES: Readonly<Record<'frequency' | 'time', readonly PlotKind[]>> = {
  frequency: ['magnitude', 'nyquist', 'phase', 'relative-error', 'error', 'singular-values', 'error-order'],
  time: ['impulse', 'error-order'],
};

/** Samples have no poles or step response to draw. Their locus is shown instead, and always their own values. */
export function plotsOfSamples({ samples }: ModelSummary, kinds: readonly PlotKind[]): readonly PlotKind[] {
  return samples
    ? OF_SAMPLES[samples.domain].filter(
        (kind) => kinds.includes(kind) || kind === 'nyquist' || kind === 'impulse',
      )
    : kinds;
}
