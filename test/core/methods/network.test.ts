// Reference values were computed independently, with SciPy and, for γ, CVXOPT.
import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { h2Error, h2Scale } from '../../../core/analysis/norms/h2.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { at, diagonal, identity, scale, tabulate, toRows } from '../../../core/linalg/matrix.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { combineAny, toDense } from '../../../core/linalg/sparse.ts';
import { realize } from '../../../core/methods/structure/network/realization.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { buildModel, firstOrder, matricesOf } from '../../../core/models/kinds.ts';
import { secondOrderOf } from '../../../core/models/network/kind.ts';
import { stiffnessOf } from '../../../core/models/network/structure.ts';
import { secondOrder } from '../../../core/models/second-order.ts';
import { expectAllClose, expectClose, forSeeds, relativeGap, transferValue } from '../../support/models.ts';
import { fourNodes, randomNetwork, watchedTree } from '../../support/networks.ts';
import { h2ByQuadrature } from '../../support/structures.ts';

const run = (model, options) => reduce(model, 'network-h2', { sdp: 'never', ...options });
const errorOf = (model, options) => h2Error(firstOrder(model), firstOrder(run(model, options).model)).value;
const programOf = ({ diagnostics }) =>
  Object.fromEntries(diagnostics.find(({ title }) => title === 'Semidefinite program').rows);
const gammaOf = (model, options) => programOf(run(model, { sdp: 'always', ...options }))['Objective γ'];
const spectrum = ({ K }) => kernel().symmetricEigen(toDense(K)).values;

const PLAIN = [{ basis: 'nodes', refit: false }, { basis: 'nodes' }, { basis: 'gramian', refit: false }];

function expectSameResponse(first, second) {
  const [ours, theirs] = [first, second].map((model) =>
    transferValue(firstOrder(model), { re: 0.2, im: 1.1 }),
  );
  expect(relativeGap(ours, theirs)).toBeLessThan(1e-10);
}

/** The floating motion cancels, and what is left is less than half of the elastic response. */
function expectTrueError(model, reduced) {
  const { value, relative } = assess(model, reduced, { curves: false }).h2;
  expectClose(value, h2ByQuadrature(model, reduced, 1e-4, 1e3, 1000), 1e-2);
  expect(relative).toBeLessThan(0.5);
}

function expectNetwork(model, ground) {
  expect(model.kind).toBe('network');
  toRows(model.K).forEach((row, i) => {
    expect(Math.max(...row.toSpliced(i, 1))).toBeLessThanOrEqual(0);
    expect(row.reduce((a, b) => a + b)).toBeCloseTo(ground, 10);
  });
}

describe('reference values', () => {
  it.each([
    [1, 1.352028, [0.950805, 0.795309, 1.204556]],
    [2, 1.35175, [1.001477, 0.412498, 0.781248]],
    [3, 1.288514, [0.93311, 0.268209, 0.063063]],
  ])('Example 1 at order %i', (order, gamma, errors) => {
    const model = fourNodes();
    const program = programOf(reduce(model, 'network-h2', { order }));
    expectClose(program['Objective γ'], gamma, 1e-6);
    expect(program['Relative duality gap']).toBeLessThan(1e-7);
    expectAllClose(
      PLAIN.map((options) => errorOf(model, { order, ...options })),
      errors,
      1e-5,
    );
  });

  it('refutes the paper’s bound: the literal basis errs by more than γ, √γ and the norm', () => {
    const result = run(fourNodes(), { order: 1, basis: 'literal', refit: false, sdp: 'auto', margin: 1e-8 });
    expectClose(programOf(result)['True H₂ error of the result'], 1.791837, 1e-5);
    expect(result.warnings.join()).toMatch(/distorts/);
  });

  it('returns the literal model, which has no proportional damping, as second-order', () => {
    const result = run(fourNodes(), { order: 2, basis: 'literal', sdp: 'auto' });
    expect([result.model.kind, result.stable]).toEqual(['second-order', true]);
    expect(result.notes.join()).toMatch(/not of the form αI \+ βK/);
  });

  it('γ of twelve nodes', () => expectClose(gammaOf(watchedTree(12), { order: 4 }), 0.35555, 1e-5));

  const [small, large] = [watchedTree(12), watchedTree(100)];
  it.each([
    [12, 4, small, [0.266394, 0.105547, 0.081441]],
    [100, 4, large, [0.283464, 0.093558, 0.121998]],
    [100, 8, large, [0.177555, 0.047166, 0.010945]],
  ])('a tree of %i nodes at order %i', (_, order, model, errors) => {
    expectAllClose(
      PLAIN.map((options) => errorOf(model, { order, ...options })),
      errors,
      5e-5,
    );
  });

  it('a semistable tree', () => {
    const model = buildExample('tree-network', { size: 12, ground: 0 });
    const result = run(model, { order: 4, basis: 'gramian', refit: false });
    expectNetwork(result.model, 0);
    expectClose(assess(model, result.model, { curves: false }).h2.value, 0.00515808, 1e-6);
  });
});

