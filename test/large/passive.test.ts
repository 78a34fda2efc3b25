// The values that Gugercin, Polyuga, Beattie and van der Schaft (2012), Breiten and Unger, and Cheng report, as
// recomputed independently with SciPy.
import { describe, expect, it } from 'vitest';
import { assess } from '../../core/judge/assess.ts';
import { h2Error } from '../../core/analysis/h2.ts';
import { hinfError, hinfNorm } from '../../core/analysis/hinf.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { columns, identity, norm, scale } from '../../core/linalg/matrix.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import {
  descendOnBasis,
  projectionCost,
  projectionGradient,
} from '../../core/methods/passive/projection-descent.ts';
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
  });

  it.each([
    [2, 0.260878, 0.311081],
    [4, 0.132501, 0.137351],
    [5, 0.0609835, 0.13616],
    [7, 0.0506804, 0.0642797],
    [10, 0.00745169, 0.0356238],
  ])('of the ladder at order %i', (order, h2, effort) => {
    expectClose(relative(ladder, 'irka-ph', { shifts: spread(1e-2, 10, order) }), h2, 1e-5);
    expectClose(relative(ladder, 'ph-effort-constraint', { order }), effort, 1e-5);
  });
});

describe('spectral factors of the chain', () => {
  it.each([
    [8, 'auto', 4.281e-3, 7.4368e-3],
    [12, 'auto', 2.0365e-4, 3.2434e-4],
    [16, 'auto', 1.2156e-5, 1.9704e-5],
    [4, 'auto', 5.866e-2, 1.0214e-1],
    [4, 'energy', 1.4073e-1, 3.8903e-1],
    [8, 'energy', 5.5687e-2, 2.1645e-1],
  ])('at order %i with the storage %s', (order, storage, error, ofFactor) => {
    const result = reduce(chain, 'spectral-factor', { order, storage });
    expectClose(errorOf(chain, result).value, error, 1e-4);
    expectClose(Number(/([\d.e-]+)\.$/.exec(result.bounds.h2.note)[1]), ofFactor, 1e-4);
    if (order === 8 && storage === 'auto') expectClose(result.bounds.h2.value, 9.946e-3, 1e-4);
    expectClose(result.diagnostics[0].series[0].y[19], storage === 'auto' ? 8.294e-6 : 4.373e-2, 2e-4);
  });

  it('give the errors of the other methods, from the state-space form too', () => {
    [1.11e-2, 4.25e-4, 2.74e-5].forEach((error, k) =>
      expectClose(absolute(firstOrder(chain), 'prbt', { order: 8 + 4 * k }), error, 2e-3),
    );
    expectClose(absolute(chain, 'irka-ph', { order: 16, storage: 'minimal' }), 1.426e-5, 5e-4);
    const minimal = reduce(chain, 'ph-realization', { tol: 1e-11 });
    expect(minimal.order).toBe(73);
    expectClose(errorOf(chain, minimal).value, 2.16e-7, 5e-3);
    expectClose(relative(chain, 'ph-realization', { order: 10 }), 0.25454, 5e-5);
  });

  it('with a feedthrough, and for a gain below one', () => {
    const direct = { ...chain, D: scale(identity(2), 0.5) };
    expectClose(absolute(direct, 'spectral-factor', { order: 8, inner: 'bt' }), 6.087059e-3, 1e-6);
    expectClose(absolute(direct, 'spectral-factor', { order: 8 }), 2.806007e-3, 1e-6);
    expectClose(absolute(direct, 'prbt', { order: 8 }), 6.498798e-3, 1e-6);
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
    [3, 0.61233],
    [6, 0.24596],
    [9, 0.17576],
    [12, 0.13094],
    [15, 0.09704],
  ])('of the building at order %i', (order, error) => {
    const result = reduce(benchmark('build'), 'spop', { order });
    expect(result.status).toBe('converged');
    expectClose(errorOf(benchmark('build'), result).relative, error, 5e-5);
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
