// The papers' optional variants: what a user may supply, share or take away.
import { describe, expect, it } from 'vitest';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { lyapunov } from '../../../core/equations/dense.ts';
import { inner, multiply, orthonormalize, outer, product } from '../../../core/linalg/dense.ts';
import {
  add,
  combine,
  diagonal,
  dot,
  fromRows,
  identity,
  norm,
  scale,
  stacked,
  subtract,
  symmetricPart,
  toRows,
  transpose,
} from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { toDense } from '../../../core/linalg/sparse.ts';
import { gramianFactors } from '../../../core/methods/gramian-factors.ts';
import { gainsOf, memberAt, moveMember } from '../../../core/methods/interpolation/moment-matching/family.ts';
import {
  residualCost,
  residualGradient,
} from '../../../core/methods/h2-optimal/moment-matching/kkt-residual.ts';
import { withGramians } from '../../../core/methods/h2-optimal/moment-matching/kkt-system.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { flattened } from '../../../core/methods/common/iteration/descent.ts';
import { project } from '../../../core/models/algebra.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import {
  cart,
  expectAllClose,
  expectClose,
  forSeeds,
  points,
  randomModel,
  threePoles,
} from '../../support/models.ts';
import { familyAt, gains, squaredError } from '../../support/moment-matching.ts';
import { gramianAfter, randomSequence, transitionMatrix } from '../../support/time-varying.ts';

const gap = (actual, expected) => norm(subtract(actual, expected)) / norm(expected);
const square = (factor) => outer(factor, factor);
const distance = (one, other) => h2Error(firstOrder(one), firstOrder(other)).relative;

describe('L-BFGS on the KKT residual', () => {
  const options = { start: 'relaxation', update: 'lbfgs' };

  it('has the gradient that central differences give', () => {
    const model = randomModel(2, { order: 5, inputs: 2, withE: true });
    const { model: start, shifts } = reduce(model, 'mm-h2-sdp', { points: points(1, [1, 2]) });
    const family = familyAt(model, shifts);
    const { member, W, M } = withGramians(model, memberAt(family, gainsOf(family, start), model.D));
    const random = seededRandom(1);
    const [dW, dM, dG] = [
      symmetricPart(random.matrix(8, 8)),
      symmetricPart(random.matrix(8, 8)),
      random.matrix(3, 2),
    ];
    const at = (t) => ({
      W: combine(1, W, t, dW),
      M: combine(1, M, t, dM),
      member: moveMember(member, scale(dG, t)),
    });
    const slope = (residualCost(model, at(0.1 + 1e-6)) - residualCost(model, at(0.1 - 1e-6))) / 2e-6;
    expectClose(dot(residualGradient(model, at(0.1)), stacked([dW, dM, dG].map(flattened))), slope, 1e-6);
  });

  it('reaches the optimum for three poles, where the paper’s update fails', () => {
    const result = reduce(threePoles, 'mm-h2-kkt', { ...options, points: points(1), tol: 1e-8 });
    expect(result.status).toBe('converged');
    expectAllClose(
      [...gains(threePoles, result), squaredError(threePoles, result)],
      [2.631401, 6.243464e-3],
      1e-5,
    );
  });

  it('is flagged where it crawls, as on the cart', () => {
    const result = reduce(cart, 'mm-h2-kkt', { ...options, points: points(0.5, 1) });
    expect([result.status, result.stable]).toEqual(['max-iterations', true]);
    expect(result.warnings.join()).toMatch(/mm-h2-gradient/);
  });
});

