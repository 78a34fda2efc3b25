// The guarantees of two-step truncation (Salimbahrami, 2010), on seeded models.
import { describe, expect, it } from 'vitest';
import { denseBalancing } from '../../../core/analysis/gramians/balancing.ts';
import { hinfError } from '../../../core/analysis/norms/hinf.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { inner, multiply, outer, solve } from '../../../core/linalg/dense.ts';
import { add, diagonal, norm, rowVector, scale, subtract, transpose } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { CROSS_GRAMIAN, TWO_STEP } from '../../../core/methods/balancing/approximate/stages.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { directPencil, withPencil } from '../../../core/models/pencil.ts';
import { dual, stateSpace } from '../../../core/models/state-space.ts';
import { grown, relaxation, repeated } from '../../support/approximate-bt.ts';
import { diagnosticStarting } from '../../support/interpolation.ts';
import { expectClose, forSeeds, points, randomModel, transferGap } from '../../support/models.ts';

/** C A⁻ⁱ⁻¹B, or C AⁱB, of a model without E. */
function moment({ A, B, C }, i, atZero = true) {
  const step = (X) => (atZero ? solve(A, X) : multiply(A, X));
  return multiply(C, range(i + Number(atZero)).reduce(step, B));
}

const momentGap = (full, reduced, ...which) =>
  norm(subtract(moment(full, ...which), moment(reduced, ...which))) / norm(moment(full, ...which));

