// The reference values were recomputed with SciPy from the formulas of Panzer, Wolf and Lohmann (2013).
import { describe, expect, it } from 'vitest';
import { assess } from '../../core/judge/assess.ts';
import { h2Error, h2Norm } from '../../core/analysis/norms/h2.ts';
import { hinfError, hinfNorm } from '../../core/analysis/norms/hinf.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectClose } from '../support/models.ts';

const run = (model, order, options = {}) =>
  reduce(model, 'dissipative-krylov', { order, constants: 'paper', ...options });
const constant = ({ diagnostics }, name) => diagnostics[1].rows.find(([key]) => key === name)[2];
const expectAll = (pairs) => pairs.forEach(([actual, expected]) => expectClose(actual, expected, 1e-3));

const GRAMIANS = {
  zero: () => ({ gramian: 'zero' }),
  input: () => ({ gramian: 'input' }),
  output: (order) => ({ gramianOrder: order }),
  twice: () => ({}),
  exact: () => ({ gramian: 'exact' }),
};

function expectBounds(model, order, { hinf, ...h2 }) {
  const results = Object.entries(h2).map(([name, value]) => {
    const result = run(model, order, GRAMIANS[name](order));
    expectAll([
      [result.bounds.h2.value, value],
      [result.bounds.hinf.value, hinf],
    ]);
    return result;
  });
  return results[0];
}

describe('the bar of 120 elements', () => {
  const bar = buildExample('bar');
  const full = firstOrder(bar);

  it('has the recomputed constants', () => {
    const result = run(bar, 2, { gramian: 'zero' });
    expectClose(constant(result, 'α*'), 0.12447832, 1e-7);
    expect(constant(result, 'μ')).toBeGreaterThan(-0.06222948);
    expectAll([
      [constant(result, 'μ'), -0.06222948],
      [h2Norm(full).value, 2.63003],
      [constant(result, '‖G‖₂ ≤'), 57.83],
      [hinfNorm(full).value, 10.23715],
      [constant(result, '‖G‖∞ ≤'), 14.13627],
      [result.bounds.h2.value, 768.25],
    ]);
  });

  it.each([
    [
      10,
      [3.478, 0.24093, 0.18088],
      { zero: 187.43, input: 110.26, output: 47.935, twice: 14.732, exact: 0.55768, hinf: 15.214 },
    ],
    [
      20,
      [1.0899, 0.024602, 0.006325],
      { zero: 46.024, input: 5.2937, output: 3.6149, twice: 0.3767, exact: 0.039681, hinf: 3.2249 },
    ],
    [
      30,
      [1, 0.001962, 2.3633e-4],
      { zero: 25.307, input: 0.55641, output: 0.57177, twice: 0.028271, exact: 0.0049464, hinf: 1.7436 },
    ],
  ])('has the recomputed errors and bounds at order %i', (order, [k3, h2, hinf], bounds) => {
    const result = expectBounds(bar, order, bounds);
    expectAll([
      [constant(result, 'k₃'), k3],
      [h2Error(full, result.model).value, h2],
      [hinfError(full, result.model).value, hinf],
    ]);
  });

  it('takes the bound without a Gramian where the paper’s for Z = V is worse', () => {
    const [plain, guessed] = ['zero', 'input'].map((gramian) => run(bar, 2, { gramian }));
    const perResidual = (plain.bounds.h2.value / constant(plain, 'k₃')) ** 2 / constant(plain, 'k₂');
    const [k1, k2, k3] = ['k₁', 'k₂', 'k₃'].map((name) => constant(guessed, name));
    expectAll([
      [k3 * Math.sqrt(k1 + k2 * perResidual), 6806.9],
      [guessed.bounds.h2.value, 768.25],
    ]);
  });

  it('has looser bounds towards either end of the range of α', () => {
    for (const share of [0.1, 0.9])
      expectClose(run(bar, 10, { gramian: 'zero', alpha: share * 0.12447832 }).bounds.h2.value, 419, 2e-3);
  });
});

describe.skipIf(noBenchmarks)('the steel profile', () => {
  const channel = { inputs: [1], outputs: [1] };

  it('has the recomputed bounds with 1,357 states', () => {
    const rail = benchmark('rail_1357', channel);
    const result = expectBounds(rail, 30, {
      zero: 0.14409,
      output: 0.011407,
      twice: 1.9081e-4,
      hinf: 0.01231,
    });
    expectAll([
      [constant(result, 'μ'), -1.796641e-5],
      [constant(result, '‖G‖∞ ≤'), 0.245625],
    ]);
    expectBounds(rail, 60, { zero: 0.014433, output: 1.9458e-5, twice: 4.8869e-6, hinf: 8.5142e-4 });
    expectAll([
      [constant(expectBounds(benchmark('rail_1357'), 70, { zero: 2.0863, hinf: 0.023919 }), 'k₃'), 1.0024],
    ]);
  });

  it('has them with 5,177 states', () => {
    const result = expectBounds(benchmark('rail_5177', channel), 50, {
      zero: 0.32707,
      output: 0.018391,
      twice: 2.8599e-4,
      hinf: 0.010319,
    });
    expectAll([[constant(result, 'μ'), -1.79681e-5]]);
  });
});

describe('a large second-order model', () => {
  const bar = buildExample('bar', { size: 800 });

  it('is balanced from low-rank Gramians as a small one is from dense ones', () => {
    const [large, small] = [bar, buildExample('bar')].map((model) =>
      reduce(model, 'so-bt', { order: 6, variant: 'position-velocity' }),
    );
    expect([large.status, large.preserved]).toEqual(['converged', small.preserved]);
    const [own, dense] = [large, small].map(({ diagnostics }) => diagnostics[0].series[0].y);
    dense.slice(0, 4).forEach((value, k) => expectClose(own[k], value, 5e-3));
  });

  it('has tight bounds for a run of any method', () => {
    const { h2, hinf, bounds } = assess(bar, reduce(bar, 'so-bt', { order: 5 }).model, {
      curves: false,
      bounds: true,
    });
    for (const [error, bound] of [
      [h2, bounds.h2],
      [hinf, bounds.hinf],
    ]) {
      expect(bound.value).toBeGreaterThanOrEqual(error.value);
      expect(bound.value).toBeLessThan(1.01 * error.value);
    }
  });
});
