import { parse } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { exportChunks } from '../../core/formats/export.ts';
import type { ExportRequest } from '../../core/formats/types.ts';
import { padeRemark } from '../../core/formats/writers/runnable.ts';
import { fmuLibraries } from '../fmu/libraries.ts';
import { writeAtomically } from './atomic.ts';

/** Returns warnings of what the file lacks. */
export function saveModel(path: string, request: ExportRequest): string[] {
  const { libraries = undefined, missing = [] } = request.format === 'fmu' ? fmuLibraries() : {};
  if (libraries && Object.keys(libraries).length === 0)
    throw new InputError(['No FMU was written.', ...missing].join(' '));
  writeAtomically(path, exportChunks({ ...request, libraries, fileName: path, stem: parse(path).name }));
  return [padeRemark(request) ?? [], missing].flat();
}
