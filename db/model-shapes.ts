// The shapes of models and of their recipes, as checked in project files and in the window's requests.
import * as z from 'zod';
import {
  AXIS_UNITS,
  type AxisUnit,
  PAIR_FORMS,
  type PairForm,
  PARAMETERS,
} from '../core/formats/measured/choices.ts';
import type { ImportChoices } from '../core/formats/types.ts';
import type { AnyMatrix } from '../core/linalg/types.ts';
import type { Attachments } from '../core/models/attachments.ts';
import type { Kind, Model, ModelSummary } from '../core/models/model.ts';
import type { MatrixEdit } from '../core/models/patchwork.ts';
import { KINDS } from '../core/models/roles.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import { SAMPLING_RULES } from '../core/models/steps.ts';
import type { Options } from '../core/options.ts';
import { circuitChoices, netlist, netlistSummary, subcircuit } from './circuit-shapes.ts';
import { claimsToBeMatrix, matrixFlaw } from './matrix-flaw.ts';
import type { Origin } from './records.ts';

/** Unlike `z.number()`, this takes Infinity and NaN. */
export const real = z.custom<number>((value) => typeof value === 'number', 'expected a number');

export const count = z.int().min(0);

export const complex = z.object({ re: real, im: real });

export const options: z.ZodType<Options> = z.record(z.string(), z.unknown());

export const list = <T>(item: z.ZodType<T>): z.ZodType<readonly T[]> => z.array(item);

const kind = z.custom<Kind>(
  (value) => typeof value === 'string' && Object.hasOwn(KINDS, value),
  'this version of Ritz does not know that kind of model',
);

const matrix = z.custom<AnyMatrix>(
  (value) => value instanceof Object && claimsToBeMatrix({ ...value }) && !matrixFlaw({ ...value }),
  'expected a matrix',
);

const port = z.strictObject({
  name: z.string().optional(),
  unit: z.string().optional(),
  node: z.int().optional(),
  direction: count.optional(),
  pin: z.string().optional(),
  parameter: z.enum(['Z', 'Y', 'S']).optional(),
  reference: z.number().positive().optional(),
  delay: z.number().min(0).optional(),
});

const integers = z.instanceof(Int32Array);

const dofs = z
  .strictObject({ node: integers, direction: integers })
  .refine(({ node, direction }) => node.length === direction.length, 'a node lacks its direction');

const mesh = z
  .strictObject({
    nodes: integers,
    positions: z.instanceof(Float64Array),
    sets: list(z.strictObject({ name: z.string(), nodes: integers })),
  })
  .refine(({ nodes, positions }) => positions.length === 3 * nodes.length, 'a node lacks its position');

const attached: z.ZodType<Attachments> = z.strictObject({
  ports: z
    .strictObject({ inputs: list(port), outputs: list(port), subcircuit: subcircuit.optional() })
    .optional(),
  netlist: netlist.optional(),
  dofs: dofs.optional(),
  mesh: mesh.optional(),
  frequencies: z.instanceof(Float64Array).optional(),
});

/** Each kind has its own fields. The codec checks every matrix, and `checkRoles` how they fit together. */
export const model = z.object({ kind, attached: attached.optional() }) as z.ZodType as z.ZodType<Model>;

const sampleTime = real.optional();

const delays = z.object({ inputs: list(real), outputs: list(real) });

export const summary: z.ZodType<ModelSummary> = z.object({
  kind,
  order: count,
  states: count.optional(),
  inputs: count,
  outputs: count,
  sampleTime,
  period: count.optional(),
  horizon: count.optional(),
  scattering: z.boolean().optional(),
  samples: z.object({ domain: z.enum(['frequency', 'time']), from: real, to: real }).optional(),
  sparse: z.boolean(),
  hasNodes: z.boolean().optional(),
  netlist: netlistSummary.optional(),
  delays: delays.optional(),
});

const signalLabels = list(z.object({ name: z.string(), unit: z.string() }));

export const signals = z.object({ inputs: signalLabels, outputs: signalLabels });

// These are strict, so that a choice which is not listed here is refused rather than dropped in silence.
const channels = z.strictObject({ inputs: list(real).optional(), outputs: list(real).optional() });

const setup = z.strictObject({
  load: list(z.string()).optional(),
  sense: list(z.string()).optional(),
  dampingRatio: real.optional(),
  rayleigh: z.object({ alpha: real, beta: real }).optional(),
});

export const choices: z.ZodType<ImportChoices> = channels.extend({
  ...circuitChoices,
  kind: kind.optional(),
  variable: z.string().optional(),
  map: z.record(z.string(), z.string()).optional(),
  sampleTime,
  collocated: z.boolean().optional(),
  mirror: z.boolean().optional(),
  ...setup.shape,
  interface: list(z.string()).optional(),
  horizon: real.optional(),
  sampling: z.enum(SAMPLING_RULES).optional(),
  axisUnit: z.enum(Object.keys(AXIS_UNITS) as AxisUnit[]).optional(),
  pairs: z.enum(Object.keys(PAIR_FORMS) as PairForm[]).optional(),
  inputCount: real.optional(),
  parameter: z.enum(PARAMETERS).optional(),
  z0: real.optional(),
});

export const derivation: z.ZodType<Derivation> = z.strictObject({
  setup: setup.optional(),
  channels: channels.optional(),
  delays: delays.partial().optional(),
  discretization: z.object({ rule: z.enum(['zoh', 'tustin']), sampleTime: real }).optional(),
  multirate: z
    .object({ inputPeriods: list(real).optional(), outputPeriods: list(real).optional() })
    .optional(),
  lift: real.optional(),
});

const recipes = [
  z.object({ type: z.literal('example'), id: z.string(), parameters: options, choices: choices.optional() }),
  z.object({ type: z.literal('files'), paths: list(z.string()), choices }),
  z.object({
    type: z.literal('transfer-function'),
    numerator: list(real),
    denominator: list(real),
    sampleTime,
  }),
  z.object({
    type: z.literal('zero-pole-gain'),
    zeros: list(complex),
    poles: list(complex),
    gain: real,
    sampleTime,
  }),
] as const;

export const source: z.ZodType<ModelSource> = z.discriminatedUnion('type', [
  ...recipes,
  z.object({
    type: z.literal('matrices'),
    kind,
    matrices: z.record(z.string(), matrix.optional()),
    sampleTime,
    attached: attached.optional(),
  }),
]);

const size = { rows: count, cols: count };

const patchwork = z
  .object({
    ...size,
    patches: list(
      z.object({ row: count, col: count, ...size, matrix: z.union([z.string(), matrix]).optional() }),
    ),
  })
  .refine(
    ({ rows, cols, patches }) =>
      patches.every((patch) => patch.row + patch.rows <= rows && patch.col + patch.cols <= cols),
    'a patch lies outside its matrix',
  );

export const matrixEdit: z.ZodType<MatrixEdit> = z.object({
  kind,
  matrices: z.record(z.string(), patchwork),
  sampleTime,
});

export const origin: z.ZodType<Origin> = z.discriminatedUnion('type', [
  ...recipes,
  z.object({ type: z.literal('matrices') }),
  z.object({ type: z.literal('derived'), from: count, derivation }),
  z.object({ type: z.literal('reduced'), runId: count }),
]);
