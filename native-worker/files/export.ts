import { exportChunks } from '../../core/formats/export.ts';
import type { ExportRequest } from '../../core/formats/types.ts';
import { writeAtomically } from './atomic.ts';

export function saveModel(path: string, request: ExportRequest): void {
  writeAtomically(path, exportChunks(request));
}
