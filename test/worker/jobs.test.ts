import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { diagonal, fromRows, transpose } from '../../core/linalg/matrix.ts';
import { summarize } from '../../core/models/kinds.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import { readMat } from '../support/mat.ts';
import { randomModel } from '../support/models.ts';
import { scratch } from '../support/projects.ts';

const compute = startCompute({ threads: 1 });
afterAll(() => compute.close());

const build = (source) => compute.run('build', { source });
const handleOf = (model) => ({ hash: contentHash(model), load: vi.fn(() => model) });
const LAG = { type: 'transfer-function', numerator: [1], denominator: [1, 1] };

describe('build', () => {
  it.each([
    LAG,
    { type: 'zero-pole-gain', zeros: [], poles: [complex(-1)], gain: 1 },
    {
      type: 'matrices',
      kind: 'state-space',
      matrices: { A: diagonal([-1]), B: diagonal([2]), C: diagonal([0.5]) },
    },
  ])('makes 1/(s + 1) from a source of type $type', async (source) => {
    const { model, hash } = await build(source);
    expect(hash).toBe(contentHash(model));
    const { h2 } = await compute.run('analyze', { model: handleOf(model), parts: ['h2'] });
    expect(h2.value).toBeCloseTo(Math.SQRT1_2, 12);
  });

  it('applies choices to an example', async () => {
    const choices = { inputs: [2], collocated: true, sampleTime: 0.5, kind: 'state-space' };
    const { model } = await build({ type: 'example', id: 'rlc-ladder', parameters: { size: 3 }, choices });
    expect(summarize(model)).toMatchObject({ order: 6, inputs: 1, outputs: 2, sampleTime: 0.5 });
    expect(model.C).toEqual(transpose(buildExample('rlc-ladder', { size: 3 }).B));
  });

  it('plans and reads a file that export wrote', async () => {
    const path = scratch()('model.mat');
    const model = randomModel(1, { withE: true, withD: true });
    const labels = { name: 'Model', inputs: [], outputs: [] };
    await compute.run('export', { model: handleOf(model), path, labels, format: 'mat', form: 'first-order' });
    expect(readMat(readFileSync(path)).map(({ name }) => name)).toEqual(['A', 'B', 'C', 'D', 'E']);
    expect((await compute.run('plan', { paths: [path], choices: {} })).map).toMatchObject({ A: 'A', E: 'E' });
    expect((await build({ type: 'files', paths: [path], choices: {} })).hash).toBe(contentHash(model));
  });

  it('rejects bad matrices as bad input', async () => {
    const matrices = { A: fromRows([[NaN]]), B: diagonal([1]), C: diagonal([1]) };
    const failure = await build({ type: 'matrices', kind: 'state-space', matrices }).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toContain('A(1, 1) is NaN');
  });
});

it('derives a sampled model, and simulates it beside its original', async () => {
  const model = handleOf((await build(LAG)).model);
  const derivation = { discretization: { rule: 'zoh', sampleTime: 0.05 } };
  const sampled = await compute.run('derive', { model, derivation });
  expect(sampled.model.A.data[0]).toBeCloseTo(Math.exp(-0.05), 14);
  const simulation = { signal: { shape: 'step' }, input: 0, duration: 2 };
  const responses = await compute.run('simulate', { model, others: [sampled.model], simulation });
  expect(responses).toHaveLength(2);
  for (const { time, values } of responses) expect(values.at(-1)).toBeCloseTo(1 - Math.exp(-time.at(-1)), 6);
});

it('sends a model once, and not at all if it was built there', async () => {
  const built = handleOf((await build({ type: 'example', id: 'fom-2', parameters: {} })).model);
  const foreign = handleOf(randomModel(2));
  for (const model of [built, foreign, built, foreign]) {
    const { model: reduced } = await compute.run('reduce', { model, method: 'bt', options: { order: 3 } });
    const { h2 } = await compute.run('assess', { model, reduced, curves: false });
    expect(h2.relative).toBeGreaterThan(0);
  }
  expect(built.load).toHaveBeenCalledTimes(0);
  expect(foreign.load).toHaveBeenCalledTimes(1);
});

it('carries a model of many chunks both ways', async () => {
  const source = { type: 'example', id: 'convection-diffusion', parameters: { size: 400 } };
  const { model, hash } = await build(source);
  expect(contentHash(model)).toBe(hash);
  const changed = { ...model, sampleTime: 1 };
  const echoed = await compute.run('derive', { model: handleOf(changed), derivation: {} });
  expect(echoed.hash).toBe(contentHash(changed));
});

it('tells of each step in order, and of each part of an analysis', async () => {
  const events = [];
  const control = { onEvent: (event) => events.push(event) };
  const model = handleOf(randomModel(3));
  const { convergence } = await compute.run(
    'reduce',
    { model, method: 'irka', options: { order: 3 } },
    control,
  );
  expect(events[0]).toEqual({ type: 'started' });
  expect(events.some(({ type }) => type === 'progress')).toBe(true);
  expect(events.flatMap(({ step }) => step ?? [])).toEqual(convergence.steps);

  const analysis = await compute.run('analyze', { model, parts: ['h2', 'poles'] }, control);
  expect(Object.assign({}, ...events.map(({ part }) => part))).toMatchObject({
    h2: analysis.h2,
    poles: analysis.poles,
  });
});
