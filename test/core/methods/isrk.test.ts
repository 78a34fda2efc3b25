// The guarantees of Gugercin (2008), and of Gosea, Gugercin and Beattie, on seeded models.
import { describe, expect, it } from 'vitest';
import { denseGramians } from '../../../core/analysis/gramians/gramians.ts';
import { h2Error, h2Norm } from '../../../core/analysis/norms/h2.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import {
  complex,
  distance,
  minus,
  modulus,
  over,
  plus,
  reciprocal,
  scaled,
  times,
} from '../../../core/linalg/complex.ts';
import {
  complexAt,
  complexConjugate,
  complexMultiply,
  complexTabulate,
} from '../../../core/linalg/complex-matrix.ts';
import { matchingDistance, matchValues } from '../../../core/linalg/conjugates.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { beside, combine, scale, transpose } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { geometricSpace } from '../../../core/linalg/spacing.ts';
import { isrkStep } from '../../../core/methods/h2-optimal/isrk/isrk.ts';
import { quadratureIsrk } from '../../../core/methods/h2-optimal/quad-isrk/algorithm.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { QUIET } from '../../../core/methods/common/iteration/iterate.ts';
import { evenTangents } from '../../../core/methods/common/krylov/tangents.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { bilinear, inverseBilinear } from '../../../core/models/discretize.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferGap,
  transferValue,
} from '../../support/models.ts';

const SHIFTS = points(0.5, 2, [1, 3]);
const interpolant = (model, L, shifts) => isrkStep(model, L, evenTangents(model, shifts));

describe('ISRK', () => {
  it('interpolates whatever stands in for the Gramian', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, { withE: true, withD: true });
      const reduced = interpolant(model, seededRandom(seed).matrix(12, 5), SHIFTS).model;
      for (const s of SHIFTS) expect(transferGap(reduced, model, s)).toBeLessThan(1e-8);
    });
  });

  it.each([undefined, 1])(
    'has the Jacobian that central differences give, with sample time %s',
    (sampleTime) => {
      forSeeds(4, (seed) => {
        const model = randomModel(seed, { withE: true, sampleTime });
        const { L } = denseGramians(model);
        const shifts = points(1.5, 4, [1, 3]);
        const { poles, jacobian } = interpolant(model, L, shifts).sensitivity();
        const h = 1e-4;
        for (const move of [
          points(1, 0).concat(points(0, 0)),
          points(0, 1, 0, 0),
          points(0, 0, [0.6, 0.8]),
        ]) {
          const [up, down] = [h, -h].map((step) => {
            const moved = allPoles(
              interpolant(
                model,
                L,
                shifts.map((s, j) => plus(s, scaled(move[j], step))),
              ).model,
            );
            return matchValues(poles, moved).map((k) => moved[k]);
          });
          const predicted = complexMultiply(
            jacobian,
            complexTabulate(4, 1, (j) => move[j]),
          );
          expect(
            relativeGap(
              predicted,
              complexTabulate(4, 1, (i) => scaled(minus(up[i], down[i]), 0.5 / h)),
            ),
          ).toBeLessThan(1e-6);
        }
      });
    },
  );

  it.each([undefined, 1])('converges quadratically by Newton steps, with sample time %s', (sampleTime) => {
    const model = randomModel(3, { sampleTime });
    const near = reduce(model, 'isrk', { order: 3, tol: 1e-3 }).shifts;
    const result = reduce(model, 'isrk', { shifts: near, update: 'newton', tol: 1e-11 });
    expect([result.status, result.iterations <= 4]).toEqual(['converged', true]);
  });

  it('interpolates a discrete model at the reciprocals of its poles, so that the norms obey Pythagoras', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { withE: true, sampleTime: 0.1 });
      const result = reduce(model, 'isrk', { order: 3, tol: 1e-9 });
      expect([result.status, result.stable]).toEqual(['converged', true]);
      for (const z of allPoles(result.model).map(reciprocal))
        expect(transferGap(result.model, model, z)).toBeLessThan(1e-6);
      expectClose(
        h2Error(model, result.model).value ** 2 + h2Norm(result.model).value ** 2,
        h2Norm(model).value ** 2,
        1e-8,
      );
    });
  });

  it('starts in the box around the mirrored poles if asked to', () => {
    const model = randomModel(2);
    const [rates, top] = [
      allPoles(model).map(({ re }) => -re),
      Math.max(...allPoles(model).map(({ im }) => im)),
    ];
    const { shifts } = reduce(model, 'isrk', { order: 5, start: 'box', maxIter: 1 });
    expect(
      shifts.filter(
        ({ re, im }) => re >= Math.min(...rates) && re <= Math.max(...rates) && Math.abs(im) <= top,
      ),
    ).toHaveLength(5);
  });
});

