import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { assess } from '../../../core/judge/assess.ts';
import { h2Error, h2Norm } from '../../../core/analysis/norms/h2.ts';
import { hinfError, hinfNorm } from '../../../core/analysis/norms/hinf.ts';
import { certifyPeak } from '../../../core/analysis/norms/peak-gain.ts';
import { frequencyPoint, samplerOf } from '../../../core/analysis/response/transfer.ts';
import { complexNorm, complexSpectralNorm } from '../../../core/linalg/complex-matrix.ts';
import { columnVector, diagonal, fromRows, rowVector, scale } from '../../../core/linalg/matrix.ts';
import { geometricSpace, range } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { difference } from '../../../core/models/algebra.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import { benchmark, benchmarkVariable, noBenchmarks } from '../../support/benchmarks.ts';
import { expectClose, forSeeds, randomModel, transferValue } from '../../support/models.ts';

const oscillator = (omega, damping, gain = 1) =>
  fromTransferFunction({ numerator: [gain * omega ** 2], denominator: [1, 2 * damping * omega, omega ** 2] });

describe('norms in closed form', () => {
  it('gives the same H2 norm twice, and leaves the model as it was', () => {
    const model = stateSpace({ A: diagonal([-1, -2]), B: columnVector([1, 1]), C: rowVector([1, 1]) });
    const before = structuredClone(model);
    expectClose(h2Norm(model).value, Math.sqrt(17 / 12), 1e-14);
    expectClose(h2Norm(model).value, Math.sqrt(17 / 12), 1e-14);
    expect(model).toEqual(before);
  });

  it.each([
    [1, 0.3],
    [1e9, 1e-4],
    [1e-6, 0.01],
  ])('finds the norms of an oscillator at %d rad/s with damping %d', (omega, damping) => {
    const model = oscillator(omega, damping);
    expectClose(h2Norm(model).value, Math.sqrt(omega / (4 * damping)), 1e-10);
    expectClose(hinfNorm(model).value, 1 / (2 * damping * Math.sqrt(1 - damping ** 2)), 1e-10);
    expectClose(hinfNorm(model).frequency, omega * Math.sqrt(1 - 2 * damping ** 2), 1e-6);
  });

  it('keeps D in a truncation, whose H2 error is finite although the norm is not', () => {
    const B = fromRows([
      [1, 2],
      [3, 4],
      [5, 6],
    ]);
    const model = stateSpace({
      A: diagonal([-1, -2, -3]),
      B,
      C: rowVector([1, 2, 3]),
      D: rowVector([1, -1]),
    });
    const { hankel, h2 } = analyze(model, ['hankel', 'h2']);
    [7.257266, 0.256727, 0.008175].forEach((value, k) => expect(hankel.values[k]).toBeCloseTo(value, 6));
    expect(h2.value).toBe(Infinity);
    const reduced = reduce(model, 'bt', { order: 2 }).model;
    expect(reduced.D).toEqual(model.D);
    expect(assess(model, reduced, { curves: false }).h2.relative).toBeLessThan(0.01);
  });

  it('names the two poles of a double integrator', () => {
    const found = analyze(fromTransferFunction({ numerator: [1], denominator: [1, 0, 0] }));
    expect(found.stability).toEqual({
      stable: false,
      verdict: 'marginal',
      note: expect.stringMatching(/2 poles .* at 0, 0/),
    });
    expect([found.h2.value, found.hinf.value]).toEqual([Infinity, Infinity]);
    expect(found.unavailable.hankel).toMatch(/stable/);
    found.step.values.forEach((y, k) => expect(y).toBeCloseTo(found.step.time[k] ** 2 / 2, 6));
  });
});

describe('errors far below the reach of the trace formula', () => {
  it.each([undefined, 0.1])('finds a planted error of 1e-9 with sample time %s', (sampleTime) => {
    forSeeds(5, (seed) => {
      const shape = { inputs: 2, outputs: 3, sampleTime };
      const [kept, extra] = [
        randomModel(seed, { ...shape, withD: true }),
        randomModel(seed + 1, { ...shape, order: 4 }),
      ];
      const full = difference(kept, { ...extra, C: scale(extra.C, 1e-9) });
      expectClose(h2Error(full, kept).value, 1e-9 * h2Norm(extra).value, 1e-4);
      expectClose(hinfError(full, kept).value, 1e-9 * hinfNorm(extra).value, 1e-4);
    });
  });

  it('calls an error at the level of rounding an estimate', () => {
    const model = randomModel(1);
    expect(h2Error(model, { ...model }).quality).toBe('estimate');
    expect(hinfError(model, { ...model }).quality).toBe('estimate');
  });
});

describe('norms of random models', () => {
  it('gives a discrete H2 norm that the mean over the unit circle confirms', () => {
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { order: 8, inputs: 2, withD: true, withE: true, sampleTime: 1 });
      const squares = range(256).map(
        (k) => complexNorm(transferValue(model, frequencyPoint(model, (k * Math.PI) / 128))) ** 2,
      );
      expectClose(h2Norm(model).value, Math.sqrt(squares.reduce((a, b) => a + b) / 256), 1e-10);
    });
  });

  it.each([undefined, 0.5])(
    'gives an H∞ norm that is attained and never exceeded, with sample time %s',
    (sampleTime) => {
      forSeeds(5, (seed) => {
        const model = randomModel(seed, {
          order: 8,
          inputs: 2,
          outputs: 2,
          withD: true,
          withE: true,
          sampleTime,
        });
        const gain = (omega) => complexSpectralNorm(transferValue(model, frequencyPoint(model, omega)));
        const { value, frequency } = hinfNorm(model);
        expectClose(gain(Math.min(frequency, 1e14)), value, 1e-10);
        expect(Math.max(...geometricSpace(0.01, 100, 200).map(gain))).toBeLessThanOrEqual(
          value * (1 + 1e-10),
        );
      });
    },
  );

  it('finds by level sets a narrow peak that it was not pointed to', () => {
    const model = difference(oscillator(1, 0.5), oscillator(77, 1e-5, 1e-3));
    const peak = certifyPeak(model, samplerOf(model).at, { value: 1, frequency: 0 });
    expectClose(peak.value, 50, 1e-4);
    expectClose(peak.frequency, 77, 1e-6);
  });
});

describe.skipIf(noBenchmarks)('the benchmark collection', () => {
  it.each([
    ['build', 4.530061e-3, 5.276334e-3, 5.2061, 2.5035e-3],
    ['pde', 120.0741, 10.83582, 0, 5.340638],
    ['CDplayer', 1102129, 2319821, 22.568, 1171502],
    ['heat-cont', 1.126304e-2, 5.610422e-2, 0, 3.255453e-2],
    ['iss', 1.005723e-2, 0.1158873, 0.77509, 5.794274e-2],
    ['beam', 326.6783, 4554.872, 0.10457, 2386.528],
  ])('reproduces the norms and the published Hankel values of %s', (name, h2, hinf, frequency, largest) => {
    const found = analyze(benchmark(name), ['stability', 'h2', 'hinf', 'hankel']);
    expect([found.stability.stable, found.h2.quality, found.hinf.quality]).toEqual([true, 'exact', 'exact']);
    expectClose(found.h2.value, h2, 5e-7);
    expectClose(found.hinf.value, hinf, 5e-7);
    expectClose(found.hinf.frequency, frequency, 5e-5);
    expectClose(found.hankel.values[0], largest, 5e-7);
    const published = benchmarkVariable(name, 'hsv').data;
    range(5).forEach((k) => expectClose(found.hankel.values[k], published[k], 1e-6));
  });
});
