import * as z from 'zod';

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
