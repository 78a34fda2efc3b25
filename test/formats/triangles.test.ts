import { expect, test } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { expectClose } from '../support/models.ts';
import { noSamples, sample } from '../support/samples.ts';
import { imported, rowsOf } from './support.ts';

const HALVES = { M: '4 0\n1 8', K: '2 -1\n0 2', B: '0\n6', C: '1 3' };
const rayleigh = { alpha: 1, beta: 1 };

test('a single triangle is pointed out, and mirrored only on request, before the damping is formed', async () => {
  const given = await imported(HALVES, { rayleigh });
  expect(given.notes.join()).toContain('M and K hold only one triangle');
  expect(rowsOf(given.model).K.flat()).toEqual([2, -1, 0, 2]);

  const { model, notes } = await imported(HALVES, { rayleigh, mirror: true });
  const { M, D, K } = rowsOf(model);
  expect([M, D, K].map((X) => X.flat().join(' '))).toEqual(['4 1 1 8', '6 0 0 10', '2 -1 -1 2']);
  expect(notes.join()).toContain('M and K hold one triangle, and are mirrored');
});

test('a triangular A is suspect only beside a mass matrix, and a full one is never changed', async () => {
  const parts = { A: '-2 1\n0 -2', B: '0\n6', C: '1 3' };
  expect((await imported(parts)).notes.join()).not.toContain('triangle');
  expect((await imported({ ...parts, E: '2 0\n0 3' })).notes.join()).toContain('A holds only one triangle');

  const { model, notes } = await imported({ ...parts, A: '-2 1\n3 -2' }, { mirror: true });
  expect(rowsOf(model).A.flat()).toEqual([-2, 1, 3, -2]);
  expect(notes.join()).toContain('nothing is mirrored');
});

test.skipIf(noSamples)(
  'a beam that was saved as upper triangles has its true peak once mirrored',
  async () => {
    const beam = await sample('faults/upper-triangle.mat', {
      rayleigh: { alpha: 2, beta: 1e-5 },
      mirror: true,
    });
    expectClose(analyze(beam, ['hinf']).hinf!.value, 4.788e-2, 2e-4);
  },
);
