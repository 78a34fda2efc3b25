import { copyFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../../db/project.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import { scratch } from '../support/projects.ts';

test.each([Project.open, Project.read])('a project of format 1 opens whole', (open) => {
  const path = scratch()('p.ritz');
  copyFileSync(new URL('fixtures/format-1.ritz', import.meta.url), path);
  const project = open(path);
  expect(project.info()).toEqual({ title: 'Format 1', author: 'Ritz', notes: 'Three lags in a row.' });

  const models = project.models.list();
  expect(models).toMatchObject([
    { revision: 1, labels: { name: 'Lag', outputs: [{ name: 'Δx', unit: 'µm' }] } },
    { revision: 2, origin: { denominator: [1, 7, 14, 8] } },
  ]);
  for (const { id, hash } of models) expect(contentHash(project.models.load(id))).toBe(hash);

  // G = 1 / ((s + 1)(s + 2)(s + 3)) has its peak of 1/6 at s = 0, and ‖G‖₂² = 1/120.
  const { analysis, runs } = project.study(models[0].id);
  expect(analysis.h2.value).toBeCloseTo(Math.sqrt(1 / 120), 12);
  expect(analysis.hinf.value).toBeCloseTo(1 / 6, 8);
  expect(analysis.response.omega).toBeInstanceOf(Float64Array);

  expect(runs).toMatchObject([
    { method: 'bt', state: 'finished', errors: { h2: { quality: 'exact' } } },
    { method: 'irka', state: 'finished', result: { status: 'converged' } },
    { method: 'irka', state: 'interrupted' },
  ]);
  const [direct, iterative, interrupted] = runs;
  expect(direct.detail.curves.poles.values).toHaveLength(2);
  expect(iterative.detail.convergence.steps).toHaveLength(iterative.result.iterations);
  expect(project.runs.load(iterative.id).A.rows).toBe(2);
  expect(project.runs.checkpoint(interrupted.id).outcome.model.A.rows).toBe(1);
  expect(project.comparisons.list()).toMatchObject([{ name: 'Order 2', runIds: [direct.id, iterative.id] }]);
  project.close();
});
