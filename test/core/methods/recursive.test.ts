import { describe, expect, it } from 'vitest';
import { denseBalancing } from '../../../core/analysis/gramians/balancing.ts';
import { denseGramians } from '../../../core/analysis/gramians/gramians.ts';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { hinfError } from '../../../core/analysis/norms/hinf.ts';
import { sweep } from '../../../core/analysis/time-varying/gramians.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { inner, outer } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  diagonal,
  norm,
  scaleColumns,
  scaleRows,
  subtract,
  tabulate,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { withDiscreteView } from '../../../core/methods/balancing/recursive/discrete-view.ts';
import {
  gramianStep,
  growingRank,
  hankelStep,
} from '../../../core/methods/balancing/recursive/recursions.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { properPart } from '../../../core/models/proper-part.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { fromSteps } from '../../../core/models/time-varying/sequence.ts';
import { diagnosticStarting } from '../../support/interpolation.ts';
import { expectAllClose, expectClose, forSeeds, randomModel } from '../../support/models.ts';
import { gramianAfter } from '../../support/time-varying.ts';

const toy = stateSpace({
  A: tabulate(8, 8, (i, j) => [-0.2, 0.3, 0.4][j - i + 1] ?? 0),
  B: tabulate(8, 1, () => 1),
  C: tabulate(1, 8, (_, j) => (j + 1) / 8),
  sampleTime: 1,
});

const estimates = (result) => diagnosticStarting(result, 'Estimated').series[0].y;
const gap = (actual, expected) => norm(subtract(actual, expected)) / norm(expected);

function after(steps, recursion, system, rank) {
  const empty = zeros(system.A.rows, 0);
  return withDiscreteView(system, undefined, (view) =>
    range(steps).reduce((last) => recursion(view, last, () => () => rank), { S: empty, R: empty }),
  );
}

describe('the toy', () => {
  it.each([
    ['rlrg', [5.3653894, 0.1548296], 0.00829877],
    ['rlrh', [5.3656689, 0.1571294], 0.00819564],
  ])('has the reference values by %s', (id, values, error) => {
    const result = reduce(toy, id, { order: 2, rank: 2, tol: 1e-12 });
    expect(result.status).toBe('converged');
    expectAllClose(estimates(result), values, 1e-6);
    expectClose(hinfError(toy, result.model).value, error, 1e-5);
  });

  it('has them by balanced truncation', () => {
    expectAllClose(denseBalancing(toy).values.slice(0, 2), [5.3656765, 0.1573928], 1e-6);
    expectClose(hinfError(toy, reduce(toy, 'bt', { order: 2 }).model).value, 0.00819506, 1e-5);
  });

  it('has the reference noise and bound', () => {
    const result = reduce(toy, 'rlrg', { order: 2, rank: 2, tol: 1e-12, bounds: true });
    expectClose(Math.max(...diagnosticStarting(result, 'Noise').series[0].y), 0.182124, 1e-5);
    expectAllClose(diagnosticStarting(result, 'Gramian').rows[0].slice(1), [0.036663, 0.057581], 2e-5);
  });

  it('grows to five columns by the relative rule', () => {
    const { notes } = reduce(toy, 'rlrg', { order: 2, rank: 2, adapt: 'relative', threshold: 0.01 });
    expect(notes[0]).toMatch(/factors of 5 and/);
  });

  it('stops by angles, but by noise only if nothing is cut', () => {
    const status = (options) => reduce(toy, 'rlrh', { order: 2, rank: 2, maxIter: 10, ...options }).status;
    expect([
      status({ stop: 'angles' }),
      status({ stop: 'noise' }),
      status({ stop: 'noise', rank: 8 }),
    ]).toEqual(['converged', 'max-iterations', 'converged']);
  });
});

it('a rank rule never shrinks, and keeps within its limits', () => {
  const values = Float64Array.of(10, 5, 4, 0.01, 0.005, 0.004);
  const rank = (adapt, present, most = 6) =>
    growingRank({ adapt, threshold: 0.006, least: 2, most })(present)(values);
  expect(['fixed', 'absolute', 'relative', 'gap'].map((adapt) => rank(adapt, 2))).toEqual([2, 4, 3, 3]);
  expect([rank('gap', 5), rank('absolute', 2, 3)]).toEqual([5, 3]);
});

