import { describe, expect, it } from 'vitest';
import { exportChunks } from '../../core/formats/export.ts';
import { EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
import { toRows } from '../../core/linalg/matrix.ts';
import { summarize } from '../../core/models/kinds.ts';
import { randomSequence } from '../support/time-varying.ts';
import { imported } from './support.ts';

const labels = { name: 'Steps', inputs: [], outputs: [] };
const json = (variables) => ({ 'model.json': JSON.stringify(variables) });
const PLAIN = { A1: [[0.5]], A2: [[0.25]], B: [[1]], C: [[2]], Ts: 0.1 };

describe('a time-varying model', () => {
  it.each(['mat', 'matrix-market', 'npz', 'csv', 'json'])(
    'is the same after export as %s',
    async (format) => {
      for (const model of [randomSequence(1, { steps: 11 }), randomSequence(2, { steps: 1, horizon: 7 })]) {
        const bytes = Buffer.concat([...exportChunks({ model, labels, form: 'first-order', format })]);
        expect((await imported({ [`model.${EXPORT_FORMATS[format].extension}`]: bytes })).model).toEqual(
          model,
        );
      }
    },
  );

  it('is refused by the formats that build a time-invariant one', () => {
    const request = { model: randomSequence(1), labels, form: 'first-order', format: 'matlab' };
    expect(() => exportChunks(request)).toThrow(/lift it first/);
  });

  it('is periodic unless it is given a horizon, and a matrix given once is constant', async () => {
    const { model, notes } = await imported(json(PLAIN));
    expect(summarize(model)).toMatchObject({ kind: 'time-varying', period: 2 });
    expect(notes.join()).toMatch(/A1 to A2.*as the horizon/);
    expect(summarize((await imported(json(PLAIN), { horizon: 9 })).model).horizon).toBe(9);
  });

  it('may count from zero, be collocated, and be samples of a continuous model', async () => {
    const files = json({ A: [[-1]], B0: [[1]], B1: [[3]], Ts: 0.25 });
    const { model } = await imported(files, { collocated: true, sampling: 'euler' });
    expect([model.A, model.B, model.C].map((steps) => steps.flatMap(toRows).flat())).toEqual([
      [0.75],
      [0.5, 1.5],
      [0.5, 1.5],
    ]);
  });

  it('is not guessed where one of several models is chosen', async () => {
    const { model } = await imported(json(PLAIN), { map: { A: 'A1' } });
    expect(model.kind).toBe('state-space');
  });

  it.each([
    [{ A4: [[1]] }, /A4 is not the step after A2/],
    [{ D1: [[1]], D2: [[1]], D3: [[1]] }, /A has 2 steps, but D has 3/],
    [{ A2: [[1, 2]] }, /A2 is 1 × 2/],
    [{ E: [[2]] }, /no E/],
    [{ Ts: 0 }, /give the sample time/],
    [{ Horizon: 2.5 }, /whole number/],
  ])('with %j is refused', async (change, message) => {
    await expect(imported(json({ ...PLAIN, ...change }))).rejects.toThrow(message);
  });
});
