// The values that Gugercin, Polyuga, Beattie and van der Schaft (2012), Breiten and Unger, and Cheng report, as
// recomputed independently with SciPy.
import { describe, expect, it } from 'vitest';
import { assess } from '../../core/judge/assess.ts';
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { hinfError, hinfNorm } from '../../core/analysis/norms/hinf.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { columns, identity, norm, scale } from '../../core/linalg/matrix.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import {
  descendOnBasis,
  projectionCost,
  projectionGradient,
} from '../../core/methods/structure/passive/projection-descent.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectClose } from '../support/models.ts';

const [chain, ladder] = [buildExample('mass-spring'), buildExample('rlc-ladder')];
const spread = (from, to, order) => geometricSpace(from, to, order).map((value) => complex(value));

const errorOf = (model, result) => h2Error(firstOrder(model), firstOrder(result.model));
const relative = (model, id, options) => errorOf(model, reduce(model, id, options)).relative;
const absolute = (model, id, options) => errorOf(model, reduce(model, id, options)).value;

describe('port-Hamiltonian interpolation', () => {
  it.each([
    [2, 0.815278, 1.0015, 0.936425],
    [6, 0.502786, 0.534525, 0.623887],
    [10, 0.242236, 0.288014, 0.359476],
    [20, 0.046021, 0.0582958, 0.125843],
  ])('of the chain at order %i', (order, h2, hinf, effort) => {
    const result = reduce(chain, 'irka-ph', { shifts: spread(1e-3, 0.1, order) });
    expectClose(errorOf(chain, result).relative, h2, 1e-5);
    expectClose(hinfError(firstOrder(chain), firstOrder(result.model)).relative, hinf, 1e-4);
    expectClose(relative(chain, 'ph-effort-constraint', { order }), effort, 1e-5);
  });

  it('reaches the same model from its own start and from the left half-plane, and has the one-step errors', () => {
    expectClose(relative(chain, 'irka-ph', { order: 20 }), 0.046021, 1e-5);
    const shifts = spread(1e-5, 1e-2, 20).map(({ re }) => complex(-re));
    expectClose(relative(chain, 'irka-ph', { shifts }), 0.046021, 1e-5);
    expectClose(relative(chain, 'ph-interpolation', { shifts: spread(1e-3, 0.1, 2) }), 0.962003, 1e-5);
    expectClose(relative(chain, 'ph-interpolation', { shifts: spread(1e-3, 0.1, 6) }), 0.797832, 1e-5);
    expectClose(hinfNorm(firstOrder(chain)).value, 0.468252, 1e-5);
  });

  it.each([
    [2, 0.260878, 0.311081, 0.308354],
    [4, 0.132501, 0.137351, 0.123301],
    [5, 0.0609835, 0.13616, 0.120083],
    [7, 0.0506804, 0.0642797, 0.0102971],
    [10, 0.00745169, 0.0356238, 0.00780055],
  ])('of the ladder at order %i', (order, h2, effort, truncated) => {
    expectClose(relative(ladder, 'bt', { order }), truncated, 1e-5);
    expectClose(relative(ladder, 'irka-ph', { shifts: spread(1e-2, 10, order) }), h2, 1e-5);
    expectClose(relative(ladder, 'ph-effort-constraint', { order }), effort, 1e-5);
  });
});

