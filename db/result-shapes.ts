// The shapes of stored results. Keys that are not named here are kept, so results can grow without a migration.
import * as z from 'zod';
import type {
  AnalysisPart,
  AnalysisParts,
  Assessment,
  Diagnostic,
  FrequencyResponse,
  TimeResponse,
} from '../core/analysis/results.ts';
import type { LoopDesign } from '../core/methods/design/loop.ts';
import type { Checkpoint, Reduction } from '../core/methods/method.ts';
import { loopFigures, measure } from './measure-shapes.ts';
import { circuitCurves, netlistSummary } from './circuit-shapes.ts';
import { complex, count, list, model, options, real } from './model-shapes.ts';
import type { RunRecord } from './records.ts';

const note = z.string().optional();
const sentences = list(z.string());
const doubles = z.custom<Float64Array>((value) => value instanceof Float64Array, 'expected a Float64Array');
const quality = z.enum(['exact', 'bound', 'estimate']);
const verdict = z.enum(['stable', 'unstable', 'free', 'marginal', 'undecided']).optional();
const figure = z.object({ value: real, quality, note });
const peakFigure = figure.extend({ frequency: real.optional() });
const errorFigure = peakFigure.extend({ relative: real }).optional();
const roots = z.object({ values: list(complex), complete: z.boolean(), note });
const samples = z.object({ inputs: count, outputs: count, quality, note, isData: z.boolean().optional() });

const frequencyResponse: z.ZodType<FrequencyResponse> = samples
  .extend({
    omega: doubles,
    re: doubles,
    im: doubles,
    singularValues: doubles,
    floor: real,
    floors: doubles.optional(),
  })
  .refine(({ inputs, outputs, omega, re, im }) =>
    [re, im].every(({ length }) => length === inputs * outputs * omega.length),
  );

const timeResponse: z.ZodType<TimeResponse> = samples
  .extend({ time: doubles, values: doubles })
  .refine(({ inputs, outputs, time, values }) => values.length === inputs * outputs * time.length);

const axis = z.object({ label: z.string(), scale: z.enum(['linear', 'log']) });

const graph = z
  .object({
    name: z.string(),
    nodeCount: count,
    edgeCount: count,
    nodes: list(z.object({ number: count, driven: z.boolean(), observed: z.boolean() })),
    edges: list(z.tuple([count, count, real])),
  })
  .refine(({ nodes, edges }) => edges.every(([from, to]) => Math.max(from, to) < nodes.length));

const diagnostics = list<Diagnostic>(
  z.discriminatedUnion('type', [
    z.object({
      type: z.literal('table'),
      title: z.string(),
      note,
      columns: sentences,
      rows: list(list(z.union([z.string(), real, complex, z.null()]))),
    }),
    z.object({
      type: z.literal('plot'),
      title: z.string(),
      note,
      x: axis,
      y: axis,
      series: list(
        z.object({
          name: z.string(),
          x: list(real),
          y: list(real),
          style: z.enum(['line', 'points']).optional(),
        }),
      ),
    }),
    z.object({ type: z.literal('graphs'), title: z.string(), note, graphs: list(graph) }),
  ]),
);

export const analysisParts: { readonly [Part in AnalysisPart]: z.ZodType<AnalysisParts[Part]> } = {
  sparsity: list(
    z.object({
      role: z.string(),
      size: count,
      nonZeros: count,
      symmetric: z.boolean(),
      cells: count,
      counts: z.instanceof(Int32Array),
    }),
  ),
  stability: z.object({ stable: z.boolean().nullable(), verdict, rigid: count.optional(), note: z.string() }),
  h2: figure,
  hankel: z.object({ values: doubles, quality, byStep: list(doubles).optional() }),
  poles: roots,
  response: frequencyResponse,
  hinf: peakFigure,
  step: timeResponse,
  impulse: timeResponse,
  zeros: roots,
  dissipativity: z.object({ holds: z.boolean().nullable(), mu: real.optional(), note: z.string() }),
};

const bounds = z.object({ h2: figure.optional(), hinf: figure.optional() }).optional();
const shifts = list(complex).optional();

