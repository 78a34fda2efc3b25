import { describe, expect, it } from 'vitest';
import { h2Norm } from '../../../core/analysis/norms/h2.ts';
import { buildExample, exampleInfos } from '../../../core/examples/registry.ts';
import {
  complex,
  formatComplex,
  minus,
  over,
  parseComplex,
  polar,
  times,
} from '../../../core/linalg/complex.ts';
import { complexAt } from '../../../core/linalg/complex-matrix.ts';
import { identity, rowVector, toRows, zeros } from '../../../core/linalg/matrix.ts';
import { geometricSpace } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { discretize, inverseBilinear } from '../../../core/models/discretize.ts';
import { buildModel, firstOrder, selectChannels } from '../../../core/models/kinds.ts';
import { fromTransferFunction, fromZeroPoleGain } from '../../../core/models/transfer-function.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';

describe('building a model', () => {
  const good = { A: identity(2), B: zeros(2, 1), C: zeros(1, 2) };

  it.each([
    [{ C: undefined }, /C .* is missing/],
    [{ A: zeros(2, 3) }, /A is 2 × 3, but must be square/],
    [{ B: zeros(3, 1) }, /B is 3 × 1, but needs 2 rows/],
    [{ D: zeros(1, 2) }, /D is 1 × 2, but needs 1 column, one per input/],
    [{ C: rowVector([1, NaN]) }, /C\(1, 2\) is NaN/],
  ])('names what is wrong with it (%#)', (change, message) => {
    expect(() => buildModel('state-space', { ...good, ...change })).toThrow(message);
  });

  it('keeps the chosen channels, and names one that is not there', () => {
    const model = randomModel(1, { inputs: 3, outputs: 2, withD: true });
    const chosen = selectChannels(model, { inputs: [3], outputs: [2] });
    const [all, one] = [model, chosen].map((system) => transferValue(system, complex(1)));
    expect(complexAt(one, 0, 0).re).toBeCloseTo(complexAt(all, 1, 2).re, 12);
    expect(() => selectChannels(model, { inputs: [4] })).toThrow(/no input 4/);
  });
});

describe('transfer functions', () => {
  it('give the same model from roots as from coefficients', () => {
    const roots = fromZeroPoleGain({ zeros: points(-4, [0, 1]), poles: points(0, [-1, 2]), gain: 3 });
    const coefficients = fromTransferFunction({ numerator: [0, 6, 24, 6, 24], denominator: [2, 4, 10, 0] });
    const s = complex(0.3, 0.8);
    expect(relativeGap(transferValue(roots, s), transferValue(coefficients, s))).toBeLessThan(1e-13);
  });

  it('refuse an improper model and an unpaired pole', () => {
    expect(() => fromTransferFunction({ numerator: [1, 0, 0], denominator: [1, 1] })).toThrow(/improper/);
    expect(() => fromZeroPoleGain({ zeros: [], poles: [complex(-1, 2)], gain: 1 })).toThrow(
      /-1\+2i has no conjugate/,
    );
  });

  it('of order 48, with coefficients over 50 decades, are rescaled and reduced', () => {
    const poles = geometricSpace(1, 130, 24).map((omega) => complex(-0.1 * omega, omega));
    const denominator = poles.reduce(
      (p, { re, im }) => {
        const at = (k) => p[k] ?? 0;
        return [...p, 0, 0].map((_, k) => at(k) - 2 * re * at(k - 1) + (re * re + im * im) * at(k - 2));
      },
      [1],
    );
    expect(denominator.at(-1)).toBeGreaterThan(1e50);
    const { model, stable } = reduce(
      fromTransferFunction({ numerator: [denominator.at(-1)], denominator }),
      'bt',
      { order: 24 },
    );
    const s = complex(0, 1.5);
    const exact = poles.reduce((G, p) => {
      const factor = times(minus(s, p), minus(s, complex(p.re, -p.im)));
      return times(G, over(complex(p.re ** 2 + p.im ** 2), factor));
    }, complex(1));
    expect(stable).toBe(true);
    expectClose(complexAt(transferValue(model, s), 0, 0).re, exact.re, 1e-4);
  });
});

describe('discretisation', () => {
  it('by a zero-order hold keeps the DC gain, taken at z = 1', () => {
    const lag = fromTransferFunction({ numerator: [1], denominator: [1, 1] });
    const held = discretize(lag, { rule: 'zoh', sampleTime: 0.05 });
    expect(held.A.data[0]).toBeCloseTo(Math.exp(-0.05), 15);
    expect(transferValue(held, complex(1)).re.data[0]).toBeCloseTo(1, 13);
  });

  it('by Tustin’s rule warps the frequency axis, and can be undone', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, { inputs: 2, withD: true, withE: true });
      const sampled = discretize(model, { rule: 'tustin', sampleTime: 0.1 });
      const s = complex(0, 20 * Math.tan(0.15));
      expect(relativeGap(transferValue(sampled, polar(1, 0.3)), transferValue(model, s))).toBeLessThan(1e-11);
      expect(
        relativeGap(transferValue(inverseBilinear(sampled, 20), s), transferValue(model, s)),
      ).toBeLessThan(1e-11);
    });
  });
});

describe('examples', () => {
  it('have the published norms and gains', () => {
    expectClose(h2Norm(firstOrder(buildExample('mass-spring'))).value, 0.3646215, 2e-7);
    const ladder = firstOrder(buildExample('rlc-ladder'));
    expectClose(h2Norm(ladder).value, 9.215171, 1e-7);
    toRows(transferValue(ladder, complex(0)).re)
      .flat()
      .forEach((gain, k) => expect(gain).toBeCloseTo([151, 1, -1, 0][k], 9));
  });

  it('explain every parameter, and refuse a bad one', () => {
    for (const { title, description } of exampleInfos().flatMap(({ fields }) => fields)) {
      expect(title && description).toBeTruthy();
    }
    expect(() => buildExample('penzl', { size: 0 })).toThrow(/size must be at least 1, not 0/);
    expect(() => buildExample('penzl', { colour: 1 })).toThrow(/no option colour/);
  });
});

describe('complex numbers as text', () => {
  it('read back as they were written', () => {
    for (const value of [complex(2), complex(0, -3), complex(-0.5, 1e-7), complex(1e21, 0.1 + 0.2)]) {
      expect(parseComplex(formatComplex(value))).toEqual(value);
    }
    expect(parseComplex(' −1 + j')).toEqual(complex(-1, 1));
  });

  it.each(['', '1+', '1 2', '0x10', '1e999', '2i+1', '1,5'])('are not found in "%s"', (text) => {
    expect(parseComplex(text)).toBeUndefined();
  });
});
