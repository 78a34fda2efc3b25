// Fits of real files, beside the figures of scikit-rf 2.0.0 and pyMOR, and in ngspice.
import { describe, expect, it } from 'vitest';
import { samplerOf } from '../../core/analysis/response/transfer.ts';
import { assess } from '../../core/judge/assess.ts';
import { modulus } from '../../core/linalg/complex.ts';
import { complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { combine, identity, scale } from '../../core/linalg/matrix.ts';
import { linearSpace, range } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { fromSamples, samplesOf } from '../../core/models/sampled/samples.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { noisy, resonators, rms, wideSweep, worstViolation } from '../support/measured.ts';
import { expectClose } from '../support/models.ts';
import { spiceText, terminatedResponse } from '../support/ngspice.ts';
import { noSamples, sample } from '../support/samples.ts';

const errorOf = (data, values) => rms(values.map((H, k) => complexSubtract(H, samplesOf(data)[k])));

/** With every port closed by its reference R, 1 A into one gives the voltages R(S + I)/2. */
function expectSpiceAgrees(context, data, options) {
  const result = reduce(data, 'fit', { keepPassivity: true, holdOut: false, ...options });
  const ohms = data.attached.ports.inputs.map(({ reference }) => reference);
  const [first, last] = [data.axis[0], data.axis.at(-1)].map((omega) => omega / (2 * Math.PI));
  const swept = terminatedResponse(
    context,
    spiceText(result.model),
    ohms,
    `lin ${data.axis.length} ${first} ${last}`,
  );
  const S = swept.map(({ H }) => ({
    re: combine(2 / ohms[0], H.re, -1, identity(ohms.length)),
    im: scale(H.im, 2 / ohms[0]),
  }));
  expect(S).toHaveLength(data.axis.length);
  expectClose(errorOf(data, S), assess(data, result.model, { curves: false }).rms.value, 0.01);
}

it('ngspice reproduces noisy samples from the exported subcircuit, to the error of the fit', (context) =>
  expectSpiceAgrees(context, noisy(resonators(3, 5, linearSpace(1e8, 1e10, 100), 'S'), 1e-3, 1), {}));

describe.skipIf(noSamples)('measured files', () => {
  it.each([
    ['ring_slot.s2p', 7, 5.52e-7, 2.7e-6],
    ['190ghz_tx_measured.S2P', 21, 6.81e-3, undefined],
    ['Agilent_E5071B.s4p', 57, 1.47e-3, 1.39e-3],
    ['RS_ZNB8.s4p', 17, 5.61e-5, 7.2e-5],
    ['PowerSI_example.S8P', 23, 1.11e-4, 1.27e-4],
    ['cst_example_4ports.s4p', 15, 1.6e-2, 5.8e-2],
  ])(
    '%s: at most %i poles reach %f, and can be made passive',
    async (name, poles, targetRms, passiveError) => {
      const data = await sample(`measured/${name}`);
      const error = ({ model }) => errorOf(data, samplerOf(model).at([...data.axis]));
      const free = reduce(data, 'fit', { targetRms, holdOut: false });
      expect([free.status, free.stable]).toEqual(['converged', true]);
      expect(free.fit.poles).toBeLessThanOrEqual(poles);
      expect(error(free)).toBeLessThanOrEqual(targetRms);
      if (!passiveError) return;
      const passive = reduce(data, 'fit', { targetRms, keepPassivity: true, holdOut: false });
      expect(error(passive)).toBeLessThan(2 * passiveError);
      expect(
        worstViolation('S', samplerOf(passive.model).at(wideSweep(data.axis.at(-1), 3000))),
      ).toBeLessThanOrEqual(0);
    },
  );

  it('makes an admittance with sharp resonances passive at little cost', async () => {
    const data = await sample('measured/Agilent_E5071B.s4p', { parameter: 'Y' });
    const { model } = reduce(data, 'fit', { poleCount: 58, keepPassivity: true, holdOut: false });
    const { rms: error, checks } = assess(data, model, { curves: false });
    expect([checks[0].holds, error.relative < 1.2 * 9.4e-3]).toEqual([true, true]);
  });

  it('ngspice reproduces a network analyser’s file', async (context) =>
    expectSpiceAgrees(context, await sample('measured/RS_ZNB8.s4p'), { targetRms: 1e-4 }));

  it('finds the mode of a hammer test', async () => {
    const data = await sample('measured/case1.mat', { axisUnit: 'Hz', map: { response: 'Hf_chan_2' } });
    const [pole] = allPoles(reduce(data, 'fit', { order: 2, band: [200 * Math.PI, 800 * Math.PI] }).model);
    expectClose(modulus(pole) / (2 * Math.PI), 212.09, 1e-4);
    expectClose(-pole.re / modulus(pole), 8.64e-4, 0.01);
    const decay = await sample('measured/case1.mat', { axisUnit: 's', map: { response: 'Time_chan_2' } });
    const [same] = allPoles(reduce(decay, 'era', { order: 2, terms: 600, holdOut: false }).model);
    expectClose(modulus(same) / (2 * Math.PI), 212.09, 1e-3);
  });
});

describe.skipIf(noBenchmarks)('benchmark models', () => {
  it.each([
    [4, 4.1438e-3],
    [6, 9.648e-5],
  ])('era has pyMOR’s error on heat-disc at order %i', (order, error) => {
    const model = benchmark('heat-disc', { sampleTime: 0.1 });
    const result = reduce(model, 'era', { order, holdOut: false });
    expectClose(assess(model, result.model, { curves: false }).h2.relative, error, 1e-4);
  });

  it('quad-isrk does as well on samples of the beam as on the beam', () => {
    const model = benchmark('beam');
    const omega = range(400).map((k) => 10 ** (-2 + (4 * (k + 0.4 * Math.sin(k * k))) / 399));
    const data = fromSamples(omega, samplerOf(model).at(omega));
    const result = reduce(data, 'quad-isrk', { order: 10 });
    expectClose(assess(model, result.model, { curves: false }).h2.relative, 1.1982e-2, 0.02);
  });
});
