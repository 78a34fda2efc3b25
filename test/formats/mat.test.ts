import { describe, expect, test } from 'vitest';
import { matBuilder } from '../support/mat-files.ts';
import { imported, matricesIn } from './support.ts';

const read = (bytes: Uint8Array) => matricesIn({ 'model.mat': bytes });

describe.each([
  ['little-endian', matBuilder(true)],
  ['big-endian', matBuilder(false)],
])('%s', (_, mat) => {
  test('dense and sparse, compressed or not', async () => {
    const unsorted = mat.sparse('S', [2, 2], [1, 0, 0, 0], [0, 2, 3], [7, 8, 9, 99]);
    const variables = [
      mat.compressed(mat.dense('A', [2, 2], [1, 2, 3, -0.1])),
      unsorted,
      mat.array(6, [1, 2], 'I', mat.list(5, [-5, 70000])),
    ];
    // prettier-ignore
    expect(await read(mat.file(...variables))).toEqual({ A: [[1, 3], [2, -0.1]], S: [[8, 9], [7, 0]], I: [[-5, 70000]] });
  });
});

const mat = matBuilder();

test("MATLAB's logical sparse matrices, whose bytes are marked as doubles", async () => {
  const variable = mat.array(
    0x205,
    [2, 1],
    'L',
    mat.list(5, [0, 1]),
    mat.list(5, [0, 2]),
    mat.element(9, Buffer.of(1, 1)),
  );
  expect(await read(mat.file(variable))).toEqual({ L: [[1], [1]] });
});

test.each([
  ['ss', 'dssdata(sys)'],
  ['sparss', 'sparssdata(sys)'],
])('a saved %s object says how to export its matrices', async (className, advice) => {
  const file = mat.file(
    mat.opaque('sys', className),
    mat.dense('', [1, 1], [0]),
    mat.dense('gain', [1, 1], [2]),
  );
  await expect(imported({ 'model.mat': file })).rejects.toThrow(advice);
});

test('an object or a complex variable stands in the way only if it has a role', async () => {
  const model = ['A', 'B', 'C'].map((name) => mat.dense(name, [1, 1], [-1]));
  const beside = (variable: Buffer) => imported({ 'model.mat': mat.file(...model, variable) });
  await expect(beside(mat.opaque('E', 'gpuArray'))).rejects.toThrow('E is a saved gpuArray object');
  expect((await beside(mat.array(0x806, [1, 1], 'e'))).notes).toContain('Not used: e.');
});

const whole = mat.file(mat.compressed(mat.dense('A', [1, 3], [1, 2, 3])));
const nested = Array.from({ length: 20 }).reduce(
  (inner) => mat.struct('s', 's', inner),
  mat.dense('', [1, 1], [1]),
);

test.each([
  ['is cut short', whole.subarray(0, -5), 'promises more than the file holds'],
  ['has a changed byte', Buffer.concat([whole.subarray(0, -1), Buffer.of(whole.at(-1)! ^ 1)]), 'checksum'],
  ['has too few numbers', mat.file(mat.dense('A', [20000, 20000], [1])), 'it has 1 of its 400000000 entries'],
  ['is too large', mat.file(mat.dense('A', [2e9, 2e9], [1])), 'above the limit of 20,000,000 rows'],
  [
    'has a row out of range',
    mat.file(mat.sparse('A', [2, 1], [2], [0, 1], [1])),
    'entry 1 lies outside the matrix',
  ],
  ['has falling pointers', mat.file(mat.sparse('A', [2, 2], [0], [0, 2, 1], [1])), 'pointers do not match'],
  ['is nested too deeply', mat.file(nested), 'nested deeper than the limit of 16'],
])('a file that %s is refused', (_, bytes, cause) => expect(read(bytes)).rejects.toThrow(cause));
