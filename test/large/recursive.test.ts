import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { assess } from '../../core/judge/assess.ts';
import { hinfError } from '../../core/analysis/norms/hinf.ts';
import { exactSequence, sweep } from '../../core/analysis/time-varying/gramians.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { orthonormalize } from '../../core/linalg/dense.ts';
import { columns } from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { project } from '../../core/models/algebra.ts';
import { discretize } from '../../core/models/discretize.ts';
import { lift } from '../../core/models/time-varying/lift.ts';
import { multirate } from '../../core/models/time-varying/multirate.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectAllClose, expectClose } from '../support/models.ts';

/** Exactly 3000 steps with ξ = 2, mapped back. */
const PAPER = { xi: 2, back: 'bilinear', maxIter: 300, tol: 1e-300 };

describe.skipIf(noBenchmarks)('the benchmarks', () => {
  it.each([
    ['rlrh', 'build', { order: 10, rank: 10 }, 0.131827],
    ['rlrg', 'build', { order: 10, rank: 30 }, 0.098527],
    ['rlrh', 'CDplayer', { order: 24, rank: 24 }, 4.9163e-7],
    ['rlrh', 'iss', { order: 32, rank: 32 }, 0.0082669],
  ])('%s on %s has the reference error', (id, name, options, error) => {
    const { model } = reduce(benchmark(name), id, { ...PAPER, ...options });
    expectClose(hinfError(benchmark(name), model).relative, error, 0.01);
  });

  // Its error depends on rounding, and on the step at which the recursion is stopped.
  it('rlrg on build does not settle at a rank equal to the order, and is flagged', () => {
    const result = reduce(benchmark('build'), 'rlrg', { ...PAPER, order: 10, rank: 10, tol: 1e-8 });
    expect(result.status).toBe('max-iterations');
    expect(result.notes.join()).toMatch(/higher working rank/);
  });

  it.each([
    ['build', 10, 0.11419],
    ['CDplayer', 24, 8.793e-8],
    ['iss', 32, 0.002039],
  ])('balanced truncation of %s has the reference error', (name, order, error) => {
    expectClose(
      hinfError(benchmark(name), reduce(benchmark(name), 'bt', { order }).model).relative,
      error,
      1e-3,
    );
  });

  it('the multirate CD player has the reference factors and errors', () => {
    const sampled = discretize(benchmark('CDplayer'), { rule: 'zoh', sampleTime: 1e-4 });
    const model = multirate(sampled, { inputPeriods: [2], outputPeriods: [2] });
    const factors = sweep({ ...model, horizon: 2000 }, 'controllability', () => () => 20);
    expect(factors[60].factor.rows).toBe(122);
    expectAllClose(factors[60].values.slice(0, 3), [1.174338, 1.001961, 0.942799], 1e-5);
    expectClose(Math.max(...factors.slice(0, 61).map(({ noise }) => noise)), 7.159e-4, 1e-3);
    expectClose(factors[21].noise, 8.036e-5, 1e-3);
    const lifted = lift(model);
    const dominant = columns(exactSequence(model, 'controllability')[0].factor, 0, 20);
    expectClose(hinfError(lifted, project(lifted, { V: orthonormalize(dominant) })).relative, 2.25e-6, 1e-2);
    const errors = [60, 2000].map((k) =>
      hinfError(lifted, project(lifted, { V: orthonormalize(factors[k].factor) })),
    );
    expectAllClose(
      errors.map(({ relative }) => relative),
      [0.9824, 9.277e-4],
      1e-2,
    );
  });
});

it('low-rank sweeps that keep wandering end as stalled', () => {
  const result = reduce(buildExample('periodic-chain', { period: 4 }), 'ltv-bt', { order: 3, rank: [9] });
  expect(result.status).toBe('stalled');
  expect(result.iterations).toBeLessThan(500);
});

describe('large sparse models', () => {
  it('rlrh matches balanced truncation in few steps', () => {
    const model = buildExample('convection-diffusion', { size: 40 });
    const [ours, exact] = ['rlrh', 'bt'].map((id) => reduce(model, id, { order: 6 }));
    expect(ours.status).toBe('converged');
    expect(ours.iterations).toBeLessThan(10);
    expect(hinfError(exact.model, ours.model).relative).toBeLessThan(1e-7);
  });

  // What the far end of a long chain or rod does never comes back, so a shorter one is a reference.
  it.each([
    ['periodic-chain', 760, { period: 4 }],
    ['moving-torch', 1600, { steps: 30 }],
  ])('%s is reduced and measured as a short one is', (id, size, parameters) => {
    const [large, small] = [size, 70].map((each) => {
      const model = buildExample(id, { ...parameters, size: each });
      const result = reduce(model, 'ltv-bt', { order: 3 });
      expect(result.status).toBe('converged');
      return { ...analyze(model, ['hankel']), ...assess(model, result.model, { curves: false }) };
    });
    expect([large.hankel.quality, small.hankel.quality]).toEqual(['estimate', 'exact']);
    expectClose(large.hankel.values[2], small.hankel.values[2], 1e-5);
    expectAllClose([large.h2.relative, large.hinf.relative], [small.h2.relative, small.hinf.relative], 0.02);
  });
});
