import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { modeTable } from '../../../core/analysis/modes/table.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { assess } from '../../../core/judge/assess.ts';
import { directResponse } from '../../../core/judge/direct-response.ts';
import { complex } from '../../../core/linalg/complex.ts';
import {
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
} from '../../../core/linalg/complex-matrix.ts';
import { inner, multiply } from '../../../core/linalg/dense.ts';
import { norm, subtract } from '../../../core/linalg/matrix.ts';
import { combineAny, toDense } from '../../../core/linalg/sparse.ts';
import { fieldBasis } from '../../../core/methods/field-basis.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { quadraticFactors } from '../../../core/models/companion.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { withSetup } from '../../../core/models/mesh/setup.ts';
import { atShift, pencilOf } from '../../../core/models/pencil.ts';
import { modelResponse, systemResponse } from '../../../core/models/response.ts';
import { modeShapes } from '../../../core/models/structure/shapes.ts';
import { isSound } from '../../../views/standing.ts';
import { randomStructure } from '../../support/second-order.ts';

const block = (parameters = {}) => buildExample('solid-block', { nx: 4, ny: 1, nz: 1, ...parameters });
const frequencies = (model, count) => modeTable(model, { count }).modes.map(({ omega }) => omega);
const gap = (G, H) => complexNorm(complexSubtract(G, H)) / complexNorm(G);

describe('Craig–Bampton', () => {
  it('gives a sound result without damping, though the verdict stays marginal', () => {
    const model = withSetup(block(), { dampingRatio: 0 });
    const result = reduce(model, 'craig-bampton', { order: 10 });
    expect(result).toMatchObject({ verdict: 'marginal', warnings: [] });
    expect(isSound({ result })).toBe(true);
    expect(isSound({ result: reduce(model, 'modal', { order: 4 }) })).toBe(false);
  });

  it('has frequencies that fall towards the model’s as modes are added, and is exact at rest', () => {
    fc.assert(
      fc.property(fc.nat(1000), (seed) => {
        const model = withSetup(randomStructure(seed), { load: ['1', '3'] });
        const results = [
          reduce(model, 'guyan', {}),
          ...[3, 5].map((order) => reduce(model, 'craig-bampton', { order })),
        ];
        const found = [...results.map((result) => result.model), model].map((each) => frequencies(each, 2));
        for (const [k, lower] of found.slice(1).entries())
          lower.forEach((omega, j) => expect(omega).toBeLessThanOrEqual(found[k][j] * (1 + 1e-10)));
        const [[rest], ...own] = [model, ...results.map((result) => result.model)].map((each) =>
          modelResponse(each, [complex(0)]),
        );
        for (const [G] of own) expect(gap(rest, G)).toBeLessThan(1e-10);
      }),
      { seed: 18, numRuns: 8 },
    );
  });

  it('keeps a free structure free, if the interface holds it', () => {
    const model = block({ free: true });
    const result = reduce(model, 'craig-bampton', { order: 16, interface: 'ROOT' });
    expect([result.verdict, modeTable(result.model, { count: 1 }).rigid]).toEqual(['free', 6]);
    expect(() => reduce(model, 'guyan', { interface: 'CORNER' })).toThrow(/can still move/);
    expect(() => reduce(model, 'craig-bampton', { order: 11, interface: 'ROOT' })).toThrow(/at least 12/);
  });

  it('has a basis that gives its matrices', () => {
    const [model, run] = [block(), { method: 'craig-bampton', options: { order: 9 } }];
    const { model: reduced } = reduce(model, run.method, run.options);
    const { V } = fieldBasis(model, reduced, run);
    for (const name of ['M', 'D', 'K'])
      expect(norm(subtract(inner(V, multiply(model[name], V)), reduced[name]))).toBeLessThan(
        1e-9 * norm(reduced[name]),
      );
  });
});

it('fits a basis that recovers the field from a truncation’s states', () => {
  const [model, run] = [block(), { method: 'bt', options: { order: 14 } }];
  const { model: reduced } = reduce(model, run.method, run.options);
  const { V, misfit } = fieldBasis(model, reduced, run);
  const s = complex(0, 0.9 * frequencies(model, 1)[0]);
  const [field] = Array.from(quadraticFactors(model, [s]), ([, factor]) => factor.solve(model.B));
  const states = atShift(pencilOf(reduced), s, ({ solve }) => solve(reduced.B));
  expect(gap(field, complexMultiply(V, states))).toBeLessThan(0.01);
  expect(misfit.data[0]).toBeLessThan(0.2);
});