describe('spectral factors of the chain', () => {
  // The errors of the paper's table are tested with the manual's commands.
  it('have the Hankel values of each storage matrix, and the bound', () => {
    const [minimal, energy] = ['auto', 'energy'].map((storage) =>
      reduce(chain, 'spectral-factor', { order: 8, storage }),
    );
    expectClose(minimal.bounds.h2.value, 9.946e-3, 1e-4);
    expectClose(minimal.diagnostics[0].series[0].y[19], 8.294e-6, 2e-4);
    expectClose(energy.diagnostics[0].series[0].y[19], 4.373e-2, 2e-4);
  });

  it('give the errors of the other methods, from the state-space form too', () => {
    [1.11e-2, 4.25e-4, 2.74e-5].forEach((error, k) =>
      expectClose(absolute(firstOrder(chain), 'prbt', { order: 8 + 4 * k }), error, 2e-3),
    );
    expectClose(absolute(chain, 'irka-ph', { order: 16, storage: 'minimal' }), 1.426e-5, 5e-4);
    expectClose(absolute(chain, 'irka-ph', { shifts: spread(1e-3, 0.1, 16) }), 3.349e-2, 5e-4);
    const minimal = reduce(chain, 'ph-realization', { tol: 1e-11 });
    expect(minimal.order).toBe(73);
    expectClose(errorOf(chain, minimal).value, 2.16e-7, 5e-3);
    expectClose(hinfError(firstOrder(chain), firstOrder(minimal.model)).value, 7.11e-7, 5e-3);
    expectClose(relative(chain, 'ph-realization', { order: 10 }), 0.25454, 5e-5);
  });

  it('with a feedthrough, and for a gain below one', () => {
    const direct = { ...chain, D: scale(identity(2), 0.5) };
    expectClose(absolute(direct, 'spectral-factor', { order: 8, inner: 'bt' }), 6.087059e-3, 1e-6);
    expectClose(absolute(direct, 'spectral-factor', { order: 8 }), 2.806007e-3, 1e-6);
    expectClose(absolute(direct, 'prbt', { order: 8 }), 6.498798e-3, 1e-6);
    expect(reduce(direct, 'spectral-factor', { order: 8, inner: 'bt' }).notes.join()).toContain(
      'storage matrix is 4.05445.',
    );
    const louder = { ...firstOrder(chain), C: scale(firstOrder(chain).C, 2) };
    const result = reduce(louder, 'spectral-factor', { order: 8, boundedReal: true });
    expectClose(errorOf(louder, result).value, 7.3975e-3, 1e-4);
    expectClose(hinfNorm(result.model).value, 0.93725, 1e-4);
  });

  it('are found for a large sparse model on the part that its inputs reach', () => {
    const long = buildExample('mass-spring', { size: 800 });
    const { model, bounds } = reduce(long, 'spectral-factor', { order: 12, inner: 'bt' });
    const { h2, checks } = assess(long, model, { curves: false });
    expect(h2.value).toBeLessThan(bounds.h2.value);
    expect(h2.relative).toBeLessThan(relative(long, 'ph-effort-constraint', { order: 12 }) / 20);
    expect(checks).toMatchObject([{ property: 'passivity', holds: true }]);
  });
});

describe('optimal projection', () => {
  it.skipIf(noBenchmarks).each([
    [3, 0.71705, 0.7153],
    [6, 0.29047, 0.2486],
    [9, 0.22171, 0.2061],
    [12, 0.16502, 0.1399],
    [15, 0.16442, 0.1164],
  ])('has its starts on the building at order %i', (order, truncated, iterated) => {
    expectClose(relative(benchmark('build'), 'bt', { order }), truncated, 5e-5);
    expectClose(
      relative(benchmark('build'), 'isrk', { order, start: 'balanced', update: 'fixed-point' }),
      iterated,
      5e-4,
    );
  });

  it.each([
    ['gradient', 6.57623e-2],
    ['cayley', 6.572338e-2],
  ])('takes the fixed steps of %s on the chain', (algorithm, cost) => {
    const structure = { system: firstOrder(chain), X: chain.Q, describe: (model) => ({ model }) };
    const V = columns(identity(100), 0, 4);
    expectClose(projectionCost(structure, V), 9.801407e-2, 1e-6);
    expectClose(norm(projectionGradient(structure, V)), 0.102062, 1e-6);
    const context = { elapsed: () => 0, step() {} };
    const outcome = descendOnBasis(
      structure,
      { algorithm, step: 0.21, tol: 1e-9, maxIter: 20 },
      context,
      () => V,
    );
    expectClose(errorOf(chain, outcome).value ** 2, cost, 1e-6);
  });

  it('improves on IRKA-PH for the chain of 1,000 masses', () => {
    const long = buildExample('mass-spring', { size: 1000 });
    const options = {
      start: 'iterated',
      shifts: spread(1e-3, 0.1, 10),
      algorithm: 'gradient',
      step: 0.21,
      maxIter: 100,
      fullModel: true,
    };
    expectClose(relative(long, 'spop', options), 0.162505, 1e-4);
  });
});
