import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parsePastedMatrix } from '../../core/formats/text/paste.ts';
import { fromRows, toRows } from '../../core/linalg/matrix.ts';
import { countNonZeros, isSparse, sparseIdentity, toDense, toSparse } from '../../core/linalg/sparse.ts';
import { editedMatrices } from '../../core/models/patchwork.ts';
import { matrixEdit } from '../../db/model-shapes.ts';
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
import {
  checkCells,
  checkShapes,
  fitted,
  patchesOver,
  sheetsOf,
  sizesOf,
} from '../../renderer/editors/sheets.ts';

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
        const stored = { A: fromRows(start) };
        const [sheet, plain] = edits.reduce(apply, [sheetOf(stored.A), start]);
        const sent = matrixEdit.parse({ kind: 'state-space', matrices: patchesOver(stored, { E: sheet }) });
        expect(sent.matrices.E.patches[0].matrix).toBe('A');
        expect(toRows(toDense(editedMatrices(stored, sent).E))).toEqual(plain);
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

  it.each([
    ['1\t#DIV/0!\t3\n4\t5\t6', '“#DIV/0!”'],
    ['1\t\t3\n4\t5\t6', 'empty'],
    ['[1 pi 3; 4 5 6]', '“pi”'],
    ['[[1, nan, 3], [4, 5, 6]]', '“nan”'],
  ])('takes the paste %j, and marks its bad cell', (text, found) => {
    const faults = [];
    const A = withBlock(
      sheetOf(fromRows([[9]])),
      { row: 1, col: 1 },
      parsePastedMatrix(text, faults),
      faults,
    );
    expect(() => checkCells({ A })).toThrow(`A(2, 3) is ${found}`);
    const mended = withText(A, { row: 1, col: 2 }, '2');
    expect(mended.faults).toEqual([]);
    expect(regionText(mended, { row: 0, col: 0, rows: 3, cols: 4 })).toBe(
      '9\t0\t0\t0\n0\t1\t2\t3\n0\t4\t5\t6',
    );
  });

  it('refuses a paste with bad cells beyond counting', () => {
    expect(() => parsePastedMatrix(`[1 ${'x '.repeat(1001)}]`, [])).toThrow('"x" is not a number');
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

it('refuses an edit that reaches outside its matrix, or names one that is not stored', () => {
  const edit = (patch) => ({
    kind: 'state-space',
    matrices: { A: { rows: 2, cols: 2, patches: [{ row: 0, col: 0, rows: 2, cols: 2, ...patch }] } },
  });
  expect(() => matrixEdit.parse(edit({ row: 1 }))).toThrow('outside its matrix');
  expect(() => editedMatrices({}, edit({ matrix: 'constructor' }))).toThrow('has no matrix constructor');
});