it('gives every elastic mode the damping ratio, and a rigid one none', () => {
  const model = withSetup(block({ free: true }), { dampingRatio: 0.03 });
  for (const { dampingRatio } of modeTable(model, { count: 54 }).modes)
    expect(dampingRatio).toBeCloseTo(0.03, 10);
  expect(reduce(model, 'modal', { order: 12 }).verdict).toBe('free');
});

it('tells rigid-body modes that a condensation has blurred from those of a soft suspension', () => {
  const model = block({ free: true });
  const [first] = frequencies(model, 1);
  const hung = (square) => modeTable({ ...model, K: combineAny(1, model.K, square, model.M) }, { count: 1 });
  expect([hung(0.003).rigid, hung(0.003).modes[0].omega]).toEqual([6, expect.closeTo(first, 3)]);
  expect([hung(10).rigid, hung(10).modes[0].omega]).toEqual([0, expect.closeTo(Math.sqrt(10), 4)]);
});

it('finds the rigid-body modes of a superelement whose signs and exponents took digits from a fixed field', () => {
  const inField = (value) =>
    Number(value.toPrecision(12 - Number(value < 0) - Number(Math.abs(value) >= 1e10)));
  for (const nx of [2, 3, 4, 5]) {
    const { model } = reduce(block({ free: true, nx, ny: 2 }), 'craig-bampton', {
      interface: 'TIP',
      order: 22,
    });
    const K = toDense(model.K);
    const { squares } = modeShapes({ M: model.M, K: { ...K, data: K.data.map(inField) } });
    expect(squares.filter((square) => square <= 0)).toEqual(Array(6).fill(0));
  }
});

it('says how many frequencies a superelement keeps', () => {
  const model = block();
  const result = reduce(model, 'craig-bampton', { interface: 'CORNER', order: 6 });
  const [own, full] = [result.model, model].map((each) => frequencies(each, 6));
  const count = own.findIndex((omega, j) => omega > 1.01 * full[j]);
  expect(result.notes.join(' ')).toMatch(new RegExp(`lowest ${count} frequencies.* The next, .* is off by`));
});

it('doubts the response of a free structure of any size where rounding outweighs its inertia', () => {
  const [slow, fast] = directResponse(block({ free: true, nx: 16, ny: 4, nz: 1 }), [1e-7, 100]);
  expect(slow.doubt).toBeGreaterThan(0.01 * complexNorm(slow.G));
  expect(fast.doubt).toBeUndefined();
});

it('has effective masses that add up to the whole', () => {
  const { modes, mass } = modeTable(block(), { count: 48 });
  for (const axis of [0, 1, 2])
    expect(
      modes.reduce((sum, { effectiveMass }) => sum + effectiveMass[axis], 0) / mass.total[axis],
    ).toBeCloseTo(1, 10);
});

describe('an acceleration', () => {
  const [moving, shaking] = ['', ':acceleration'].map((word) =>
    withSetup(block(), { load: [`CORNER:z${word}`] }),
  );

  it('is s² times the displacement, by solves and in first order', () => {
    const s = complex(0, 3000);
    const expected = complexScale(modelResponse(moving, [s])[0], complex(-9e6));
    expect(gap(expected, modelResponse(shaking, [s])[0])).toBeLessThan(1e-12);
    expect(gap(expected, systemResponse(firstOrder(shaking), [s])[0])).toBeLessThan(1e-9);
  });

  it('stays one in a second-order result', () => {
    const { model } = reduce(shaking, 'modal', { order: 6, rank: 'frequency' });
    const points = [complex(0, 1000)];
    expect(gap(modelResponse(shaking, points)[0], modelResponse(model, points)[0])).toBeLessThan(0.01);
  });
});

it('shows a result’s frequency errors and MAC', () => {
  const model = block();
  const { diagnostics } = assess(model, reduce(model, 'bt', { order: 8 }).model, { curves: false });
  const [[own, full, error, mac]] = diagnostics.find(({ title }) => title === 'Resonances').rows;
  expect(2 * Math.PI * full).toBeCloseTo(frequencies(model, 1)[0], 6);
  expect([error, mac]).toEqual([expect.closeTo(own / full - 1, 12), expect.closeTo(1, 3)]);
  expect(Math.abs(error)).toBeLessThan(1e-4);
});
