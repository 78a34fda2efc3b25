// Native code trusts a matrix's sizes and indices, so those from a file or from the window are checked first.
type Candidate = Readonly<Record<string, unknown>>;

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function hasOrderedColumns(rows: number, colStart: Int32Array, rowIndex: Int32Array): boolean {
  for (let j = 0; j + 1 < colStart.length; j++) {
    if (colStart[j] > colStart[j + 1] || colStart[j + 1] > rowIndex.length) return false;
    for (let k = colStart[j], above = -1; k < colStart[j + 1]; above = rowIndex[k++]) {
      if (rowIndex[k] <= above || rowIndex[k] >= rows) return false;
    }
  }
  return true;
}

function isSoundSparse(rows: number, cols: number, { colStart, rowIndex, values }: Candidate): boolean {
  return (
    colStart instanceof Int32Array &&
    rowIndex instanceof Int32Array &&
    values instanceof Float64Array &&
    colStart.length === cols + 1 &&
    colStart[0] === 0 &&
    rowIndex.length === values.length &&
    hasOrderedColumns(rows, colStart, rowIndex)
  );
}

export const claimsToBeMatrix = (candidate: Candidate): boolean =>
  'rows' in candidate && ('data' in candidate || 'colStart' in candidate);

/** What is wrong with an object that claims to be a dense or a sparse matrix. Other objects have no flaw. */
export function matrixFlaw(candidate: Candidate): string | undefined {
  if (!claimsToBeMatrix(candidate)) return undefined;
  const { rows, cols, data } = candidate;
  if (!isCount(rows) || !isCount(cols)) return 'a matrix has no valid size';
  if ('data' in candidate && !(data instanceof Float64Array && data.length === rows * cols)) {
    return 'a matrix has not as many entries as its size says';
  }
  if (('colStart' in candidate || 'values' in candidate) && !isSoundSparse(rows, cols, candidate)) {
    return 'a sparse matrix has indices out of order or out of range';
  }
  return undefined;
}
