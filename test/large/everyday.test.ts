import { describe, expect, it } from 'vitest';
import { assess } from '../../core/judge/assess.ts';
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { transferAt } from '../../core/analysis/response/transfer.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { matchingDistance } from '../../core/linalg/conjugates.ts';
import { tabulate } from '../../core/linalg/matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { assemble } from '../../core/linalg/sparse.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { joined } from '../../core/models/algebra.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { fromTransferFunction } from '../../core/models/transfer-function.ts';
import { expectClose, points, relativeGap, transferValue } from '../support/models.ts';
import { freeBeam } from '../support/second-order.ts';

/** A string of unit masses with damping βK, pushed at one end and watched at the other; tied at both ends, or free. */
function string(masses, beta, free = false) {
  const A = assemble(2 * masses, 2 * masses, (put) => {
    const spring = (i, j, value) => (put(masses + i, j, value), put(masses + i, masses + j, beta * value));
    for (const i of range(masses)) {
      put(i, masses + i, 1);
      spring(i, i, free && (i === 0 || i === masses - 1) ? -1 : -2);
      if (i > 0) spring(i, i - 1, 1);
      if (i > 0) spring(i - 1, i, 1);
    }
  });
  const B = tabulate(2 * masses, 1, (i) => Number(i === masses));
  return stateSpace({ A, B, C: tabulate(1, 2 * masses, (_, i) => Number(i === masses - 1)) });
}

describe('modal truncation of a large model', () => {
  const [masses, beta] = [1000, 0.5];
  const pole = (k) => {
    const omega = 2 * Math.sin((k * Math.PI) / (2 * masses + 2));
    return [(-beta * omega ** 2) / 2, omega * Math.sqrt(1 - ((beta * omega) / 2) ** 2)];
  };

  it.each([
    ['the slowest modes', { order: 8, rank: 'frequency' }, [1, 2, 3, 4]],
    ['every mode in a band', { band: [0.03, 0.05] }, [10, 11, 12, 13, 14, 15]],
  ])('finds %s of a string, as in closed form', (_, options, indices) => {
    const result = reduce(string(masses, beta), 'modal', options);
    expect([result.status, result.order]).toEqual(['converged', 2 * indices.length]);
    expect(matchingDistance(allPoles(result.model), points(...indices.map(pole)))).toBeLessThan(1e-8);
  });

  it('finds the three dominant resonances of Penzl’s model', () => {
    const result = reduce(buildExample('penzl', { size: 3000 }), 'modal', { order: 7 });
    const poles = [...points([-1, 100], [-1, 200], [-1, 400]), complex(-1)];
    expect(matchingDistance(poles, allPoles(result.model))).toBeLessThan(1e-9);
  });
});

describe('balanced truncation of a large model', () => {
  const stable = buildExample('convection-diffusion', { size: 40 });

  it.each([[[1, 0, 0]], [[1, -20, 1e4]], [[1, 1, -6]]])(
    'keeps the unstable part with denominator %j',
    (denominator) => {
      const model = joined(stable, fromTransferFunction({ numerator: [1e-2], denominator }));
      const result = reduce(model, 'bt', { order: 7 });
      expect([result.order, result.stable]).toEqual([7, false]);
      const { h2 } = assess(model, result.model, { curves: false });
      expect(h2.value).toBeLessThan(2 * h2Error(stable, reduce(stable, 'bt', { order: 4 }).model).value);
    },
  );

  it('keeps the rigid-body motion of a free string', () => {
    const model = string(800, 20, true);
    const result = reduce(model, 'bt', { order: 12 });
    expect(result.notes.join()).toMatch(/2 poles at .* are kept whole/);
    expect(assess(model, result.model, { curves: false }).hinf.relative).toBeLessThan(0.01);
  });

  it('keeps no more than the rigid-body motion of a stiff free beam', () => {
    const [beam, s] = [freeBeam(400, 0, 1e-3), complex(0, 10)];
    const result = reduce(beam, 'bt', { order: 12 });
    // Of the two rigid-body modes, one input and one output see one mixture.
    expect([result.verdict, result.notes.join()]).toEqual(['free', expect.stringMatching(/the 2 poles at/)]);
    const [full] = transferAt(firstOrder(beam), [s]);
    expect(relativeGap(transferValue(result.model, s), full)).toBeLessThan(1e-3);
  });

  it('matches the DC gain, and serves a band better than without it', () => {
    const matched = reduce(stable, 'bt', { order: 3, matchDc: true }).model;
    expect(assess(stable, matched, { curves: false }).dc.relative).toBeLessThan(1e-13);
    const inBand = reduce(stable, 'bt', { order: 4, band: [0, 10] }).diagnostics[0].rows[1][2];
    expect(inBand).toBeLessThan(1e-6);
    expectClose(
      reduce(stable, 'hankel-norm', { order: 4 }).bounds.hinf.value,
      reduce(stable, 'bt', { order: 4 }).bounds.hinf.value,
      1e-4,
    );
  });
});
