// The shape of each request. What its values mean is checked where they are used, which gives better messages.
import * as z from 'zod';
import type { Simulation } from '../core/analysis/results.ts';
import { EXPORT_FORMATS } from '../core/formats/export-formats.ts';
import { EXPORT_FORMS, type ExportFormat } from '../core/formats/types.ts';
import {
  choices,
  count,
  derivation,
  matrixEdit,
  options,
  real,
  signals,
  source,
} from '../db/model-shapes.ts';
import { reportOptionsSchema } from '../views/options.ts';
import type { Requests } from './api.ts';
import type { RequestName } from './channels.ts';

export type Input<Name extends RequestName> = Parameters<Requests[Name]>[0];

const nothing = z.undefined();
const text = z.string();
const ids = z.array(count);
const item = z.object({ type: z.enum(['model', 'run', 'comparison']), id: count });
const ofModel = z.object({ modelId: count });
const ofRun = z.object({ runId: count });
const channel = z.object({ input: count, output: count });
const labels = signals.extend({ name: text });

const simulation: z.ZodType<Simulation> = z.object({
  signal: z.discriminatedUnion('shape', [
    z.object({ shape: z.enum(['step', 'ramp']) }),
    z.object({ shape: z.literal('pulse'), width: real }),
    z.object({ shape: z.enum(['sine', 'square']), frequency: real }),
    z.object({ shape: z.literal('chirp'), from: real, to: real }),
  ]),
  input: count,
  duration: real,
});

export const REQUEST_SHAPES: { readonly [Name in RequestName]: z.ZodType<Input<Name>> } = {
  startup: nothing,
  kernel: nothing,
  reportEdits: z.object({ unapplied: z.boolean() }),

  newProject: nothing,
  openProject: z.object({ path: text.optional() }),
  saveProjectAs: nothing,
  closeProject: nothing,
  setProjectInfo: z.object({ title: text, author: text, notes: text }),
  undo: nothing,
  redo: nothing,

  chooseModelFiles: z.object({ folder: z.boolean() }),
  planImport: z.object({ paths: z.array(text), choices }),
  addModel: z.object({ source, labels: labels.partial().optional(), replaces: count.optional() }),
  deriveModel: ofModel.extend({ derivation, asCopy: z.boolean() }),
  editMatrices: ofModel.extend({ edit: matrixEdit }),
  promoteRun: ofRun,
  setLabels: ofModel.extend({ labels }),
  matrices: item,
  analysis: ofModel,
  advice: ofModel,

  startRuns: ofModel.extend({ runs: z.array(z.object({ method: text, options })) }),
  previewDesign: ofModel.extend({ method: text, options }),
  resumeRun: ofRun,
  cancelJob: z.object({ jobId: count }),
  runDetail: ofRun,
  simulate: ofModel.extend({ runIds: ids, simulation }),
  transients: ofModel.extend({ runIds: ids, span: channel.extend({ duration: real.optional() }) }),
  explore: ofModel.extend({
    trial: channel.extend({ order: count, band: z.tuple([real, real]).optional() }),
  }),
  layout: ofModel,
  modes: ofModel.extend({ count, nodes: z.instanceof(Int32Array).optional() }),
  copyCommand: ofRun,
  importRuns: ofModel,

  saveComparison: ofModel.extend({
    id: count.optional(),
    name: text,
    notes: text,
    runIds: ids,
    view: options,
  }),
  rename: z.object({ item, name: text }),
  setNotes: z.object({ item, notes: text }),
  duplicate: item,
  remove: item,

  exportModel: z.object({
    item,
    controller: z.boolean().optional(),
    gramians: z.boolean().optional(),
    basis: z.boolean().optional(),
    format: z.enum(Object.keys(EXPORT_FORMATS) as ExportFormat[]),
    form: z.enum(EXPORT_FORMS),
    step: real.optional(),
    precision: z.enum(['double', 'single']).optional(),
    pade: real.optional(),
  }),
  exportReport: ofModel.extend({ runIds: ids, options: reportOptionsSchema }),
  exportPlot: z.object({
    name: text,
    format: z.enum(['svg', 'png', 'csv']),
    bytes: z.instanceof(Uint8Array),
  }),
};
