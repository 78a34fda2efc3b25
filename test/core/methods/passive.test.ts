// The guarantees of the methods for passive models, on seeded random ones.
import { describe, expect, it } from 'vitest';
import { denseBalancing } from '../../../core/analysis/gramians/balancing.ts';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { hinfNorm } from '../../../core/analysis/norms/hinf.ts';
import { optimality } from '../../../core/analysis/optimality.ts';
import { passivity } from '../../../core/analysis/passivity/passivity.ts';
import { lyapunov } from '../../../core/equations/dense.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import {
  complexConjugate,
  complexMultiply,
  complexTabulate,
  complexAdd,
  complexTranspose,
} from '../../../core/linalg/complex-matrix.ts';
import { inner, multiply, outer } from '../../../core/linalg/dense.ts';
import {
  add,
  combine,
  diagonal,
  dot,
  fromRows,
  identity,
  norm,
  scale,
  subtract,
  toRows,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import {
  cayleyCurve,
  projectionCost,
  projectionGradient,
} from '../../../core/methods/structure/passive/projection-descent.ts';
import {
  modelWithFactor,
  spectralFactorOf,
} from '../../../core/methods/structure/passive/spectral-factor.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { withPolynomial } from '../../../core/models/descriptor/polynomial.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { changeCoordinates, scaledEnergyForm } from '../../../core/models/port-hamiltonian/algebra.ts';
import { properPart } from '../../../core/models/proper-part.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';
import {
  disguised,
  expectPortHamiltonian,
  popovValue,
  randomPortHamiltonian,
} from '../../support/passive.ts';

const METHODS = [
  'ph-interpolation',
  'irka-ph',
  'ph-effort-constraint',
  'ph-realization',
  'prbt',
  'spectral-factor',
];

const valueOf = (model, s = complex(0.1, 1.5), derivative = false) =>
  transferValue(firstOrder(model), s, derivative);
const errorOf = (full, result) => h2Error(firstOrder(full), firstOrder(result.model)).value;

describe.each([...METHODS, 'spop'])('%s', (id) => {
  const options = {
    order: 4,
    ...{ spop: { structure: 'passivity', maxIter: 5 }, 'spectral-factor': { inner: 'bt' } }[id],
  };

  it('returns a port-Hamiltonian model with the same D, from either kind', () => {
    forSeeds(3, (seed) => {
      const model = randomPortHamiltonian(seed, { order: 8, direct: seed % 3 });
      for (const given of [model, disguised(model, seed)]) {
        const result = reduce(given, id, options);
        expectPortHamiltonian(result.model);
        expect([result.order, result.model.D]).toEqual([4, model.D]);
      }
    });
  });

  it('refuses a model that is not passive, with a frequency at which it is not', () => {
    const model = randomModel(3, { inputs: 2, outputs: 2 });
    const named = (error) =>
      popovValue(model, Number(/not passive.*frequency (\S+) rad/.exec(error.message)[1])) < 0;
    expect(() => reduce(model, id, options)).toThrow(expect.toSatisfy(named));
    expect(() => reduce(randomModel(3, { inputs: 2 }), id, options)).toThrow('as many outputs as inputs');
  });
});

describe('port-Hamiltonian interpolation', () => {
  it('matches along its directions, with a derivative for a repeated shift, also without losses', () => {
    forSeeds(4, (seed) => {
      const model = randomPortHamiltonian(seed, { losses: 12 * (seed % 2) });
      const directions = [1, 2, 1, 2].map((re) => complex(re)).concat(complex(1), complex(0.5, -1));
      const reduced = reduce(model, 'ph-interpolation', { shifts: points(2, 2, [0.5, 3]), directions }).model;
      expectPortHamiltonian(reduced);
      for (const [s, first, derivative] of [
        [complex(2), 0, false],
        [complex(2), 0, true],
        [complex(0.5, 3), 4, false],
      ]) {
        const b = complexTabulate(2, 1, (i) => directions[first + i]);
        expect(
          relativeGap(...[reduced, model].map((one) => complexMultiply(valueOf(one, s, derivative), b))),
        ).toBeLessThan(1e-8);
      }
    });
  });

  it('does not depend on the coordinates of the model or of the result', () => {
    const model = randomPortHamiltonian(5);
    const moved = changeCoordinates(model, add(scale(identity(12), 8), seededRandom(5).matrix(12, 12)));
    const shifts = points(0.5, 4, [1, 2]);
    const expected = valueOf(reduce(model, 'ph-interpolation', { shifts }).model);
    for (const coordinates of ['scaled-energy', 'co-energy', 'balanced']) {
      expect(
        relativeGap(valueOf(reduce(moved, 'ph-interpolation', { shifts, coordinates }).model), expected),
      ).toBeLessThan(1e-8);
    }
    const balanced = firstOrder(reduce(model, 'ph-interpolation', { shifts, coordinates: 'balanced' }).model);
    const gramian = lyapunov(balanced.A, outer(balanced.B, balanced.B));
    expect(norm(subtract(gramian, diagonal(denseBalancing(balanced).values)))).toBeLessThan(
      1e-9 * norm(gramian),
    );
  });

  it('is passive at every step of IRKA-PH, which meets one optimality condition, or all three if J = 0', () => {
    const conditionsMet = (full) => {
      const onStep = (_, { outcome }) => expect(outcome.model.kind).toBe('port-hamiltonian');
      const result = reduce(full, 'irka-ph', { order: 4, tol: 1e-9, maxIter: 40 }, { onStep });
      expectPortHamiltonian(result.model);
      if (result.status !== 'converged') return result.warnings[0];
      const { interpolation } = optimality(firstOrder(full), firstOrder(result.model));
      return [0, 1, 2].map((k) => interpolation.every(({ residuals }) => residuals[k] < 1e-6));
    };
    const [settling, wandering] = [10418, 328919].map((seed) => randomPortHamiltonian(seed));
    expect(conditionsMet(settling)).toEqual([true, false, false]);
    // Convergence is not guaranteed. Without it the result is still passive, and is flagged.
    expect(conditionsMet(wandering)).toContain('Not converged');
    forSeeds(2, (seed) => {
      expect(conditionsMet({ ...randomPortHamiltonian(seed), J: zeros(12, 12) })).toEqual([true, true, true]);
    });
  });

  it('reads the energy off a collocated second-order model', () => {
    const { M, D, K, B } = buildExample('bar', { size: 10 });
    const model = {
      kind: 'second-order',
      M,
      D,
      K,
      B,
      C: zeros(B.cols, B.rows),
      Cv: inner(B, identity(B.rows)),
    };
    const result = reduce(model, 'ph-interpolation', { shifts: points([1, 3], 50) });
    expect(result.notes.join()).toContain('own energy');
    expect(
      relativeGap(valueOf(result.model, complex(50)), transferValue(firstOrder(model), complex(50))),
    ).toBeLessThan(1e-8);
  });
});

describe('a passive descriptor model', () => {
  // An inductor in series with a resistor and a passive one-port, seen from a current source: Z = sL + ρ + G.
  const inSeries = (inductance) => {
    const port = firstOrder(randomPortHamiltonian(9, { order: 8, ports: 1, losses: 9, direct: 1 }));
    return withPolynomial({ ...port, D: zeros(1, 1) }, [port.D, fromRows([[inductance]])]);
  };

  it.each(['prbt', 'irka-ph', 'spectral-factor'])(
    'stays passive under %s, with its polynomial part',
    (id) => {
      const model = inSeries(0.5);
      const result = reduce(model, id, { order: 4, ...(id === 'spectral-factor' && { inner: 'bt' }) });
      expect(passivity(properPart(result.model)).holds).toBe(true);
      expect(
        relativeGap(valueOf(result.model, complex(0, 1e5)), valueOf(model, complex(0, 1e5))),
      ).toBeLessThan(1e-8);
      expect(() => reduce(inSeries(-0.5), id, { order: 4 })).toThrow('coefficient of s');
    },
  );
});

describe('spectral factors', () => {
  it('factor the Popov function', () => {
    forSeeds(3, (seed) => {
      const model = scaledEnergyForm(randomPortHamiltonian(seed, { direct: seed % 3 }));
      const [G, H] = [model, spectralFactorOf(model)].map((one) => valueOf(one, complex(0, 1.1)));
      const popov = complexAdd(G, complexTranspose(complexConjugate(G)));
      expect(relativeGap(complexMultiply(complexConjugate(H), H, true), popov)).toBeLessThan(1e-10);
    });
  });

  it('give their model back', () => {
    // 1/(s + 1) has the Popov function 2/(1 + ω²), and so the factor √2/(s + 1).
    const factor = { A: fromRows([[-1]]), B: fromRows([[1]]), C: fromRows([[Math.SQRT2]]), D: zeros(1, 1) };
    expectClose(toRows(valueOf(modelWithFactor(factor, zeros(1, 1)), complex(3)).re)[0][0], 1 / 4, 1e-14);
  });

  it('bound the error in every variant, and have the least Hankel values for the minimal solution', () => {
    forSeeds(2, (seed) => {
      const model = randomPortHamiltonian(seed, { order: 8, direct: 2 * (seed % 2) });
      for (const variant of [
        {},
        { dual: true, inner: 'bt' },
        { storage: 'energy', inner: 'isrk' },
        { storage: 'maximal', inner: 'hankel-norm' },
      ]) {
        const result = reduce(model, 'spectral-factor', { order: 5, compareStorage: true, ...variant });
        expectPortHamiltonian(result.model);
        expect(errorOf(model, result)).toBeLessThan(result.bounds.h2.value);
        const [least, ...others] = result.diagnostics[0].series.map(({ y }) => y);
        expect(others).toHaveLength(2);
        for (const values of others)
          expect(least.every((value, k) => value <= values[k] + 1e-6 * least[0])).toBe(true);
      }
    });
  });

  it('keep a gain below one', () => {
    forSeeds(3, (seed) => {
      const plain = randomModel(seed, { order: 8, inputs: 2, outputs: 2, withD: true });
      const scaled = (factor) => ({
        ...plain,
        C: scale(plain.C, factor / hinfNorm(plain).value),
        D: scale(plain.D, factor / hinfNorm(plain).value),
      });
      const options = { order: 3, boundedReal: true, inner: 'bt' };
      const { model } = reduce(scaled(0.99), 'spectral-factor', options);
      expect(hinfNorm(model).value).toBeLessThanOrEqual(1 + 1e-9);
      expect(norm(subtract(model.D, scaled(0.99).D))).toBeLessThan(1e-13);
      expect(() => reduce(scaled(1.1), 'spectral-factor', options)).toThrow(/is 1.1000 at the frequency/);
    });
  });

  it('have positive-real characteristic values of at most one', () => {
    const [{ y }] = reduce(randomPortHamiltonian(1), 'prbt', { order: 4 }).diagnostics[0].series;
    // With D = 0 each port has one that equals one.
    expect(y.map((value) => Math.sign(Number((value - 1).toFixed(6))) || 0)).toEqual([
      0,
      0,
      ...new Array(10).fill(-1),
    ]);
  });
});

describe('optimal projection', () => {
  it('has the gradient of central differences, and a cost that depends on the span alone', () => {
    forSeeds(3, (seed) => {
      const model = randomPortHamiltonian(seed, { direct: 1 });
      const [structure, random] = [{ system: firstOrder(model), X: model.Q }, seededRandom(seed)];
      const [V, direction] = [random.matrix(12, 3), random.matrix(12, 3)];
      const [gradient, costAt] = [projectionGradient(structure, V), (M) => projectionCost(structure, M)];
      const [ahead, behind] = [1e-5, -1e-5].map((h) => costAt(combine(1, V, h, direction)));
      expectClose(dot(gradient, direction), (ahead - behind) / 2e-5, 1e-5);
      expect(norm(inner(V, gradient))).toBeLessThan(1e-8 * norm(V) * norm(gradient));
      expectClose(costAt(multiply(V, add(scale(identity(3), 4), random.matrix(3, 3)))), costAt(V), 1e-8);

      const curve = cayleyCurve(V, scale(gradient, 1 / norm(gradient)));
      expect(norm(subtract(inner(curve(0.3).V, curve(0.3).V), inner(V, V)))).toBeLessThan(
        1e-10 * norm(V) ** 2,
      );
      const difference = combine(5e4, curve(0.30001).V, -5e4, curve(0.29999).V);
      expect(norm(subtract(difference, curve(0.3).velocity))).toBeLessThan(1e-6 * norm(difference));
    });
  });

  it.each(['lbfgs', 'gradient', 'cayley'])('never lets the error rise with %s', (algorithm) => {
    for (const start of ['balanced', 'iterated', 'interpolation', 'random']) {
      const model = randomPortHamiltonian(6, { order: 8, ports: 1 });
      const result = reduce(model, 'spop', { order: 3, algorithm, start, maxIter: 8 });
      const errors = result.convergence.steps.map(({ error }) => error);
      expect(errors).toEqual(errors.toSorted((a, b) => b - a));
      expect(errors.at(-1)).toBeLessThan(errors[0]);
      expectClose(h2Error(firstOrder(model), firstOrder(result.model)).relative, errors.at(-1), 1e-8);
    }
  });

  it('keeps what its structure matrix certifies, even from a random basis', () => {
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { order: 8, inputs: 2, withE: true, withD: true });
      const run = (options) => reduce(model, 'spop', { order: 3, start: 'random', maxIter: 3, ...options });
      for (const structure of ['stability', 'observability', 'controllability'])
        expect(run({ structure }).stable).toBe(true);
      const gain = 1.02 * hinfNorm(model).value;
      expect(hinfNorm(run({ structure: 'bounded-real', gain }).model).value).toBeLessThanOrEqual(gain);
      expect(() => run({ structure: 'bounded-real', gain: gain / 1.1 })).toThrow('at the frequency');
    });
  });

  it('keeps the response within the disc of a supply rate', () => {
    // −y² + 2cyu + (ρ² − c²)u² ≥ 0 puts G in the disc of radius ρ about c.
    const model = randomModel(2, { order: 8 });
    const radius = (system) => hinfNorm({ ...system, D: fromRows([[-0.5]]) }).value;
    const run = (rho) =>
      reduce(model, 'spop', {
        order: 2,
        maxIter: 20,
        structure: 'dissipative',
        supplyQ: [-1],
        supplyS: [0.5],
        supplyR: [rho ** 2 - 0.25],
      });
    expect(radius(run(1.01 * radius(model)).model)).toBeLessThanOrEqual(1.01 * radius(model));
    expect(() => run(0.95 * radius(model))).toThrow('not strictly dissipative');
  });
});
