import { countNonZeros, isSparse } from '../../linalg/sparse.ts';
import { exportedVariables } from '../exported.ts';
import type { ExportRequest, Variable } from '../types.ts';
import { encodeLines, entriesOf, oneLine } from './text.ts';
import { zipChunks } from './zip.ts';

/** The format allows lines of 1024 bytes. */
const LONGEST_TITLE = 200;

function* matrixMarketLines({ name, matrix }: Variable, title: string): Generator<string> {
  yield `%%MatrixMarket matrix ${isSparse(matrix) ? 'coordinate' : 'array'} real general`;
  yield `% ${name} of ${oneLine(title.slice(0, LONGEST_TITLE))}`;
  if (isSparse(matrix)) {
    yield `${matrix.rows} ${matrix.cols} ${countNonZeros(matrix)}`;
    for (const [i, j, value] of entriesOf(matrix)) yield `${i + 1} ${j + 1} ${value}`;
  } else {
    yield `${matrix.rows} ${matrix.cols}`;
    for (const value of matrix.data) yield String(value);
  }
}

/** A zip of A.mtx, B.mtx and so on. */
export const matrixMarketChunks = (request: ExportRequest): Iterable<Uint8Array> =>
  zipChunks(
    exportedVariables(request).map((variable) => [
      `${variable.name}.mtx`,
      encodeLines(matrixMarketLines(variable, request.labels.name)),
    ]),
  );
