// A method on a stand-in, against the same method on the full model.
import { describe, expect, it } from 'vitest';
import { buildExample } from '../../core/examples/registry.ts';
import { assess, judgeAgainst } from '../../core/judge/assess.ts';
import { referenceFor } from '../../core/judge/reference.ts';
import { complexSpectralNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { tabulate } from '../../core/linalg/matrix.ts';
import { combineAny } from '../../core/linalg/sparse.ts';
import { mapEntries } from '../../core/linalg/sparse-algebra.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { buildModel } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';
import { errorsAt, smallBlock, tridiagonal } from '../support/large-models.ts';
import { expectClose, points } from '../support/models.ts';

const flow = buildExample('convection-diffusion', { size: 40 });
const chain = buildExample('mass-spring', { size: 800 });
const errorOf = (model, result) => assess(model, result.model, { curves: false }).h2.relative;

describe('a method on the stand-in', () => {
  it.each([
    ['irka', flow, { order: 4 }],
    ['irka', flow, { shifts: points(10, 100, 1000, 3000) }],
    ['isrk', flow, { order: 4 }],
    ['mm-h2-gradient', flow, { order: 4 }],
    ['bt', flow, { order: 5 }],
    ['hankel-norm', flow, { order: 5 }],
    ['irka-ph', chain, { order: 8 }],
    ['ph-effort-constraint', chain, { order: 8 }],
  ])('leads %s to the error that it has on the full model', (method, model, options) => {
    const [short, long] = [false, true].map((fullModel) => reduce(model, method, { ...options, fullModel }));
    expect([short.status, short.model.kind]).toEqual(['converged', long.model.kind]);
    expect([short, long].map(({ notes }) => /Found on a stand-in/.test(notes.join()))).toEqual([true, false]);
    expectClose(errorOf(model, short), errorOf(model, long), 1e-2);
  });

  it('matches the original at the user’s own points, and not just the stand-in', () => {
    const at = points(0, 40, [10, 700]);
    const { model } = reduce(flow, 'mm-h2-gradient', { points: at });
    const [ours, theirs] = [model, flow].map((each) => modelResponse(each, at));
    ours.forEach((G, k) =>
      expect(complexSpectralNorm(complexSubtract(G, theirs[k]))).toBeLessThan(
        1e-11 * complexSpectralNorm(theirs[0]),
      ),
    );
  });

  it('gives a bound that holds for the original', () => {
    const block = smallBlock();
    const { model, bounds } = reduce(block, 'bt', { order: 20 });
    const { hinf } = assess(block, model, { curves: false });
    expect(errorsAt(block, model, [hinf.frequency])[0]).toBeLessThan(bounds.hinf.value);
  });

  it('returns the stand-in itself where that is exact and smaller than the order', () => {
    const n = 1600;
    const B = tabulate(n, 1, (i) => Number(i < 3));
    const model = buildModel('state-space', {
      A: tridiagonal(n, 0, (i) => -1 - i),
      B,
      C: tabulate(1, n, () => 1),
    });
    const result = reduce(model, 'irka', { order: 20 });
    expect(result.warnings.join()).toMatch(/numerical rank/);
    expect(Math.max(...errorsAt(model, result.model, [0, 1, 30]))).toBeLessThan(1e-13);
  });
});

it('withholds an error that a rough stand-in cannot measure', () => {
  const { model } = reduce(flow, 'bt', { order: 5 });
  const reference = referenceFor(flow, model);
  const measured = judgeAgainst(reference, model, { curves: false });
  const distance = { ...reference.distance, h2: 10 * measured.h2.value };
  const { h2, hinf, warnings } = judgeAgainst({ ...reference, distance }, model, { curves: false });
  expect([h2, hinf.value]).toEqual([undefined, measured.hinf.value]);
  expect(warnings.join()).toMatch(/H2 error could not be measured/);
});

it.each([0, 4])(
  'keeps a free block free, and its elastic modes, when its file has nine digits and α = %d',
  (alpha) => {
    const { M, K, B, C } = smallBlock({ free: true });
    const [mass, damping, stiffness] = [M, combineAny(alpha, M, 1e-6, K), K].map((X) =>
      mapEntries(X, (_i, _j, value) => Number(value.toPrecision(9))),
    );
    const model = buildModel('second-order', { M: mass, D: damping, K: stiffness, B, C });
    const result = reduce(model, 'bt', { order: 30 });
    expect([result.verdict, result.warnings]).toEqual(['free', []]);
    expect(result.notes.join()).toMatch(/the 6 poles at/);
    const [G] = modelResponse(model, points([0, 3000]));
    expect(errorsAt(model, result.model, [3000])[0]).toBeLessThan(0.05 * complexSpectralNorm(G));
  },
);
