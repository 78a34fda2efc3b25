import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
import type { Matrix } from '../../core/linalg/types.ts';
import { toRows } from '../../core/linalg/matrix.ts';
import { forEachEntry, fromTriplets, sparseIdentity, combineAny } from '../../core/linalg/sparse.ts';
import { buildModel } from '../../core/models/kinds.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { folderWith, matricesIn } from './support.ts';

/** Adding zero turns −0, which text does not keep, into 0. */
const value = fc
  .oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -3, max: 9 }))
  .map((x) => x + 0);

const matrix = (rows: number, cols: number) =>
  fc
    .array(value, { minLength: rows * cols, maxLength: rows * cols })
    .map((data) => ({ rows, cols, data: Float64Array.from(data) }));

const size = fc.integer({ min: 1, max: 4 });
const sampleTime = fc.option(fc.double({ min: 1e-9, max: 10, noNaN: true }), { nil: undefined });

const denseModel = fc
  .tuple(size, size, size)
  .chain(([n, m, p]) => fc.record({ A: matrix(n, n), B: matrix(n, m), C: matrix(p, n), D: matrix(p, m) }));

const sparseModel = fc.constantFrom(40, 520).chain((n) => {
  const indices = fc.array(fc.nat(n - 1), { minLength: 5, maxLength: 5 });
  const sparse = (rows: number, cols: number) =>
    fc.tuple(indices, indices).map(([I, J]) =>
      fromTriplets(
        rows,
        cols,
        I.map((i) => i % rows),
        J.map((j) => j % cols),
        [0.1, 1 / 3, -7e-30, 1, 2],
      ),
    );
  const E = sparse(n, n).map((S) => combineAny(9, sparseIdentity(n), 1, S));
  return fc.record({ A: sparse(n, n), B: sparse(n, 2), C: sparse(1, n), E });
});

const word = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string(),
  fc.constantFrom('A', '1', '1,5', '1;2', 'B = [1]', '%%MatrixMarket matrix', '*CLOAD'),
);
const signals = fc.array(fc.record({ name: word, unit: word }), { maxLength: 3 });
const labels = fc.record({ name: word, inputs: signals, outputs: signals });

test.each(['mat', 'matrix-market', 'npz', 'csv', 'json'] as const)(
  '%s gives back every bit',
  async (format) => {
    const path = join(folderWith(), `model.${EXPORT_FORMATS[format].extension}`);
    for (const [models, numRuns] of [
      [denseModel, 40],
      [sparseModel, 3],
    ] as const) {
      const property = fc.asyncProperty(models, sampleTime, labels, async (matrices, Ts, labels) => {
        const model = buildModel('state-space', matrices, Ts);
        saveModel(path, { model, labels, format, form: 'first-order' });
        expect((await importModel([path], {})).model).toEqual(model);
      });
      await fc.assert(property, { seed: 7, numRuns });
    }
  },
);

const rowsAs = (M: Matrix, separator: string, end: string = '\n') =>
  toRows(M)
    .map((row) => row.join(separator))
    .join(end);

function boeing(M: Matrix) {
  const [pointers, rows, values] = [new Array(M.cols + 1).fill(1), [] as string[], [] as string[]];
  forEachEntry(M, (i, j, entry) => {
    pointers.fill(rows.push(String(i + 1)) + 1, j + 1);
    values.push(entry.toExponential(16).replace('e', 'D').padStart(24));
  });
  return [
    'title',
    '0 0 0 0',
    `RUA ${M.rows} ${M.cols} ${rows.length} 0`,
    '(I3) (20I1) (20D24.16)',
    ...pointers,
    rows.join(''),
    values.join(''),
  ].join('\n');
}

/** The formats that Ritz reads and does not write. */
const SPELLINGS = {
  'Harwell-Boeing': boeing,
  'Octave text': (M: Matrix) =>
    `# name: X\n# type: matrix\n# rows: ${M.rows}\n# columns: ${M.cols}\n${rowsAs(M, ' ')}`,
  Abaqus: (M: Matrix) =>
    toRows(M)
      .flatMap((row, i) => row.map((entry, j) => `${i + 1},1, ${j + 1},1, ${entry}`))
      .join('\n'),
  'decimal commas': (M: Matrix) => `sep=;\n${rowsAs(M, ';').replaceAll('.', ',')}`,
  TSV: (M: Matrix) => rowsAs(M, '\t', '\r\n'),
  'MATLAB syntax': (M: Matrix) => `X = [${rowsAs(M, ' ', '; ')}];`,
};

test.each(Object.entries(SPELLINGS))('%s gives back every bit', async (format, spell) => {
  // To Abaqus, a huge diagonal entry is a constraint.
  const matrices = size
    .chain((n) => matrix(n, n))
    .filter((M) => format !== 'Abaqus' || toRows(M).every((row, i) => row[i] < 1e35));
  const property = fc.asyncProperty(matrices, async (M) => {
    expect(await matricesIn({ [format === 'Abaqus' ? 'X.mtx' : 'X.txt']: spell(M) })).toEqual({
      X: toRows(M),
    });
  });
  await fc.assert(property, { seed: 7, numRuns: 40 });
});
