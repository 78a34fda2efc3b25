import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { invariantZeros } from '../../../core/analysis/modes/roots.ts';
import { simulate } from '../../../core/analysis/response/time.ts';
import { samplerOf } from '../../../core/analysis/response/transfer.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexNorm } from '../../../core/linalg/complex-matrix.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { add, stacked, scale } from '../../../core/linalg/matrix.ts';
import { multiply } from '../../../core/linalg/dense.ts';
import { discretize } from '../../../core/models/discretize.ts';
import { fromTransferFunction, fromZeroPoleGain } from '../../../core/models/transfer-function.ts';
import { benchmark, benchmarkVariable, noBenchmarks } from '../../support/benchmarks.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';

const lag = fromTransferFunction({ numerator: [1], denominator: [1, 1] });

function expectCurve({ time, values }, curve, digits) {
  expect(time.length).toBeGreaterThan(10);
  time.forEach((t, k) => expect(values[k]).toBeCloseTo(curve(t), digits));
}

describe('time responses', () => {
  it('follow the closed forms of a first-order lag, until it has settled', () => {
    const { step, impulse } = analyze(lag, ['step', 'impulse']);
    expectCurve(step, (t) => 1 - Math.exp(-t), 12);
    expectCurve(impulse, (t) => Math.exp(-t), 12);
    expect(step.values.at(-1)).toBeGreaterThan(0.99);
  });

  it('are those of the continuous model at the instants of a zero-order hold', () => {
    for (const sampleTime of [0.05, 1e-3]) {
      const { step, impulse } = analyze(discretize(lag, { rule: 'zoh', sampleTime }), ['step', 'impulse']);
      expectCurve(step, (t) => 1 - Math.exp(-t), 10);
      expectCurve(impulse, (t) => (t === 0 ? 0 : Math.exp(sampleTime - t) - Math.exp(-t)), 10);
    }
  });

  it('follow a sine and a ramp', () => {
    const response = (signal) => simulate(lag, { signal, input: 0, duration: 8 });
    expectCurve(
      response({ shape: 'sine', frequency: 1 }),
      (t) => (Math.sin(t) - Math.cos(t) + Math.exp(-t)) / 2,
      5,
    );
    expectCurve(response({ shape: 'ramp' }), (t) => t - 1 + Math.exp(-t), 5);
  });
});

describe('poles and zeros', () => {
  const [zeros, poles] = [points(-3, [1, 2]), points(-1, -2, [-0.5, 4], [-7, 1], -20)];
  const model = fromZeroPoleGain({ zeros, poles, gain: 5 });

  it('are those that built the model, without any at infinity', () => {
    const found = analyze(model, ['poles', 'zeros']);
    expect([found.poles.values.length, found.zeros.values.length]).toEqual([7, 3]);
    expect(matchingDistance(found.poles.values, poles)).toBeLessThan(1e-10);
    expect(matchingDistance(found.zeros.values, zeros)).toBeLessThan(1e-9);
  });

  it('of a model with two outputs are those that both share', () => {
    // The second output is (s + 9) times the first.
    const second = add(multiply(model.C, model.A), scale(model.C, 9));
    const found = invariantZeros({ ...model, C: stacked([model.C, second]), D: stacked([model.D, model.D]) });
    expect(found).toHaveLength(3);
    expect(matchingDistance(found, zeros)).toBeLessThan(1e-8);
    expect(invariantZeros(randomModel(1, { outputs: 2 }))).toEqual([]);
  });

  it('make the transfer matrix of a square model singular', () => {
    forSeeds(5, (seed) => {
      const square = randomModel(seed, { order: 7, inputs: 2, outputs: 2, withE: true });
      const found = invariantZeros(square);
      expect(found).toHaveLength(5);
      for (const zero of found.filter(({ im }) => im === 0)) {
        const [largest, least] = kernel().singularValues(transferValue(square, zero).re);
        expect(least / largest).toBeLessThan(1e-8);
      }
    });
  });
});

describe('frequency responses', () => {
  it('agree with plain solves', () => {
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { inputs: 3, outputs: 2, withD: true, withE: true });
      for (const omega of [0, 0.7, 30]) {
        expect(
          relativeGap(samplerOf(model).at([omega])[0], transferValue(model, complex(0, omega))),
        ).toBeLessThan(1e-11);
      }
    });
  });

  it.skipIf(noBenchmarks)('reproduce the published magnitudes of the building', () => {
    const [omega, magnitude] = ['w', 'mag'].map((name) => benchmarkVariable('build', name).data);
    samplerOf(benchmark('build'))
      .at([...omega])
      .forEach((G, k) => expectClose(complexNorm(G), magnitude[k], 1e-8));
  });

  it.skipIf(noBenchmarks)(
    'have a sample within the half-power width of every resonance of the space station',
    () => {
      const { poles, response } = analyze(benchmark('iss'), ['poles', 'response']);
      expect(poles.values).toHaveLength(270);
      for (const { re, im } of poles.values) {
        expect(Math.min(...response.omega.map((w) => Math.abs(w - Math.abs(im))))).toBeLessThan(
          0.1 * Math.abs(re),
        );
      }
    },
  );
});
