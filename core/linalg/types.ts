// Plain data throughout, so that these values cross threads and processes, and are stored, as they are.

/** Dense and column-major: entry (i, j) is `data[i + j * rows]`. Never changed once handed on. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

/** Compressed sparse columns, with rows ascending in each column and no duplicates. */
export interface SparseMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly colStart: Int32Array;
  readonly rowIndex: Int32Array;
  readonly values: Float64Array;
}

export type AnyMatrix = Matrix | SparseMatrix;

export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A complex matrix as its two real parts. */
export interface ComplexMatrix {
  readonly re: Matrix;
  readonly im: Matrix;
}
