import { toDense, toSparse } from '../../linalg/sparse.ts';
import { exportedVariables } from '../exported.ts';
import { SAMPLE_TIME } from '../names.ts';
import { MAGIC } from '../numpy/npy.ts';
import { bytesOf, encodeText } from '../source.ts';
import type { ExportRequest, Variable } from '../types.ts';
import { staysSparse } from './text.ts';
import { zipChunks, type ZipEntry } from './zip.ts';

/** The magic string, the version and the header's length. */
const PREAMBLE_BYTES = 10;
const ALIGNMENT = 64;

export function npyChunks(type: string, shape: readonly number[], data: ArrayBufferView): Uint8Array[] {
  const sizes = shape.map((size) => `${size},`).join(' ');
  const fields = `{'descr': '${type}', 'fortran_order': ${shape.length > 1 ? 'True' : 'False'}, 'shape': (${sizes}), }`;
  const length = Math.ceil((PREAMBLE_BYTES + fields.length + 1) / ALIGNMENT) * ALIGNMENT - PREAMBLE_BYTES;
  return [
    Uint8Array.from(`${MAGIC}\x01\x00`, (character) => character.charCodeAt(0)),
    bytesOf(Uint16Array.of(length)),
    encodeText(`${fields.padEnd(length - 1)}\n`),
    bytesOf(data),
  ];
}

/** A large sparse matrix takes the parts of `scipy.sparse.save_npz`, each after its own name. */
function membersOf({ name, matrix }: Variable): ZipEntry[] {
  if (!staysSparse(matrix)) {
    return [
      [
        `${name}.npy`,
        npyChunks('<f8', name === SAMPLE_TIME ? [] : [matrix.rows, matrix.cols], toDense(matrix).data),
      ],
    ];
  }
  const { rows, cols, colStart, rowIndex, values } = toSparse(matrix);
  return [
    [`${name}_format.npy`, npyChunks('|S3', [], encodeText('csc'))],
    [`${name}_shape.npy`, npyChunks('<i4', [2], Int32Array.of(rows, cols))],
    [`${name}_data.npy`, npyChunks('<f8', [values.length], values)],
    [`${name}_indices.npy`, npyChunks('<i4', [rowIndex.length], rowIndex)],
    [`${name}_indptr.npy`, npyChunks('<i4', [colStart.length], colStart)],
  ];
}

export const npzChunks = (request: ExportRequest): Iterable<Uint8Array> =>
  zipChunks(exportedVariables(request).flatMap(membersOf));
