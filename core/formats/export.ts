import { InputError } from '../errors.ts';
import { exportedVariables } from './exported.ts';
import { EXPORT_FORMATS } from './export-formats.ts';
import { matChunks } from './mat/write.ts';
import type { ExportRequest } from './types.ts';

/** The bytes of the exported file, in pieces. */
export function exportChunks(request: ExportRequest): Iterable<Uint8Array> {
  if (request.format !== 'mat')
    throw new InputError(`Cannot write a ${EXPORT_FORMATS[request.format].title}.`);
  return matChunks(exportedVariables(request));
}
