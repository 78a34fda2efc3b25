import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { dissipativeForm, dissipativity } from '../../../core/analysis/bounds/dissipativity.ts';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { hinfError } from '../../../core/analysis/norms/hinf.ts';
import { normBounds, roundingAllowance } from '../../../core/analysis/bounds/norm-bounds.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexMultiply, complexSubtract } from '../../../core/linalg/complex-matrix.ts';
import { multiply, spectralNorm } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  add,
  beside,
  diagonal,
  fromRows,
  identity,
  scale,
  subtract,
  symmetricPart,
  transpose,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { energyKrylov } from '../../../core/methods/balancing/dissipative-krylov/energy-krylov.ts';
import { galerkin, krylovBounds } from '../../../core/methods/balancing/dissipative-krylov/bounds.ts';
import { dissipativeRealization } from '../../../core/models/companion.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { secondOrder } from '../../../core/models/second-order.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';
import { randomStructure, structureValue } from '../../support/second-order.ts';

const largest = (X) => kernel().symmetricEigen(symmetricPart(X)).values.at(-1);
const constant = ({ diagnostics }, name) => diagnostics[1].rows.find(([key]) => key === name)[2];

/** Second-order in any units, or first-order with E and D. */
function randomDissipative(seed) {
  const random = seededRandom(seed);
  const [inputs, outputs] = [1 + (seed % 3), 1 + (seed % 2)];
  if (random.uniform() < 0.3) {
    const model = {
      ...randomModel(seed, { order: 14, inputs, outputs, withD: true }),
      E: randomStructure(seed, { order: 14 }).M,
    };
    return { model, frequency: 1 };
  }
  const [frequency, mass] = [10 ** (2 * random.normal()), 10 ** (3 * random.normal())];
  return { model: randomStructure(seed, { order: 7, inputs, outputs, frequency, mass }), frequency };
}

function expectAbove(bounds, model, reduced) {
  const pair = [firstOrder(model), firstOrder(reduced)];
  const errors = { h2: h2Error(...pair).value, hinf: hinfError(...pair).value };
  for (const norm of ['h2', 'hinf']) expect(bounds[norm].value).toBeGreaterThanOrEqual(errors[norm]);
  return errors;
}

describe('the dissipative realisation', () => {
  it('has the transfer function of the model, and is dissipative just below α*, with μ on the safe side', () => {
    forSeeds(4, (seed) => {
      const model = randomStructure(seed, { order: 6, inputs: 2, outputs: 2 });
      const { system, alpha, mu } = dissipativeForm(model);
      const s = complex(0.1, 2);
      expect(relativeGap(transferValue(system, s), structureValue(model, s))).toBeLessThan(1e-12);
      expect(largest(dissipativeRealization(model, 0.99 * alpha.limit).A)).toBeLessThan(0);
      expect(largest(dissipativeRealization(model, 1.01 * alpha.limit).A)).toBeGreaterThan(0);
      const rates = kernel().generalizedEigenvalues(symmetricPart(system.A), system.E);
      const truth = Math.max(...rates.map(({ alpha: { re }, beta }) => re / beta));
      expect(mu).toBeGreaterThan(truth);
      expectClose(mu, truth, 1e-4);
    });
  });

  it('bounds the H∞ norm of a symmetric model by its DC gain', () => {
    const { A, B } = randomModel(2, { inputs: 2 });
    const model = { ...randomModel(2, { inputs: 2, outputs: 2 }), A: symmetricPart(A), C: transpose(B) };
    expectClose(
      normBounds(dissipativeForm(model), B).hinf,
      spectralNorm(transferValue(model, complex(0)).re),
      1e-10,
    );
  });

  const base = randomStructure(1);
  const lowered = (X) => subtract(X, scale(identity(10), 1.001 * -largest(scale(X, -1))));
  it.each([
    [{ ...base, K: lowered(base.K) }, /K is not positive definite/],
    [{ ...base, M: lowered(base.M) }, /M is not positive definite/],
    [{ ...base, D: zeros(10, 10) }, /D is not positive definite/],
    [{ ...base, D: add(base.D, scale(seededRandom(1).matrix(10, 10), 1e-3)) }, /D is not symmetric/],
    [buildExample('mass-spring'), /−\(A \+ Aᵀ\) is not positive definite/],
    [
      { ...randomModel(1), E: add(identity(12), scale(seededRandom(1).matrix(12, 12), 0.1)) },
      /E is not symmetric/,
    ],
  ])('names the matrix that is at fault (%#)', (model, message) => {
    expect(() => reduce(model, 'dissipative-krylov', { order: 2 })).toThrow(message);
    expect(dissipativity(model)).toEqual({ holds: false, note: expect.stringMatching(message) });
  });

  it('refuses an α beyond its limit', () => {
    expect(() => reduce(base, 'dissipative-krylov', { order: 2, alpha: 50 })).toThrow(/must be below α\*/);
  });
});

