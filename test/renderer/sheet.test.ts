import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromRows, toRows } from '../../core/linalg/matrix.ts';
import { countNonZeros, isSparse, sparseIdentity, toDense, toSparse } from '../../core/linalg/sparse.ts';
import {
  cleared,
  matrixOf,
  regionText,
  resized,
  sheetOf,
  valueAt,
  withBlock,
  withText,
} from '../../renderer/editors/grid/sheet.ts';
import { checkCells, checkShapes, fitted, sheetsOf, sizesOf } from '../../renderer/editors/sheets.ts';

const table = (rows, cols, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => entry(i, j)));

const index = fc.integer({ min: 0, max: 4 });
const length = fc.integer({ min: 1, max: 4 });
const block = fc.tuple(length, length).chain(([rows, cols]) =>
  fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: cols, maxLength: cols }), {
    minLength: rows,
    maxLength: rows,
  }),
);
const edit = fc.record({
  type: fc.constantFrom('dense', 'sparse', 'clear', 'resize'),
  row: index,
  col: index,
  block,
});

/** The same edit on a sheet, and on plain arrays. */
function apply([sheet, plain], { type, row, col, block }) {
  const [rows, cols] = [block.length, block[0].length];
  const old = (i, j) => plain[i]?.[j] ?? 0;
  if (type === 'resize') return [resized(sheet, { rows, cols }), table(rows, cols, old)];
  const written = (i, j) => {
    const value = block[i - row]?.[j - col];
    return value === undefined ? old(i, j) : type === 'clear' ? 0 : value;
  };
  const matrix = type === 'sparse' ? toSparse(fromRows(block)) : fromRows(block);
  return [
    type === 'clear' ? cleared(sheet, { row, col, rows, cols }) : withBlock(sheet, { row, col }, matrix),
    table(Math.max(plain.length, row + rows), Math.max(plain[0].length, col + cols), written),
  ];
}

describe('a sheet', () => {
  it('agrees with plain arrays after any edits', () => {
    fc.assert(
      fc.property(block, fc.array(edit, { maxLength: 8 }), (start, edits) => {
        const [sheet, plain] = edits.reduce(apply, [sheetOf(fromRows(start)), start]);
        expect(toRows(toDense(matrixOf(sheet)))).toEqual(plain);
        expect(table(sheet.rows, sheet.cols, (row, col) => valueAt(sheet, { row, col }))).toEqual(plain);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('edits a sparse matrix of a million states without making it dense', () => {
    const n = 1_000_000;
    const identity = sparseIdentity(n);
    expect(matrixOf(sheetOf(identity))).toBe(identity);
    const sheet = cleared(withText(sheetOf(identity), { row: n - 1, col: 0 }, '2.5'), {
      row: 0,
      col: 0,
      rows: 10,
      cols: n,
    });
    const matrix = matrixOf(sheet);
    expect(isSparse(matrix)).toBe(true);
    expect(countNonZeros(matrix)).toBe(n - 10 + 1);
    expect(valueAt(sheetOf(matrix), { row: n - 1, col: 0 })).toBe(2.5);
  });

  it.each(['abc', 'NaN', 'Inf', '1e999', '2i'])('keeps %s as a fault until it is overwritten', (text) => {
    const A = withText(sheetOf(fromRows([[1, 2]])), { row: 0, col: 1 }, text);
    expect(() => checkCells({ A })).toThrow(`A(1, 2) is “${text}”`);
    expect(withText(A, { row: 0, col: 1 }, '3').faults).toEqual([]);
    expect(resized(A, { rows: 1, cols: 1 }).faults).toEqual([]);
  });

  it('copies every digit', () => {
    const sheet = sheetOf(
      fromRows([
        [1 / 3, 0],
        [-1e-9, 4],
      ]),
    );
    expect(regionText(sheet, { row: 0, col: 0, rows: 2, cols: 2 })).toBe('0.3333333333333333\t0\n-1e-9\t4');
  });
});

it('names a matrix that does not fit, and pads it on request', () => {
  const sheets = sheetsOf({ A: sparseIdentity(3), B: fromRows([[1], [2]]), C: fromRows([[1, 0, 0]]) });
  expect(() => checkShapes('state-space', sheets)).toThrow('B is 2 × 1, but needs 3 rows');
  const padded = fitted('state-space', sheets, sizesOf('state-space', sheets));
  expect(toRows(toDense(matrixOf(padded.B)))).toEqual([[1], [2], [0]]);
  expect(padded.D).toBeUndefined();
});
