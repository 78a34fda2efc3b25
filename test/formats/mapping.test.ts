import { describe, expect, test } from 'vitest';
import { modelFrom, planFrom } from '../../core/formats/mapping.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { fromRows, transpose } from '../../core/linalg/matrix.ts';
import { sparseIdentity } from '../../core/linalg/sparse.ts';
import { firstOrder, summarize } from '../../core/models/kinds.ts';
import { importModel, planImport } from '../../native-worker/files/import.ts';
import { benchmarkPath, noBenchmarks } from '../support/benchmarks.ts';
import { imported, rowsOf } from './support.ts';

// prettier-ignore
const [A, B, C] = [[[-1, 2], [0, -3]], [[1, 0], [1, 1]], [[1, 4]]];

const contents = (variables: Record<string, number[][]>) => ({
  format: 'test',
  items: Object.entries(variables).map(([name, rows]) => ({ name, matrix: fromRows(rows) })),
});

const plan = (variables: Record<string, number[][]>, choices: ImportChoices = {}) =>
  planFrom(contents(variables), choices);

const named = (...names: string[]) => Object.fromEntries(names.map((name, k) => [name, [A, B, C][k % 3]]));

test.each([
  ['a', 'b', 'c'],
  ['sys.A', 'sys.B', 'sys.C'],
  ['rail', 'rail_B', 'rail_C'],
  ['A_c', 'B_c', 'C_c'],
  ['my model-A', 'B', 'C'],
])('%s, %s and %s are A, B and C', (...names) => {
  const { map, problem } = plan(named(...names));
  expect({ map, problem }).toEqual({ map: { A: names[0], B: names[1], C: names[2] }, problem: undefined });
});

test('two models in one file need a choice, and one variable chooses the rest', () => {
  const variables = named('full.A', 'full.B', 'full.C', 'rom.A', 'rom.B', 'rom.C');
  expect(plan(variables).problem).toContain('more than one model');
  expect(plan(variables, { map: { A: 'rom.A' } }).map).toEqual({ A: 'rom.A', B: 'rom.B', C: 'rom.C' });
});

test("the user's map wins, and may leave a role out", () => {
  expect(plan({ A, B, C, E: A, S: B }, { map: { A: 's', E: '' } }).map).toEqual({ A: 'S', B: 'B', C: 'C' });
  expect(plan({ A, B, C }, { map: { A: 'X' } }).problem).toBe(
    'There is no variable X. The variables are A, B, C.',
  );
  expect(plan({ A, B, C }, { map: { Z: 'A' } }).problem).toContain('no matrix Z');
});

test('what only looks like D or E is left out, but a D of the wrong shape is an error', () => {
  for (const extra of [{ D: [[0]] }, { D: [], E: [] }, { d: [[3]] }, { e: [[1, 2, 3]] }, { 'old/E': A }]) {
    const { map, problem } = plan({ A, B, C, ...extra });
    expect({ map, problem }).toEqual({ map: { A: 'A', B: 'B', C: 'C' }, problem: undefined });
  }
  expect(plan({ A, B, C, D: [[1]] }).problem).toContain('D is 1 × 1, but needs 2 columns');
});

test('the sample time comes from Ts or from the user, and is never guessed', () => {
  expect(plan({ A, B, C, Ts: [[0.1]] }).sampleTime).toBe(0.1);
  expect(plan({ A, B, C, Ts: [[0]] }).sampleTime).toBeUndefined();
  expect(plan({ A, B, C, Ts: [[-1]] }).problem).toContain('Give the sample time');
  expect(plan({ A, B, C, Ts: [[-1]] }, { sampleTime: 2 }).sampleTime).toBe(2);
  expect(plan({ A, B, C, dt: [[0.1]] }).sampleTime).toBeUndefined();
  expect(plan({ A, B, C, dt: [[0.1]] }, { map: { Ts: 'dt' } }).sampleTime).toBe(0.1);
});

test('what might be a sample time or a mass matrix is offered', () => {
  expect(plan({ A, B, C }).notes).toEqual([]);
  expect(plan({ A, B, C, dt: [[0.1]] }).notes.join()).toContain('Ts=dt');
  expect(plan({ A, B, C, M: A }).notes.join()).toContain('E=M');
});

test('a Ts that cannot be read does not pass for continuous time', () =>
  expect(imported({ 'model.json': JSON.stringify({ A, B, C, Ts: '0,1' }) })).rejects.toThrow(
    'decimal comma',
  ));

test('flat lists take the shape of their role', async () => {
  const { model } = await imported({ 'model.json': JSON.stringify({ A, B: [1, 2], C: [3, 4], D: 5 }) });
  expect(rowsOf(model)).toEqual({ A, B: [[1], [2]], C: [[3, 4]], D: [[5]] });
});

test('a ragged optional matrix is not dropped in silence', () =>
  expect(imported({ 'model.json': JSON.stringify({ A, B, C, E: [[1, 0], [1]] }) })).rejects.toThrow(
    'E[1] is not a list of 2 entries',
  ));

test('a sparse B too large to keep dense is refused before it is made', () => {
  const items = ['A', 'B', 'C'].map((name) => ({ name, matrix: sparseIdentity(30_000) }));
  expect(() => modelFrom({ format: 'test', items }, {})).toThrow('B, taken as B, is 30,000 × 30,000');
});

describe.skipIf(noBenchmarks)('benchmarks', () => {
  test('MNA_1 has no C, and the message names the option', async () => {
    await expect(importModel([benchmarkPath('MNA_1')], {})).rejects.toThrow(/C .* is missing.*take C = Bᵀ/);
    const { model } = await importModel([benchmarkPath('MNA_1')], { collocated: true });
    expect(summarize(model)).toMatchObject({ order: 578, inputs: 9, outputs: 9 });
    expect(firstOrder(model).C).toEqual(transpose(firstOrder(model).B));
  });

  test("CDplayer's S and R, and g600's D, take no role", async () => {
    expect((await planImport([benchmarkPath('CDplayer')], {})).map).toEqual({ A: 'A', B: 'B', C: 'C' });
    const g600 = await planImport([benchmarkPath('g600')], {});
    expect(g600.problem).toBeUndefined();
    expect(g600.map).toMatchObject({ A: 'A', E: 'E' });
    expect(g600.map).not.toHaveProperty('D');
  });

  test('heat-disc is continuous, with a note, until a sample time is given', async () => {
    const { notes, sampleTime } = await planImport([benchmarkPath('heat-disc')], {});
    expect(sampleTime).toBeUndefined();
    expect(notes.join()).toContain('taken as continuous');
  });
});
