import { describe, expect, it } from 'vitest';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { lyapunov } from '../../../core/equations/dense.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { inner, multiply, outer, solve } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  at,
  beside,
  block,
  diagonal,
  fromBlocks,
  fromRows,
  identity,
  pickColumns,
  scale,
  stacked,
  transpose,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { projectCoordinates, secondOrder } from '../../../core/models/second-order.ts';
import { expectClose, forSeeds, relativeGap } from '../../support/models.ts';
import { randomStructure, structureValue } from '../../support/second-order.ts';

/** The position and velocity blocks of both Gramians, for the state [q; q̇]. */
function gramianBlocks({ M, D, K, B, C, Cv }) {
  const n = M.rows;
  const A = fromBlocks([
    [zeros(n, n), identity(n)],
    [scale(solve(M, K), -1), scale(solve(M, D), -1)],
  ]);
  const [input, output] = [stacked([zeros(n, B.cols), solve(M, B)]), beside([C, Cv])];
  return [lyapunov(A, outer(input, input)), lyapunov(transpose(A), inner(output, output))].map((X) => ({
    p: block(X, 0, 0, n, n),
    v: block(X, n, n, n, n),
  }));
}

function dominant(X, count) {
  const { values, vectors } = kernel().eigen(X);
  const first = range(X.rows)
    .sort((a, b) => values[b].re - values[a].re)
    .slice(0, count);
  return { values: first.map((k) => Math.sqrt(values[k].re)), vectors: pickColumns(vectors.re, first) };
}

describe('so-bt', () => {
  it.each([
    ['position', 'p', 'p', 'v'],
    ['velocity', 'v', 'v', 'v'],
    ['position-velocity', 'p', 'v', 'p'],
    ['velocity-position', 'v', 'p', 'p'],
    ['free-velocity', 'p', 'p', undefined],
  ])('projects onto the dominant eigenvectors of the %s Gramians', (variant, reach, sight, test) => {
    forSeeds(2, (seed) => {
      const model = randomStructure(seed, { order: 7, inputs: 2, outputs: 2, frequency: 30 });
      const [P, Q] = gramianBlocks(model);
      const { values, vectors: V } = dominant(multiply(P[reach], Q[sight]), 3);
      const W = test && solve(model.M, dominant(multiply(Q.v, P[test]), 3).vectors, true);
      const result = reduce(model, 'so-bt', { order: 3, variant });
      values.forEach((value, k) => expectClose(result.diagnostics[0].series[0].y[k], value, 1e-9));
      const [own, defined] = [result.model, projectCoordinates(model, { V, W })].map((each) =>
        structureValue(each, complex(0, 40)),
      );
      expect(relativeGap(own, defined)).toBeLessThan(1e-8);
    });
  });

  it('keeps a collocated structure symmetric and definite', () => {
    const { B, ...rest } = randomStructure(3, { inputs: 2, outputs: 2 });
    for (const [variant, C, Cv] of [
      ['position-velocity', transpose(B), zeros(2, 10)],
      ['velocity', zeros(2, 10), transpose(B)],
    ]) {
      const model = { ...rest, B, C, Cv };
      const [P, Q] = gramianBlocks(model);
      const own = variant === 'velocity' ? P.v : P.p;
      const bases = {
        V: dominant(multiply(own, Q.v), 4).vectors,
        W: solve(model.M, dominant(multiply(Q.v, own), 4).vectors),
      };
      const result = reduce(model, 'so-bt', { order: 4, variant });
      expect(result.preserved).toEqual(['second-order structure', 'symmetry', 'definiteness', 'stability']);
      const s = complex(0, 1);
      expect(
        relativeGap(structureValue(result.model, s), structureValue(projectCoordinates(model, bases), s)),
      ).toBeLessThan(1e-8);
    }
  });

  it('takes the best stable variant by default', () => {
    const model = randomStructure(8);
    const error = (variant) =>
      h2Error(firstOrder(model), firstOrder(reduce(model, 'so-bt', { order: 3, variant }).model)).value;
    const all = ['position', 'velocity', 'position-velocity', 'velocity-position', 'free-velocity'].map(
      error,
    );
    expect(error(undefined)).toBe(Math.min(...all));
    expect(Math.min(...all)).toBeLessThan(Infinity);
  });
});

/** Of the bar's k-th mode, from 1. */
const barSquare = (n, k) => {
  const cosine = Math.cos(((k - 0.5) * Math.PI) / n);
  return (6 * n * n * (1 - cosine)) / (2 + cosine);
};

describe.each([
  ['small', 20],
  ['large', 800],
])('modal truncation of a %s second-order model', (_, size) => {
  const bar = buildExample('bar', { size });
  const squares = ({ model }) => range(model.K.rows).map((k) => at(model.K, k, k));

  it.each(['frequency', 'dominance'])('keeps the leading undamped modes by %s, and the DC gain', (rank) => {
    const result = reduce(bar, 'modal', { order: 5, rank });
    expect([result.model.kind, result.order, result.status]).toEqual(['second-order', 5, 'converged']);
    range(4).forEach((k) => expectClose(squares(result)[k], barSquare(size, k + 1), 1e-9));
    expectClose(structureValue(result.model, complex(0)).re.data[0], 1, 1e-9);
    expect(result.preserved).toEqual(
      expect.arrayContaining(['second-order structure', 'stability', 'DC gain']),
    );
  });

  it('keeps every mode in a band', () => {
    const found = squares(reduce(bar, 'modal', { band: [10, 30], matchDc: false }));
    const wanted = range(20)
      .map((k) => barSquare(size, k + 1))
      .filter((square) => square > 100 && square < 900);
    expect(found).toHaveLength(wanted.length);
    wanted.forEach((square, k) => expectClose(found[k], square, 1e-9));
  });

  it('keeps a rigid-body mode exactly, whatever the band', () => {
    const loosened = (X, by) => {
      const key = X.values ? 'values' : 'data';
      return { ...X, [key]: X[key].with(0, by * X[key][0]) };
    };
    const free = { ...bar, K: loosened(bar.K, 0.5), M: loosened(bar.M, 0.5) };
    const result = reduce(free, 'modal', { band: [2, 8] });
    expect(squares(result)[0]).toBe(0);
    expectClose(squares(result)[1], (Math.PI / (1 - 1 / size)) ** 2, 3e-3);
    expect([result.order, result.stable]).toEqual([4, false]);
  });
});

it('modal truncation gives a first-order model on request, and needs that without symmetry', () => {
  const { K, ...rest } = randomStructure(1);
  const model = { ...rest, K: { ...K, data: K.data.with(1, 0.1) } };
  expect(() => reduce(model, 'modal', { order: 4 })).toThrow(/K is not symmetric.*first-order form/);
  expect(reduce(model, 'modal', { order: 4, firstOrder: true }).model.kind).toBe('state-space');
});

it('modal truncation copes with a penalty spring and a massless coordinate', () => {
  // Two unit masses: one held by the penalty, and the other tied to it by two unit springs in series.
  const K = fromRows([
    [1e20, -1, 0],
    [-1, 2, -1],
    [0, -1, 1],
  ]);
  const B = fromRows([[0], [0], [1]]);
  const model = secondOrder({ M: diagonal([1, 0, 1]), D: zeros(3, 3), K, B, C: transpose(B) });
  expectClose(reduce(model, 'modal', { order: 1, matchDc: false }).model.K.data[0], 0.5, 1e-12);
});