describe.each(['isrk', 'q-cover', 'least-squares-krylov'])('%s with a low-rank Gramian', (method) => {
  const model = buildExample('convection-diffusion', { size: 5 });

  it('reports its distance from the result with the full one, and promises no stability', () => {
    const options = { order: 3, ...(method === 'isrk' && { tol: 1e-11 }) };
    const [exact, cut] = [{}, { gramianRank: 4, sensitivity: true }].map((more) =>
      reduce(model, method, { ...options, ...more }),
    );
    const { rows } = cut.diagnostics.find(({ title }) => title === 'Gramian sensitivity');
    const row = (pattern) => rows.find(([name]) => pattern.test(name))[1];
    const values = kernel().singularValues(denseGramians(model).L);
    expectClose(row(/^Gramian/), (values[4] / values[0]) ** 2, 1e-8);
    expectClose(
      row(/^(Iterated again|At the same shifts): H2/),
      h2Error(exact.model, cut.model).relative,
      1e-4,
    );
    expect([exact.preserved, cut.preserved]).toEqual([['stability'], []]);
  });

  it('refuses a rank below the order, and a sensitivity without a rank', () => {
    expect(() => reduce(model, method, { order: 3, gramianRank: 2 })).toThrow(/at least the order/);
    expect(() => reduce(model, method, { order: 3, sensitivity: true })).toThrow(/needs a gramian-rank/);
  });
});

describe.each(['q-cover', 'least-squares-krylov'])('%s', (method) => {
  it.each([undefined, 1])('interpolates and is stable at any shifts, with sample time %s', (sampleTime) => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, { outputs: 2, withE: true, withD: true, sampleTime });
      const result = reduce(model, method, { shifts: SHIFTS });
      expect([result.stable, result.model.D]).toEqual([true, model.D]);
      for (const s of SHIFTS) expect(transferGap(result.model, model, s)).toBeLessThan(1e-8);
    });
  });
});

it('makes least-squares Krylov the q-cover of the discretised model, mapped back', () => {
  forSeeds(4, (seed) => {
    const [model, xi] = [randomModel(seed, { withE: true }), 5];
    const shifts = SHIFTS.map((s) => over(plus(complex(xi), s), minus(complex(xi), s)));
    const literal = inverseBilinear(reduce(bilinear(model, xi, 1), 'q-cover', { shifts }).model, xi);
    const [kept, mapped] = ['keep', 'mapped'].map(
      (feedthrough) => reduce(model, 'least-squares-krylov', { shifts: SHIFTS, xi, feedthrough }).model,
    );
    expect(transferGap(mapped, literal)).toBeLessThan(1e-9);
    expect(matchingDistance(allPoles(kept), allPoles(literal))).toBeLessThan(1e-9);
  });
});

