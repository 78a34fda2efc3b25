import { describe, expect, it } from 'vitest';
import { buildExample } from '../../../core/examples/registry.ts';
import { multiply } from '../../../core/linalg/dense.ts';
import { at, maxAbs, tabulate } from '../../../core/linalg/matrix.ts';
import { combineAny, isSymmetric, toDense, transposeAny } from '../../../core/linalg/sparse.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import type { ComplexMatrix } from '../../../core/linalg/types.ts';
import { summarize } from '../../../core/models/kinds.ts';
import type { Descriptor, SecondOrder } from '../../../core/models/model.ts';
import { modelResponse } from '../../../core/models/response.ts';

const hertz = (f: number) => ({ re: 0, im: 2 * Math.PI * f });
const distance = (G: ComplexMatrix, i: number, j: number, re: number, im = 0): number =>
  Math.hypot(at(G.re, i, j) - re, at(G.im, i, j) - im) / Math.hypot(re, im);

describe('the solid block', () => {
  // The portable solver takes several seconds for each factorisation of this size.
  const native = it.runIf(kernel().name === 'native');

  native('has the response that SciPy finds', () => {
    const model = buildExample('solid-block');
    expect(summarize(model)).toMatchObject({ order: 6600, inputs: 3, outputs: 3 });
    const [still, moving] = modelResponse(model, [hertz(0), hertz(1000)]);
    [1.0678177e-10, 4.9673299e-9, 5.3223965e-8].forEach((value, k) =>
      expect(distance(still, k, k, value)).toBeLessThan(1e-7),
    );
    expect(distance(moving, 2, 2, 2.77935e-10, 2.850424e-11)).toBeLessThan(1e-6);
  });

  native('has it without the clamp too', () => {
    const [G] = modelResponse(buildExample('solid-block', { free: true }), [hertz(100)]);
    expect(distance(G, 2, 2, 1.033855e-8, 7.937059e-11)).toBeLessThan(1e-6);
  });

  it('is exactly symmetric, weighs 188.4 kg, and moves freely without the clamp', () => {
    const { M, D, K } = buildExample('solid-block', { nx: 3, ny: 2, nz: 1, free: true }) as SecondOrder;
    expect(M.rows).toBe(3 * 4 * 3 * 2);
    expect([M, D, K].every((X) => isSymmetric(X, 0))).toBe(true);
    const along = tabulate(M.rows, 1, (i) => Number(i % 3 === 1));
    expect(multiply(M, along).data.reduce((sum, x) => sum + x)).toBeCloseTo(188.4, 10);
    expect(maxAbs(multiply(K, along))).toBeLessThan(1e-14 * maxAbs(toDense(K)));
  });

  it('refuses a mesh that would not fit', () => {
    expect(() => buildExample('solid-block', { nx: 1000, ny: 1000 })).toThrow(/15015000 coordinates/);
  });
});

describe('the power grid', () => {
  it('has the voltages that ngspice finds', () => {
    const [still, fast] = modelResponse(buildExample('power-grid'), [hertz(0), hertz(5e9)]);
    expect(distance(still, 0, 0, 0.4604103)).toBeLessThan(2e-7);
    expect(distance(still, 1, 0, 0.0109571)).toBeLessThan(1e-5);
    expect(distance(fast, 0, 0, 0.449557, -0.0373865)).toBeLessThan(2e-7);
    expect(distance(fast, 1, 0, 0.0030189, -0.0149409)).toBeLessThan(1e-5);
  });

  it('is passive by its structure, also where the layers do not end together', () => {
    const { E, A } = buildExample('power-grid', { size: 7, ports: 3 }) as Descriptor;
    expect(kernel().symmetricEigen(toDense(E)).values[0]).toBeGreaterThanOrEqual(0);
    const losses = toDense(combineAny(-1, A, -1, transposeAny(A)));
    expect(kernel().symmetricEigen(losses).values[0]).toBeGreaterThan(-1e-12);
  });
});