describe('a Krylov space that all shifts share', () => {
  const flow = buildExample('convection-diffusion', { size: 8 });
  const plain = { solver: 'gmres', preconditioner: 'none', innerTol: [1e-11] };
  const stepsOf = ({ notes }) => Number(/GMRES took (\d+)/.exec(notes.join())[1]);

  it('gives the direct result, and all shifts together cost what the hardest does alone', () => {
    const shifts = points(1, 30, [10, 40], 200);
    const [apart, shared] = [false, true].map((sharedSpace) =>
      reduce(flow, 'krylov', { ...plain, shifts, sharedSpace }),
    );
    expect(distance(reduce(flow, 'krylov', { shifts }).model, shared.model)).toBeLessThan(1e-6);
    expect(stepsOf(shared)).toBeLessThan(stepsOf(apart) / 2);
    expect(stepsOf(shared)).toBe(
      stepsOf(reduce(flow, 'krylov', { ...plain, shifts: points(1), sharedSpace: true })),
    );
  });

  it('serves every step of IRKA, along any directions', () => {
    const model = randomModel(4, { order: 20, inputs: 2, outputs: 3 });
    const options = { shifts: points(1, 2, [1, 3]), update: 'fixed-point' };
    const shared = reduce(model, 'irka', { ...options, ...plain, sharedSpace: true });
    expect(shared.status).toBe('converged');
    expect(distance(reduce(model, 'irka', options).model, shared.model)).toBeLessThan(1e-5);
    expect(stepsOf(shared)).toBeLessThanOrEqual(5 * 20);
  });

  it('leaves to ordinary GMRES a repeated shift, and what a short space cannot do', () => {
    const shifts = points(5, 5, 60);
    const shared = reduce(flow, 'krylov', {
      ...plain,
      preconditioner: 'ilu',
      shifts,
      sharedSpace: true,
      restart: 6,
    });
    expect(shared.status).toBe('converged');
    expect(distance(reduce(flow, 'krylov', { shifts }).model, shared.model)).toBeLessThan(1e-6);
  });

  it('is refused for a model with E', () => {
    expect(() =>
      reduce(randomModel(1, { withE: true }), 'krylov', { ...plain, shifts: points(1), sharedSpace: true }),
    ).toThrow(/only if E is the identity/);
  });
});

describe('Gramian factors', () => {
  it.each([
    undefined,
    { method: 'bt', options: { order: 2 } },
    { method: 'rlrg', options: { order: 2, rank: 6, tol: 1e-13 } },
    { method: 'rlrh', options: { order: 2, rank: 6, tol: 1e-13 } },
  ])('solve the Lyapunov equations in the model’s own states, for the run %j', (run) => {
    const model = randomModel(3, { order: 6, inputs: 2, withE: true });
    const [A, E, { B, C }] = [toDense(model.A), toDense(model.E), model];
    const { R, L } = gramianFactors(model, run);
    expect(gap(scale(symmetricPart(product(A, square(R), transpose(E))), -2), square(B))).toBeLessThan(1e-7);
    expect(gap(scale(symmetricPart(product(transpose(A), square(L), E)), -2), inner(C, C))).toBeLessThan(
      1e-7,
    );
  });

  it('have the rank of the run that found them', () => {
    const { R, L } = gramianFactors(randomModel(3, { order: 10 }), {
      method: 'rlrh',
      options: { order: 2, rank: 3 },
    });
    expect([R.cols, L.cols]).toEqual([3, 3]);
  });

  it('are numbered by the steps of a time-varying model', () => {
    const model = randomSequence(1, { horizon: 5 });
    const factors = gramianFactors(model);
    expect(Object.keys(factors)).toHaveLength(12);
    expect(gap(square(factors.R4), gramianAfter(model, 3))).toBeLessThan(1e-12);
  });

  it('are refused for a descriptor model', () => {
    expect(() => gramianFactors(buildExample('descriptor-ladder'))).toThrow(/descriptor model/);
  });
});

