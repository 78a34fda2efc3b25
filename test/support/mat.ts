// MAT files in memory.
import { isVariable } from '../../core/formats/items.ts';
import { readMatFile } from '../../core/formats/mat/read.ts';
import { matChunks } from '../../core/formats/mat/write.ts';
import { bytesSource, concatenate } from '../../core/formats/source.ts';
import type { Variable } from '../../core/formats/types.ts';

/** The real matrices of a file that is already in memory. */
export const readMat = (bytes: Uint8Array): Variable[] =>
  readMatFile(bytesSource('The MAT file', bytes)).filter(isVariable);

export const writeMat = (variables: readonly Variable[]): Uint8Array => concatenate(matChunks(variables));
