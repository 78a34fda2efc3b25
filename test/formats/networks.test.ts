import { join } from 'node:path';
import { expect, it } from 'vitest';
import { formatEdgeList, parseEdgeList } from '../../core/formats/text/edge-list.ts';
import { combineAny, largestEntry } from '../../core/linalg/sparse.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { forSeeds } from '../support/models.ts';
import { randomNetwork } from '../support/networks.ts';
import { folderWith, imported, rowsOf } from './support.ts';

const PATH = {
  K: [
    [3, -2, 0],
    [-2, 3, -1],
    [0, -1, 1],
  ],
  D: [
    [2.5, -1, 0],
    [-1, 2.5, -0.5],
    [0, -0.5, 1.5],
  ],
  B: [[1], [0], [0]],
  C: [[0, -1, 1]],
};

it.each([
  [{ 'path.txt': '# a path\n1 1 1\n1 2 2\n2 3\ndamping 1 0.5\ninput 1\noutput 3 2:-1\n' }, {}],
  [
    { 'path.csv': 'Source,Target,Weight\n1,1,1\n2,1,2\n2,3,1\n', 'B.txt': '1\n0\n0', 'C.txt': '0 -1 1' },
    { rayleigh: { alpha: 1, beta: 0.5 } },
  ],
  [{ 'path.json': JSON.stringify({ K: PATH.K, D: PATH.D, F: PATH.B, H: PATH.C }) }, { kind: 'network' }],
])('imports %j', async (files, choices) => {
  const { model } = await imported(files, choices);
  expect([model.kind, rowsOf(model)]).toEqual(['network', PATH]);
});

it.each([
  ['1 2\n\n2 x', /net.edges, line 3: "x" is no node/],
  ['0 1', /line 1: "0" is no node: they are numbered 1/],
  ['1 2\n2 3 -1', /line 2: the weight is -1/],
  ['1 2 3 4', /line 1: an edge is two nodes/],
  ['1 2\n2 999999999999', /line 2: there is a node 999999999999, but node 3 is on no edge/],
  ['1 2\ninput 3', /line 2: node 3 is on no edge/],
  ['1 2\n2 3', /D \(damping matrix\).* missing.*has no line "damping α β" or "input NODE"/],
])('explains the fault in %j', async (text, message) => {
  await expect(imported({ 'net.edges': text })).rejects.toThrow(message);
});

it('never drops a mass matrix to read a network', async () => {
  await expect(
    imported({
      'path.json': JSON.stringify({
        ...PATH,
        M: [
          [1, 0],
          [0, 1],
        ],
      }),
    }),
  ).rejects.toThrow(/M is 2 × 2/);
});

it('reads back the list that it writes', () =>
  forSeeds(10, (seed) => {
    const network = randomNetwork(seed, { ground: seed % 2 ? 0.3 : 0 });
    const text = formatEdgeList(network);
    const again = parseEdgeList(text.split('\n'));
    expect(text).toMatch(/^damping 0.6 0.2\n/);
    for (const role of ['K', 'D', 'B', 'C'])
      expect(largestEntry(combineAny(1, again[role], -1, network[role]))).toBeLessThan(1e-13);
  }));

it('imports its structured export as the same network', async () => {
  const [model, path] = [randomNetwork(1), join(folderWith(), 'net.mat')];
  saveModel(path, {
    model,
    form: 'structured',
    format: 'mat',
    labels: { name: 'net', inputs: [], outputs: [] },
  });
  expect((await importModel([path], {})).model).toEqual(model);
});