describe('reconstruction', () => {
  const EXAMPLE_2 = [7, 4.5616, 2, 0.4384];
  const SECTION_4 = [9.5631, 7.727, 5.1027, 4.1776];
  function rebuilt(values, layout = {}) {
    const [I, B] = [identity(4), tabulate(4, 1, () => 1)];
    const reduced = secondOrder({ M: I, D: I, K: diagonal(values), B, C: I });
    const { model } = realize(reduced, false, { graph: 'complete', seed: 0, ...layout });
    expectNetwork(model, values[3]);
    expectSameResponse(model, reduced);
    return model.K;
  }

  it('gives Example 2’s complete graph', () => {
    const K = rebuilt(EXAMPLE_2);
    expectAllClose(
      range(4).map((i) => at(K, i, i)),
      [4.536533, 4.536533, 3.317333, 1.6096],
      1e-6,
    );
  });

  it('gives the paper’s (20) from its T', () => {
    const transform = [-0.8235, 0, 0.2682, 0.1481, 0.7071, -0.4776, 0.5273, 0, 0.687];
    const printed = [3, -1, -1.5614, 0, -1, 5, -1, -2.5615, -1.5614, -1, 3, 0, 0, -2.5615, 0, 3];
    rebuilt(EXAMPLE_2, { transform }).data.forEach((entry, k) =>
      expect(Math.abs(entry - printed[k])).toBeLessThan(1e-3),
    );
  });

  it('refuses the T of the paper’s (25), and one that is not orthogonal', () => {
    const transform = [-0.809, 0.309, 0, 0.309, 0, -0.809, 0, -0.809, 0.309];
    expect(() => rebuilt(SECTION_4, { transform })).toThrow(/edge 1–3 would have the weight −0\.45[78]/);
    expect(() => rebuilt(SECTION_4, { transform: transform.with(0, 1) })).toThrow(/TTᵀ/);
  });

  it.each([
    [EXAMPLE_2, [0, 3]],
    [SECTION_4, [0, 1]],
  ])('leaves out the paper’s edges for %j', (values, pair) => {
    const K = rebuilt(values, { missing: [pair, [2, 3]] });
    expect([at(K, ...pair), at(K, 2, 3)]).toEqual([0, 0]);
  });

  it('names a pattern that the spectrum rules out', () => {
    expect(() => rebuilt([3, 3, 3, 1], { missing: [[0, 1]] })).toThrow(/No network without the edge 1–2/);
  });
});