describe('dissipative-krylov', () => {
  it('is dissipative, interpolates, and never bounds an error from below', () => {
    forSeeds(20, (seed) => {
      const { model, frequency } = randomDissipative(seed);
      const random = seededRandom(seed + 1);
      const pick = (...choices) => choices[Math.floor(random.uniform() * choices.length)];
      const options = {
        order: pick(1, 3, 6, 9, 13),
        shifts: pick(points(0), points([0, frequency]), points(frequency, [0.3 * frequency, 2 * frequency])),
        match: pick('block', 'tangential'),
        gramian: pick('output', 'input', 'adi', 'exact', 'zero'),
      };
      const result = reduce(model, 'dissipative-krylov', options);
      expect(result.order).toBe(options.order);
      expect(largest(result.model.A)).toBeLessThan(0);
      expect(constant(result, 'k₃')).toBeGreaterThanOrEqual(1);
      expectAbove(result.bounds, model, result.model);
      for (const s of options.match === 'block' ? result.shifts : [])
        expect(relativeGap(transferValue(result.model, s), transferValue(firstOrder(model), s))).toBeLessThan(
          1e-8,
        );
    });
  });

  it.each(['block', 'tangential'])('factors the error of a %s space', (space) => {
    const form = dissipativeForm(randomStructure(4, { inputs: 2, outputs: 2 }));
    const { system } = form;
    const { V } = energyKrylov(form, { shifts: points(1, [0.5, 2]), order: 7, space });
    const { factor } = krylovBounds(form, V, { Z: zeros(20, 0), core: zeros(0, 0) }, 'sharp')(7);
    const [reduced, s] = [galerkin(system, V), complex(0, 1.3)];
    const rest = { ...system, B: subtract(system.B, multiply(system.E, multiply(V, reduced.B))) };
    const error = complexSubtract(transferValue(system, s), transferValue(reduced, s));
    expect(
      relativeGap(complexMultiply(transferValue(rest, s), transferValue(factor, s)), error),
    ).toBeLessThan(1e-9);
  });

  it('has k₁ = 0 on its own basis, and k₂ = 0 with the exact Gramian', () => {
    const model = randomStructure(2);
    const run = (gramian) => reduce(model, 'dissipative-krylov', { order: 6, gramian });
    const [own, exact, none] = ['input', 'exact', 'zero'].map(run);
    expect(Math.abs(constant(own, 'k₁'))).toBeLessThan(1e-20 * constant(exact, 'k₁'));
    expect(constant(exact, 'k₂')).toBeLessThan(1e-11 * constant(none, 'k₂'));
  });

  it('allows for rounding where a stiff link hides a soft spring, and gives no bound where that outweighs the damping', () => {
    const linked = (link) => {
      const [K, B] = [
        fromRows([
          [link + 1, -link],
          [-link, link],
        ]),
        fromRows([[0], [1]]),
      ];
      return secondOrder({ M: identity(2), D: scale(identity(2), 0.01), K, B, C: transpose(B) });
    };
    // One rounding of K moves the resonance, and the allowance is within a modest factor above that.
    const moved = firstOrder({ ...linked(1e9), K: add(linked(1e9).K, diagonal([2 ** -23, 0])) });
    const ratio =
      roundingAllowance(dissipativeForm(linked(1e9))).hinf / hinfError(firstOrder(linked(1e9)), moved).value;
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(100);
    const hopeless = reduce(linked(1e13), 'dissipative-krylov', { order: 3 });
    expect([hopeless.bounds, hopeless.warnings]).toEqual([undefined, [expect.stringMatching(/no bounds/)]]);
  });

  it('copes with inputs that repeat each other', () => {
    const single = randomStructure(6);
    const model = { ...single, B: beside([single.B, scale(single.B, 2)]) };
    const two = reduce(model, 'dissipative-krylov', { order: 6 });
    expect(two.order).toBe(6);
    expectAbove(two.bounds, model, two.model);
  });
});

describe('the bounds for any run', () => {
  it('lie just above the true errors', () => {
    forSeeds(6, (seed) => {
      const { model } = randomDissipative(seed);
      const reduced = reduce(model, 'bt', { order: 2 + (seed % 8) }).model;
      const { bounds } = assess(model, reduced, { curves: false, bounds: true });
      const errors = expectAbove(bounds, model, reduced);
      for (const norm of ['h2', 'hinf']) expectClose(bounds[norm].value, errors[norm], 1e-3);
    });
  });

  it('are left out for a model that does not qualify, and for an unstable result', () => {
    const [chain, stable] = [buildExample('mass-spring', { size: 4 }), randomModel(1)];
    const boundsOf = (model, reduced) => assess(model, reduced, { curves: false, bounds: true }).bounds;
    expect(boundsOf(chain, reduce(chain, 'bt', { order: 2 }).model)).toBeUndefined();
    expect(boundsOf(stable, { ...stable, A: scale(stable.A, -1) })).toBeUndefined();
  });
});