describe('Quad-ISRK', () => {
  const frequencies = geometricSpace(0.1, 30, 20);
  const weights = frequencies.map((omega) => 0.3 * omega);
  const oneStep = (model, options = {}) =>
    reduce(model, 'quad-isrk', { shifts: SHIFTS, frequencies, weights, maxIter: 1, ...options }).model;

  it('needs only values: it reduces e^(−s)/(s + 1), which has no matrices', () => {
    const delayed = (s) =>
      over(scaled(complex(Math.cos(s.im), -Math.sin(s.im)), Math.exp(-s.re)), plus(s, complex(1)));
    const H = { at: (all) => all.map((s) => complexTabulate(1, 1, () => delayed(s))) };
    const { model, status } = quadratureIsrk(
      H,
      { order: 4, tol: 1e-8, maxIter: 100, seed: 0, band: [0.01, 100], nodes: 80 },
      QUIET,
    );
    expect(status).toBe('converged');
    for (const pole of allPoles(model)) {
      const s = scaled(pole, -1);
      expect(distance(complexAt(transferValue(model, s), 0, 0), delayed(s))).toBeLessThan(
        1e-6 * modulus(delayed(s)),
      );
    }
  });

  it('takes the ISRK step whose Gramian factor is the quadrature’s, and interpolates', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { inputs: 1, outputs: 2, withE: true, withD: true });
      const rows = frequencies.flatMap((omega, k) => {
        const factor = kernel().complexLu({ re: scale(model.A, -1), im: scale(model.E, omega) });
        const { re, im } = factor.solve(transpose(model.C), true);
        return [re, im].map((part) => scale(part, Math.sqrt(weights[k])));
      });
      const reduced = oneStep(model);
      expect(
        matchingDistance(allPoles(reduced), allPoles(interpolant(model, beside(rows), SHIFTS).model)),
      ).toBeLessThan(1e-8);
      for (const s of SHIFTS) expect(transferGap(reduced, model, s)).toBeLessThan(1e-8);
    });
  });

  it('agrees with the normal equations (33), whatever the scale of the weights', () => {
    const model = randomModel(5);
    const H = (s) => complexAt(transferValue(model, s), 0, 0);
    const z = frequencies.flatMap((omega) => points([0, omega]));
    const phi = (k) => Math.sqrt(weights[k >> 1]);
    const loewner = (f) =>
      complexTabulate(z.length, 4, (k, j) =>
        scaled(over(minus(f(z[k]), f(SHIFTS[j])), minus(z[k], SHIFTS[j])), -phi(k)),
      );
    const [L, M] = [loewner(H), loewner((s) => times(s, H(s)))];
    const [E, A, B] = [L, M, complexTabulate(z.length, 1, (k) => scaled(H(z[k]), phi(k)))].map((X) =>
      complexMultiply(complexConjugate(L), X, true),
    );
    const resolved = kernel()
      .complexLu({ re: combine(7, E.re, -1, A.re), im: combine(7, E.im, -1, A.im) })
      .solve(B);
    const expected = complexMultiply(
      complexTabulate(1, 4, (_, j) => H(SHIFTS[j])),
      resolved,
    );
    for (const factor of [1, 1e6]) {
      const reduced = oneStep(model, { weights: weights.map((weight) => factor * weight) });
      expect(relativeGap(transferValue(reduced, complex(7)), expected)).toBeLessThan(1e-10);
    }
  });

  it('is the Loewner interpolant where there are as many nodes as states', () => {
    const model = randomModel(6);
    const reduced = oneStep(model, { frequencies: [0.7, 4], weights: undefined });
    for (const omega of [0.7, 4]) expect(transferGap(reduced, model, complex(0, omega))).toBeLessThan(1e-9);
  });

  it('gives back a model of the same order in one step', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { order: 4 });
      const H = { at: (all) => all.map((s) => transferValue(model, s)) };
      const found = quadratureIsrk(H, { shifts: SHIFTS, frequencies, tol: 1e-4, maxIter: 1, seed: 0 }, QUIET);
      expect(matchingDistance(allPoles(found.model), allPoles(model))).toBeLessThan(1e-8);
    });
  });

  it.each([
    [{ shifts: points(1, 1) }, /repeated/],
    [{ shifts: points([0, 1]) }, /right of the imaginary axis/],
    [{ order: 6, nodes: 4 }, /at least 7 frequencies/],
    [{ order: 1, frequencies: [2, 1] }, /ascending/],
    [{ order: 1, frequencies: [1, 2], weights: [1] }, /2 frequencies but 1 weights/],
    [{ order: 1, weights: [1] }, /need the frequencies/],
    [{ order: 1, band: [0, 1] }, /above zero/],
  ])('refuses %j', (options, message) => {
    expect(() => reduce(randomModel(1), 'quad-isrk', options)).toThrow(message);
  });
});
