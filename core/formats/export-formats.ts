import { InputError } from '../errors.ts';
import { wholeSamples } from '../models/delays.ts';
import type { ModelSummary } from '../models/model.ts';
import type { ExportFormat, ExportSettings } from './types.ts';

export interface ExportFormatInfo {
  readonly title: string;
  /** Without the dot. */
  readonly extension: string;
  /** Other extensions that mean this format. */
  readonly aliases?: readonly string[];
  /** Of a format that builds a model: whether that can have delays. Every data format holds them. */
  readonly holdsDelays?: boolean;
  /** Whether it says what the model was reduced from, and how well. */
  readonly tellsProvenance?: boolean;
  /** How a sentence starts with it, where "A" and the title will not do. */
  readonly subject?: string;
}

export const EXPORT_FORMATS: Readonly<Record<ExportFormat, ExportFormatInfo>> = {
  mat: { title: 'MAT file', extension: 'mat' },
  'matrix-market': { title: 'Matrix Market files in a zip', extension: 'zip' },
  npz: { title: 'NumPy archive', extension: 'npz' },
  csv: { title: 'CSV table', extension: 'csv' },
  json: { title: 'JSON', extension: 'json' },
  matlab: { title: 'MATLAB or Octave script', extension: 'm', holdsDelays: true },
  python: { title: 'python-control script', extension: 'py' },
  spice: {
    title: 'SPICE subcircuit',
    extension: 'cir',
    aliases: ['sp', 'spice', 'sub', 'subckt', 'lib'],
    holdsDelays: true,
  },
  touchstone: { title: 'Touchstone file', extension: 'ts', holdsDelays: true },
  fmu: {
    title: 'FMU 2.0, for Simulink and other simulators',
    subject: 'An FMU',
    extension: 'fmu',
    tellsProvenance: true,
  },
  c: { title: 'C99 step function', extension: 'c', holdsDelays: true, tellsProvenance: true },
  modelica: { title: 'Modelica block', extension: 'mo', holdsDelays: true, tellsProvenance: true },
  dmig: { title: 'Nastran DMIG', extension: 'pch', aliases: ['dmig', 'bdf', 'nas'] },
  output4: { title: 'Nastran OUTPUT4', extension: 'op4' },
  abaqus: { title: 'Abaqus matrix input', extension: 'inp' },
};

export const subjectFor = (format: ExportFormat): string =>
  EXPORT_FORMATS[format].subject ?? `A ${EXPORT_FORMATS[format].title}`;

/** A Touchstone file of version 1 has its number of ports in its name. */
export const TOUCHSTONE_ENDING = /\.[syzhg](\d+)p$/i;

/** The format that a file's extension asks for. */
export function exportFormatOf(path: string): ExportFormat {
  const wanted = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  const formats = Object.entries(EXPORT_FORMATS) as [ExportFormat, ExportFormatInfo][];
  const found = formats.find(([, { extension, aliases = [] }]) => [extension, ...aliases].includes(wanted));
  if (found) return found[0];
  if (TOUCHSTONE_ENDING.test(path)) return 'touchstone';
  if (wanted === 'mtx') {
    throw new InputError(
      `A Matrix Market file holds one matrix. For a model's set of them, end ${path} with .zip.`,
    );
  }
  const known = formats.map(([, { extension }]) => `.${extension}`).join(', ');
  throw new InputError(
    `Cannot tell which format to write from the name ${path}. End it with one of ${known}.`,
  );
}

/** These formats hold any named matrices. The others build a model. */
const DATA_FORMATS: readonly ExportFormat[] = ['mat', 'matrix-market', 'npz', 'csv', 'json'];

/** These hold a structure's own matrices, whatever form is asked for. */
export const holdsStructure = (format: ExportFormat): boolean =>
  ['dmig', 'output4', 'abaqus'].includes(format);

export const holdsMatrices = (format: ExportFormat): boolean => DATA_FORMATS.includes(format);

export function checkHoldsMatrices(format: ExportFormat): void {
  if (!holdsMatrices(format))
    throw new InputError(
      `${subjectFor(format)} holds only a model. Export these matrices in a data format, such as MAT.`,
    );
}

/** A reduced model keeps its sample time and its steps, so this can be asked before it is computed. */
function checkTimeDomain(
  format: ExportFormat,
  { kind, sampleTime }: Pick<ModelSummary, 'kind' | 'sampleTime'>,
): void {
  if (kind === 'time-varying' && !holdsMatrices(format)) {
    throw new InputError(
      `${subjectFor(format)} holds a time-invariant model. Export this one in a data format, such as MAT, or lift it first if it is periodic.`,
    );
  }
  if (format === 'spice' && sampleTime !== undefined) {
    throw new InputError(
      'A SPICE subcircuit runs in continuous time, and this model is discrete. Export it in another format.',
    );
  }
}

export const holdsDelays = (format: ExportFormat): boolean =>
  holdsMatrices(format) || EXPORT_FORMATS[format].holdsDelays === true;

/** All that the format and its settings ask of a model. They ask the same of its reductions, so this can come first. */
export function checkExport(
  { format, step, pade }: { readonly format: ExportFormat } & ExportSettings,
  model: Pick<ModelSummary, 'kind' | 'sampleTime' | 'delays'>,
): void {
  checkTimeDomain(format, model);
  const { sampleTime, delays } = model;
  if (delays && !sampleTime && pade === undefined && !holdsDelays(format)) {
    throw new InputError(
      `${subjectFor(format)} cannot hold the model’s delays. Write Padé approximants in their place, or choose another format.`,
      { remedies: [{ setting: 'pade', value: 'ORDER' }] },
    );
  }
  if (format !== 'c') return;
  const period = step ?? sampleTime;
  if (!(period! > 0 && period! < Infinity)) {
    throw new InputError('A C function steps in discrete time, so it needs a sample time above zero.', {
      remedies: [{ setting: 'step', value: 'T' }],
    });
  }
  if (sampleTime && period !== sampleTime)
    throw new InputError(
      `The model is discrete, so its C function steps by ${sampleTime} s and not by ${step} s.`,
    );
  if (delays && (sampleTime || pade === undefined)) wholeSamples(delays, period!, subjectFor(format));
}