describe('two-step truncation', () => {
  it.each([
    ['two', 1, 1, 8],
    ['one', 1, 1, 4],
    ['two', 2, 2, 4],
    ['two', 2, 1, 6],
    ['one', 2, 3, 2],
  ])(
    'matches moments at zero on %s sides, with %d inputs and %d outputs',
    (sides, inputs, outputs, count) => {
      forSeeds(3, (seed) => {
        const model = randomModel(seed, { inputs, outputs });
        const result = reduce(model, 'bt-two-step', { order: 4, shiftRule: 'zero', subspace: 4, sides });
        for (const i of range(count)) expect(momentGap(model, result.model, i)).toBeLessThan(1e-8);
        expect(momentGap(model, result.model, count)).toBeGreaterThan(1e-6);
        expect(result.preserved).toContain('DC gain');
      });
    },
  );

  it('matches moments and Markov parameters by K-PIK', () => {
    const model = randomModel(4);
    const withE = stateSpace({
      A: scale(model.A, 2),
      B: scale(model.B, 2),
      C: model.C,
      E: diagonal(range(12).map(() => 2)),
    });
    const result = reduce(withE, 'bt-two-step', { order: 4, shiftRule: 'kpik', subspace: 4 });
    for (const i of range(4)) {
      expect(momentGap(model, result.model, i)).toBeLessThan(1e-8);
      expect(momentGap(model, result.model, i, false)).toBeLessThan(1e-8);
    }
  });

  it('interpolates a discrete model at shifts of its own plane', () => {
    const [model, shifts] = [randomModel(2, { sampleTime: 1, withE: true }), points(-1, 1, [1, 1])];
    const result = reduce(model, 'bt-two-step', { order: 4, shifts });
    for (const z of shifts) expect(transferGap(result.model, model, z)).toBeLessThan(1e-9);
    expect(matchingDistance(result.shifts, shifts)).toBeLessThan(1e-14);
  });

  it('factors once for moments at zero, however far the subspace grows', () => {
    const model = relaxation(1);
    const [pencil, factored] = [directPencil(model), []];
    withPencil(model, {
      ...pencil,
      resolvents: (shifts) => (factored.push(...shifts), pencil.resolvents(shifts)),
    });
    expect(reduce(model, 'bt-two-step', { order: 3, shiftRule: 'zero' }).iterations).toBeGreaterThan(3);
    expect(factored.filter(({ im }) => im === 0)).toEqual([complex(0)]);
  });

  it('is stable and within its bound, and is dense truncation once the subspace is everything', () => {
    forSeeds(3, (seed) => {
      const model = relaxation(seed, 2);
      const result = reduce(model, 'bt-two-step', { order: 3, shifts: points(1, 3, 30), bound: true });
      const error = hinfError(model, result.model).value;
      expect([result.stable, result.bounds.hinf.quality]).toEqual([true, 'bound']);
      expect(error).toBeLessThanOrEqual(result.bounds.hinf.value);
      const between = reduce(model, 'bt-two-step', { order: 6, shifts: points(1, 3, 30) }).model;
      const [[, first], [, tail]] = diagnosticStarting(result, 'Two-step bound').rows;
      expectClose(first, hinfError(model, between).value, 1e-6);
      expect(hinfError(between, result.model).value).toBeLessThanOrEqual(tail * (1 + 1e-8));
      const whole = reduce(model, 'bt-two-step', { order: 3, shifts: repeated(2, 8) });
      expect(transferGap(whole.model, denseBalancing(model).truncate(3))).toBeLessThan(1e-9);
    });
  });

  it('has residuals that the bases do not see, and results that do not depend on the bases', () => {
    forSeeds(3, (seed) => {
      const model = { ...relaxation(seed), C: rowVector(relaxation(seed).B.data.map((b, k) => b * (1 + k))) };
      const T = add(diagonal(range(5).map(() => 4)), seededRandom(seed).matrix(5, 5));
      const unseen = (left, right, { A, B }, { R, L }, C) => {
        const X = outer(R, L);
        const residual = add(
          add(multiply(A, X), C ? multiply(X, A) : outer(X, A)),
          multiply(B, C ?? transpose(B)),
        );
        return norm(inner(left, multiply(residual, right))) / norm(multiply(B, C ?? transpose(B)));
      };
      grown(model, TWO_STEP, repeated(0, 5), (stage, { V, W }) => {
        const { R, L } = stage.factors();
        expect(unseen(W, W, model, { R, L: R })).toBeLessThan(1e-8);
        expect(unseen(V, V, dual(model), { R: L, L })).toBeLessThan(1e-8);
        const spaces = { V: multiply(V, T), W: outer(W, T) };
        expect(unseen(W, V, model, CROSS_GRAMIAN.stage(model, spaces).factors(), model.C)).toBeLessThan(1e-8);
        const other = TWO_STEP.stage(model, spaces);
        for (const [ours, theirs] of [
          [R, other.factors().R],
          [L, other.factors().L],
        ])
          expect(norm(subtract(outer(ours, ours), outer(theirs, theirs)))).toBeLessThan(
            1e-7 * norm(ours) ** 2,
          );
        expect(transferGap(other.truncate(2), stage.truncate(2))).toBeLessThan(1e-7);
      });
    });
  });

  it('chooses the least order that meets the cut-off', () => {
    const model = relaxation(2);
    const { values } = denseBalancing(model);
    const result = reduce(model, 'bt-two-step', { cutoff: 1e-3 });
    expect(result.order).toBe(values.findIndex((value) => value <= 1e-3 * values[0]));
    expectClose(diagnosticStarting(result, 'Hankel values by').series[0].y.at(-1), values[0], 1e-6);
  });

  it('goes on with the stable part of an unstable intermediate model and says so, or refuses it', () => {
    const [model, shifts] = [randomModel(1, { order: 20 }), repeated(0, 9)];
    const between = reduce(model, 'bt-two-step', { order: 9, shifts });
    expect(between.stable).toBe(false);
    const unstable = allPoles(between.model).filter(({ re }) => re > 0).length;
    const result = reduce(model, 'bt-two-step', { order: 3, shifts });
    expect([result.stable, result.warnings[0]]).toEqual([
      true,
      expect.stringContaining(`stable part was used: ${unstable} pole`),
    ]);
    expect(() => reduce(model, 'bt-two-step', { order: 3, shifts, intermediate: 'refuse' })).toThrow(
      /Not solvable/,
    );
  });
});

describe('the cross Gramian', () => {
  it.each([1, 2])('gives what two Gramians give, with %d symmetric channels', (channels) => {
    forSeeds(3, (seed) => {
      const [cross, both] = ['bt-cross-gramian', 'bt-two-step'].map((id) =>
        reduce(relaxation(seed, channels), id, { order: 3, shifts: points(0, 1, [5, 5]) }),
      );
      expect(transferGap(cross.model, both.model)).toBeLessThan(1e-8);
      const [ours, theirs] = [cross, both].map((run) => diagnosticStarting(run, 'Estimated').series[0].y);
      ours.forEach((value, k) => expectClose(value, theirs[k], 1e-8));
    });
  });

  it.each([2, 3])('refuses two inputs and %d outputs without symmetry', (outputs) => {
    expect(() => reduce(randomModel(1, { inputs: 2, outputs }), 'bt-cross-gramian', { order: 2 })).toThrow(
      /symmetric transfer matrix/,
    );
  });
});
