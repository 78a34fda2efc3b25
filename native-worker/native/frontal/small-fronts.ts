// Substitution with one real column through a small front. Most fronts are small, and have too little work for a
// call to BLAS, whose threads also contend for a lock at each call.

/** A block of the factors F, of `rows` × `cols`, with the pivots' own entries at `own` in the right-hand side Y. */
export interface Block {
  at: number;
  lead: number;
  rows: number;
  cols: number;
  own: number;
}

export function solveLower(
  F: Float64Array,
  Y: Float64Array,
  { at, lead, cols, own }: Block,
  isUnit: boolean,
): void {
  for (let j = 0; j < cols; j++, at += lead) {
    const y = isUnit ? Y[own + j] : (Y[own + j] /= F[at + j]);
    for (let i = j + 1; i < cols; i++) Y[own + i] -= F[at + i] * y;
  }
}

export function solveLowerTransposed(
  F: Float64Array,
  Y: Float64Array,
  { at, lead, cols, own }: Block,
  isUnit: boolean,
): void {
  for (let j = cols - 1; j >= 0; j--) {
    const column = at + j * lead;
    let y = Y[own + j];
    for (let i = cols - 1; i > j; i--) y -= F[column + i] * Y[own + i];
    Y[own + j] = isUnit ? y : y / F[column + j];
  }
}

export function solveUpper(F: Float64Array, Y: Float64Array, { at, lead, cols, own }: Block): void {
  for (let j = cols - 1; j >= 0; j--) {
    const column = at + j * lead;
    const y = (Y[own + j] /= F[column + j]);
    for (let i = j - 1; i >= 0; i--) Y[own + i] -= F[column + i] * y;
  }
}

export function solveUpperTransposed(F: Float64Array, Y: Float64Array, { at, lead, cols, own }: Block): void {
  for (let j = 0; j < cols; j++, at += lead) {
    let y = Y[own + j];
    for (let i = 0; i < j; i++) y -= F[at + i] * Y[own + i];
    Y[own + j] = y / F[at + j];
  }
}

/** Subtracts the block times the pivots' entries from the rows of Y that are listed from `first` on. */
export function updateRows(
  F: Float64Array,
  Y: Float64Array,
  block: Block,
  list: Int32Array,
  first: number,
): void {
  const { lead, rows, cols } = block;
  let { at, own } = block;
  const end = own + cols;
  for (; own + 4 <= end; own += 4, at += 4 * lead) {
    const y0 = Y[own];
    const y1 = Y[own + 1];
    const y2 = Y[own + 2];
    const y3 = Y[own + 3];
    for (let i = 0, p = at; i < rows; i++, p++)
      Y[list[first + i]] -= F[p] * y0 + F[p + lead] * y1 + F[p + 2 * lead] * y2 + F[p + 3 * lead] * y3;
  }
  for (; own < end; own++, at += lead) {
    const y = Y[own];
    for (let i = 0; i < rows; i++) Y[list[first + i]] -= F[at + i] * y;
  }
}

/** Subtracts the transposed block times the listed rows of Y from the pivots' entries. */
export function updatePivots(
  F: Float64Array,
  Y: Float64Array,
  block: Block,
  list: Int32Array,
  first: number,
): void {
  const { lead, rows, cols } = block;
  let { at, own } = block;
  const end = own + cols;
  for (; own + 4 <= end; own += 4, at += 4 * lead) {
    let y0 = Y[own];
    let y1 = Y[own + 1];
    let y2 = Y[own + 2];
    let y3 = Y[own + 3];
    for (let i = 0, p = at; i < rows; i++, p++) {
      const x = Y[list[first + i]];
      y0 -= F[p] * x;
      y1 -= F[p + lead] * x;
      y2 -= F[p + 2 * lead] * x;
      y3 -= F[p + 3 * lead] * x;
    }
    Y[own] = y0;
    Y[own + 1] = y1;
    Y[own + 2] = y2;
    Y[own + 3] = y3;
  }
  for (; own < end; own++, at += lead) {
    let y = Y[own];
    for (let i = 0; i < rows; i++) y -= F[at + i] * Y[list[first + i]];
    Y[own] = y;
  }
}
