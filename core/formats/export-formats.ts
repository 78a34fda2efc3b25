import { InputError } from '../errors.ts';
import type { ModelSummary } from '../models/model.ts';
import type { ExportFormat } from './types.ts';

export interface ExportFormatInfo {
  readonly title: string;
  /** Without the dot. */
  readonly extension: string;
  /** Other extensions that mean this format. */
  readonly aliases?: readonly string[];
}

export const EXPORT_FORMATS: Readonly<Record<ExportFormat, ExportFormatInfo>> = {
  mat: { title: 'MAT file', extension: 'mat' },
  'matrix-market': { title: 'Matrix Market files in a zip', extension: 'zip' },
  npz: { title: 'NumPy archive', extension: 'npz' },
  csv: { title: 'CSV table', extension: 'csv' },
  json: { title: 'JSON', extension: 'json' },
  matlab: { title: 'MATLAB or Octave script', extension: 'm' },
  python: { title: 'python-control script', extension: 'py' },
  spice: { title: 'SPICE subcircuit', extension: 'cir', aliases: ['sp', 'spice', 'sub', 'subckt', 'lib'] },
};

/** The format that a file's extension asks for. */
export function exportFormatOf(path: string): ExportFormat {
  const wanted = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  const formats = Object.entries(EXPORT_FORMATS) as [ExportFormat, ExportFormatInfo][];
  const found = formats.find(([, { extension, aliases = [] }]) => [extension, ...aliases].includes(wanted));
  if (found) return found[0];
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

export const holdsMatrices = (format: ExportFormat): boolean => DATA_FORMATS.includes(format);

export function checkHoldsMatrices(format: ExportFormat): void {
  if (!holdsMatrices(format))
    throw new InputError(
      `A ${EXPORT_FORMATS[format].title} holds only a model. Export these matrices in a data format, such as MAT.`,
    );
}

/** A reduced model keeps its sample time and its steps, so this can be asked before it is computed. */
export function checkTimeDomain(
  format: ExportFormat,
  { kind, sampleTime }: Pick<ModelSummary, 'kind' | 'sampleTime'>,
): void {
  if (kind === 'time-varying' && ['matlab', 'python', 'spice'].includes(format)) {
    throw new InputError(
      `A ${EXPORT_FORMATS[format].title} holds a time-invariant model. Export this one in a data format, such as MAT, or lift it first if it is periodic.`,
    );
  }
  if (format === 'spice' && sampleTime !== undefined) {
    throw new InputError(
      'A SPICE subcircuit runs in continuous time, and this model is discrete. Export it in another format.',
    );
  }
}