describe.each([
  ['rlrg', gramianStep],
  ['rlrh', hankelStep],
])('%s', (id, recursion) => {
  it('falls short of the Gramian by a semidefinite matrix, within every bound', () =>
    forSeeds(3, (seed) => {
      const system = randomModel(seed, { order: 9, inputs: 2, outputs: 3, sampleTime: 1 });
      const { S } = after(12, recursion, system, 3);
      const error = subtract(gramianAfter(fromSteps([system], system), 12), outer(S, S));
      expect(kernel().symmetricEigen(error).values[0]).toBeGreaterThan(-1e-10 * norm(error));
      const { rows } = diagnosticStarting(
        reduce(system, id, { order: 3, rank: 4, bounds: true, maxIter: 5 }),
        'Gramian',
      );
      expect(rows).toHaveLength(6);
      for (const [name, truth, bound] of rows) expect(truth, name).toBeLessThanOrEqual(bound ?? Infinity);
    }));

  it.each([
    ['continuous', undefined],
    ['discrete', 0.1],
  ])('is balanced truncation at full rank, for a %s model with E and D', (_, sampleTime) => {
    const system = randomModel(5, { order: 8, inputs: 2, withE: true, withD: true, sampleTime });
    const result = reduce(system, id, { order: 4, rank: 8, tol: 1e-11 });
    expect([result.status, result.model.sampleTime]).toEqual(['converged', sampleTime]);
    expect(h2Error(reduce(system, 'bt', { order: 4 }).model, result.model).relative).toBeLessThan(1e-7);
  });
});

describe('the Hankel recursion', () => {
  const system = randomModel(9, { order: 9, inputs: 2, outputs: 2, sampleTime: 1 });

  it('keeps RᵀS diagonal, whatever the scaling of the states', () => {
    const scales = range(9).map((k) => 10 ** (k - 4));
    const inverse = scales.map((s) => 1 / s);
    const { A, B, C } = system;
    const scaled = {
      ...system,
      A: scaleColumns(scaleRows(A, scales), inverse),
      B: scaleRows(B, scales),
      C: scaleColumns(C, inverse),
    };
    const [{ S, R, values }, other] = [system, scaled].map((each) => after(7, hankelStep, each, 3));
    expect(gap(inner(R, S), diagonal(values))).toBeLessThan(1e-12);
    expectAllClose([...other.values], [...values], 1e-8);
  });

  it('ends balanced when the rank is the order', () => {
    const result = reduce(toy, 'rlrh', { order: 2, rank: 2, tol: 1e-12 });
    const { R, L } = denseGramians(result.model);
    for (const factor of [R, L])
      expect(gap(outer(factor, factor), diagonal(estimates(result)))).toBeLessThan(1e-8);
  });

  it('maps back to a model with the discrete one’s error', () => {
    const full = randomModel(5, { order: 8, withE: true, withD: true });
    const options = { order: 4, rank: 8, tol: 1e-11 };
    const image = withDiscreteView(full, 2, ({ apply, B, C, D }) =>
      stateSpace({ A: apply(diagonal(range(8).fill(1))), B, C, D, sampleTime: 1 }),
    );
    const { model } = reduce(full, 'rlrh', { ...options, xi: 2, back: 'bilinear' });
    expectClose(
      hinfError(full, model).value,
      hinfError(image, reduce(image, 'bt', { order: 4 }).model).value,
      1e-6,
    );
  });

  it('takes second-order and descriptor models', () => {
    for (const model of [buildExample('bar', { size: 8 }), buildExample('stokes', { size: 4 })]) {
      const [ours, exact] = ['rlrh', 'bt'].map(
        (id) =>
          h2Error(properPart(model).system, properPart(reduce(model, id, { order: 4 }).model).system)
            .relative,
      );
      expect(ours).toBeLessThan(1.05 * exact + 1e-10);
    }
  });

  it('refuses a rank below the order, and ξ for a discrete model', () => {
    expect(() => reduce(toy, 'rlrh', { order: 3, rank: 2 })).toThrow(/at least the order/);
    expect(() => reduce(toy, 'rlrh', { order: 3, xi: 2 })).toThrow(/continuous/);
  });
});

it('the Gramian recursion is the time-varying one on constant matrices', () => {
  const { factor } = sweep(
    fromSteps([toy], { sampleTime: 1, horizon: 15 }),
    'controllability',
    () => () => 2,
  )[15];
  const { S } = after(15, gramianStep, toy, 2);
  expect(gap(outer(S, S), outer(factor, factor))).toBeLessThan(1e-12);
});