const reals = list(real);
const reading = z.object({ value: real, frequency: real });
const zeroPoleGain = z.object({ zeros: list(complex), poles: list(complex), gain: real });

const design: z.ZodType<LoopDesign> = z.object({
  specification: z.object({
    frequencies: reals,
    magnitudes: reals,
    phases: reals,
    poles: list(complex),
    rolloff: real.optional(),
    performance: real,
    lowBand: real,
    highBand: real,
    w1Numerator: reals.optional(),
    w1Denominator: reals.optional(),
    w2Numerator: reals,
    w2Denominator: reals,
  }),
  loop: zeroPoleGain,
  openLoopStable: z.boolean(),
  closedLoopPoles: list(complex),
  closedLoopStable: z.boolean(),
  margins: z.object({
    gainUp: reading.optional(),
    gainDown: reading.optional(),
    phase: reading.optional(),
    peakSensitivity: reading,
    mu: reading,
    lowBand: reading,
    highBand: reading,
  }),
  robust: z.boolean(),
  controller: zeroPoleGain.optional(),
});

const target = z
  .object({
    norm: z.enum(['h2', 'hinf', 'relative']),
    value: real,
    band: z.object({ low: real, high: real }).optional(),
  })
  .optional();

export const result: z.ZodType<NonNullable<RunRecord['result']>> = z.object({
  method: z.string(),
  options,
  order: count,
  states: count.optional(),
  status: z.enum(['converged', 'max-iterations', 'stalled', 'cancelled']),
  iterations: count,
  stable: z.boolean(),
  verdict,
  seconds: real,
  sharedSeconds: real.optional(),
  shifts,
  bounds,
  target,
  achieved: target,
  winner: z.object({ label: z.string(), method: z.string().optional() }).optional(),
  rmsTarget: real.optional(),
  fit: z
    .object({
      poles: count.optional(),
      heldOut: z.object({ value: real, relative: real, note: z.string() }).optional(),
    })
    .optional(),
  measure: measure.optional(),
  design: design.optional(),
  preserved: sentences,
  warnings: sentences,
  notes: sentences,
});

const step = z.object({
  iteration: count,
  change: real,
  seconds: real,
  shifts,
  error: real.optional(),
  note,
  candidate: z.object({ label: z.string(), order: count, valid: z.boolean() }).optional(),
});

export const steps = list(step);

export const history: z.ZodType<Pick<Reduction, 'convergence' | 'diagnostics'>> = z.object({
  convergence: z.object({ measure: z.string(), tolerance: real, steps }).optional(),
  diagnostics,
});

export const errors: z.ZodType<NonNullable<RunRecord['errors']>> = z.object({
  h2: errorFigure,
  hinf: errorFigure,
  dc: errorFigure,
  rms: errorFigure,
  outside: errorFigure,
  bounds,
  revisedBounds: bounds,
  validBand: z.tuple([real, real]).nullable().optional(),
  worstChannel: z.object({ input: count, output: count, relative: real }).optional(),
  measured: z
    .object({
      name: z.string(),
      error: errorFigure.unwrap(),
      plain: errorFigure,
      bound: figure.optional(),
      loop: z.object({ before: loopFigures, after: loopFigures }).optional(),
    })
    .optional(),
  circuit: z
    .object({
      error: peakFigure,
      pins: z.tuple([z.string(), z.string()]),
      before: netlistSummary,
      after: netlistSummary,
    })
    .optional(),
  disputes: sentences.optional(),
  warnings: sentences.optional(),
  checks: list(z.object({ property: z.string(), holds: z.boolean(), note })),
  notes: sentences,
});

export const evidence: z.ZodType<Pick<Assessment, 'curves' | 'circuitCurves' | 'diagnostics'>> = z.object({
  circuitCurves: circuitCurves.optional(),
  diagnostics,
  curves: z
    .object({
      response: frequencyResponse.optional(),
      error: frequencyResponse.optional(),
      step: timeResponse,
      impulse: timeResponse,
      poles: roots.optional(),
      zeros: roots.optional(),
    })
    .optional(),
});

/** A method's `state` is its own affair. */
export const checkpoint = z.object({ outcome: z.object({ model }) }) as z.ZodType as z.ZodType<Checkpoint>;