describe('guarantees', () => {
  it('keeps definiteness, the damping law, and the response through every graph', () =>
    forSeeds(5, (seed) => {
      const model = randomNetwork(seed, { nodes: 9 });
      const [plain, complete, chain] = ['none', 'complete', 'chain'].map((graph) =>
        run(model, { order: 5, graph }),
      );
      const values = spectrum(plain.model);
      expect(values[0]).toBeGreaterThan(0);
      expectNetwork(complete.model, values[0]);
      for (const { model: own, stable } of [plain, complete, chain]) {
        expect(stable).toBe(true);
        expectAllClose(spectrum(own), [...values], 1e-10);
        const law = combineAny(0.6, identity(5), 0.2, own.K);
        toDense(combineAny(1, law, -1, own.D)).data.forEach((gap) => expect(gap).toBeCloseTo(0, 10));
        expectSameResponse(own, plain.model);
        expect(buildModel(own.kind, matricesOf(own)).kind).toBe(own.kind);
      }
      toRows(chain.model.K).forEach((row, i) =>
        row.slice(i + 1).forEach((entry, k) => expect(Math.sign(entry)).toBe(k === 0 ? -1 : 0)),
      );
    }));

  it('never loses by refitting, and takes the better basis', () =>
    forSeeds(5, (seed) => {
      const model = randomNetwork(seed, { nodes: 8 });
      const refitted = ['nodes', 'gramian'].map((basis) => {
        const error = errorOf(model, { order: 3, basis });
        expect(error).toBeLessThanOrEqual(errorOf(model, { order: 3, basis, refit: false }));
        return error;
      });
      expectClose(errorOf(model, { order: 3 }), Math.min(...refitted), 1e-10);
    }));

  it('is exact where the retained nodes are all that the inputs reach', () => {
    const K = stiffnessOf(4, [
      [1, 1, 1],
      [1, 3, 2],
      [0, 0, 1],
      [0, 2, 1],
    ]);
    const model = buildModel('network', {
      K,
      D: K,
      B: tabulate(4, 1, (i) => Number(i === 3)),
      C: identity(4),
    });
    expect(errorOf(model, { nodes: [4, 2] })).toBeLessThan(1e-12);
    expect(errorOf(model, { order: 3 })).toBeLessThan(1e-10);
  });

  it('has a γ between zero and the squared norm, which falls with the order', () =>
    forSeeds(2, (seed) => {
      const model = randomNetwork(seed, { nodes: 5 });
      const values = [
        h2Scale(firstOrder(model)) ** 2,
        ...[1, 2, 4].map((order) => gammaOf(model, { order, margin: 0 })),
        0,
      ];
      values.slice(1).forEach((value, k) => expect(value).toBeLessThanOrEqual(values[k] * (1 + 1e-6)));
    }));

  it('does not depend on the units', () => {
    const { K, D, B, C } = fourNodes();
    const model = buildModel('network', {
      K: scale(K, 1e8),
      D: scale(D, 1e4),
      B: scale(B, 1e3),
      C: scale(C, 1e-5),
    });
    expectClose(gammaOf(model, { order: 2 }) * 1e16, 1.35175, 1e-6);
    expectClose(errorOf(model, { order: 2, basis: 'nodes' }) * 1e8, 0.412498, 1e-5);
  });

  it('keeps the motion of several floating parts', () => {
    const edges = [
      [0, 1, 1],
      [1, 2, 3],
      [3, 4, 2],
      [4, 5, 1],
    ];
    const { B, C } = randomNetwork(1, { nodes: 7 });
    const model = buildModel('network', { K: stiffnessOf(7, edges), D: identity(7), B, C });
    const result = run(model, { order: 6 });
    expectNetwork(result.model, 0);
    expectTrueError(model, result.model);
    expect(() => run(model, { order: 3 })).toThrow(/at least 4/);
  });

  it('does not let rounding make a lightly damped, floating network look stable', () => {
    const model = buildExample('tree-network', { size: 14, alpha: 0.001, ground: 0 });
    for (const order of [3, 4, 5, 6, 8]) {
      const result = run(model, { order });
      expect(result.stable).toBe(false);
      expectTrueError(model, result.model);
    }
  });

  it('makes a network of a second-order model with Rayleigh damping', () => {
    const bar = buildExample('bar', { size: 8 });
    const { model } = run(bar, { order: 6, sdp: 'auto' });
    expect(model.kind).toBe('network');
    expect(h2Error(firstOrder(bar), firstOrder(model)).relative).toBeLessThan(0.05);
  });
});

it.each(['irka', 'bt', 'so-bt', 'so-mm', 'modal', 'dissipative-krylov'])(
  '%s sees a network as its second-order form',
  (id) => {
    const network = randomNetwork(3);
    const [ours, theirs] = [network, secondOrderOf(network)].map(
      (model) => reduce(model, id, { order: 4 }).model,
    );
    expectSameResponse(ours, theirs);
  },
);

it('names what it refuses', () => {
  const model = randomNetwork(1);
  const { K, D, B, C } = model;
  const indefinite = combineAny(1, K, -50, identity(6));
  expect(() => buildModel('network', { K: indefinite, D, B, C })).toThrow(/Row 1 of K sums to -49/);
  expect(() => buildModel('network', { K: scale(K, -1), D, B, C })).toThrow(/edge 1–2 a negative weight/);
  expect(() => buildModel('network', { K, D: indefinite, B, C })).toThrow(/D has a negative eigenvalue/);
  expect(() => run({ ...secondOrderOf(model), K: indefinite }, { order: 2 })).toThrow(
    /K is not positive definite/,
  );
  expect(() => run({ ...model, D: scale(D, 0) }, { order: 2 })).toThrow(/D is not positive definite/);
  expect(() => run(model, { nodes: [1, 9] })).toThrow(/no node 9/);
  expect(() => run(model, { order: 3, missing: '1-4' })).toThrow(/"1-4" must join .* 1 to 3/);
  expect(() => run(buildExample('tree-network'), { order: 3, sdp: 'always' })).toThrow(
    /at most 30 nodes.*“gramian”/,
  );
});