describe('a user’s first factors', () => {
  it('are carried through a horizon', () => {
    forSeeds(3, (seed) => {
      const model = randomSequence(seed, { horizon: 4 });
      const [R, L] = [2, 1].map((cols) => seededRandom(seed).matrix(8, cols));
      const options = { order: 2, firstR: toRows(R), firstL: toRows(L) };
      const [given, plain] = [gramianFactors(model, { method: 'ltv-bt', options }), gramianFactors(model)];
      const across = transitionMatrix(model, 4, 0);
      expect(gap(square(given.R5), add(gramianAfter(model, 4), square(multiply(across, R))))).toBeLessThan(
        1e-12,
      );
      expect(gap(square(given.L1), add(square(plain.L1), square(inner(across, L))))).toBeLessThan(1e-12);
      expect(reduce(model, 'ltv-bt', options).bounds).toBeUndefined();
    });
  });

  it('let a periodic model go on from an earlier run', () => {
    const [model, options] = [randomSequence(2), { order: 3, rank: [5] }];
    const { R1, L1 } = gramianFactors(model, { method: 'ltv-bt', options });
    const [cold, warm] = [{}, { firstR: toRows(R1), firstL: toRows(L1) }].map((start) =>
      reduce(model, 'ltv-bt', { ...options, ...start }),
    );
    expect([warm.iterations, warm.status]).toEqual([2, 'converged']);
    expect(cold.iterations).toBeGreaterThan(4);
    expectAllClose(warm.diagnostics[0].series[2].y, cold.diagnostics[0].series[2].y, 1e-6);
  });

  it.each([
    ['ltv-bt', { firstR: [[1], [2]] }, /2 rows, but the model has 8 states/],
    ['ltv-bt', { firstR: [[1], [2, 3]] }, /first-r: its rows differ in length/],
    ['ltv-dominant-subspace', { firstL: [[1]] }, /no observability factor/],
  ])('are checked by %s: %j', (method, start, message) => {
    expect(() => reduce(randomSequence(2), method, { order: 2, ...start })).toThrow(message);
  });
});

describe('a user’s starting basis', () => {
  const standStill = { algorithm: 'gradient', step: 1e-14, maxIter: 1 };
  const startOf = (model, V, options = {}) =>
    reduce(model, 'spop', { basis: toRows(V), ...standStill, ...options }).model;
  const V = seededRandom(5).matrix(6, 2);

  it('is projected along the observability Gramian in the model’s own states', () => {
    const model = randomModel(7, { order: 6, inputs: 2, outputs: 2, withE: true });
    const plain = project(model, { V: identity(6) });
    const Q = lyapunov(transpose(plain.A), inner(plain.C, plain.C));
    expect(distance(project(plain, { V, W: multiply(Q, V) }), startOf(model, V))).toBeLessThan(1e-6);
  });

  it('is projected along E where that is the energy', () => {
    const { B } = randomModel(1, { order: 6 });
    const A = scale(add(square(seededRandom(2).matrix(6, 6)), identity(6)), -1);
    const model = stateSpace({ A, E: diagonal([1, 2, 3, 4, 5, 6]), B, C: transpose(B) });
    expect(distance(project(model, { V: orthonormalize(V) }), startOf(model, V))).toBeLessThan(1e-9);
  });

  it.each([
    [V, { order: 3 }, /2 columns, but the order is 3/],
    [V, { start: 'random' }, /not both/],
    [identity(2), {}, /2 rows, but the model has 6 states/],
    [
      multiply(
        V,
        fromRows([
          [1, 2],
          [0, 0],
        ]),
      ),
      {},
      /not independent/,
    ],
  ])('is checked: case %#', (basis, options, message) => {
    expect(() => startOf(randomModel(7, { order: 6 }), basis, options)).toThrow(message);
  });
});

it('gives the traces of the storage matrices of two ports, each 1/(s + 1) + 1', () => {
  // The KYP inequality is 4x ≥ (1 − x)² for the second, and the first's doubled state divides the solutions by four.
  const twice = stateSpace({
    A: diagonal([-1, -1]),
    B: diagonal([2, 1]),
    C: diagonal([0.5, 1]),
    D: diagonal([1, 1]),
  });
  const traces = ['minimal', 'maximal'].map((storage) =>
    Number(
      /storage matrix is ([\d.]+)\./.exec(
        reduce(twice, 'spectral-factor', { order: 1, storage }).notes.join(),
      )[1],
    ),
  );
  expectAllClose(traces, [1.25 * (3 - Math.sqrt(8)), 1.25 * (3 + Math.sqrt(8))], 1e-5);
});
