// Awkward models from outside. Their values are from closed forms, or from arithmetic with 35 digits or more.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { assess } from '../../core/judge/assess.ts';
import { complex, modulus } from '../../core/linalg/complex.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { expectClose, transferValue } from '../support/models.ts';
import { noSamples, sample } from '../support/samples.ts';

const fault = (name: string) => sample(`faults/${name}`);

describe.skipIf(noSamples)('awkward small models', () => {
  it.each([
    ['rc-ladder.mat', 210 / 41],
    ['bandpass-8.json', 1.004173],
    ['cheby-7.json', 1.17806],
    ['delay-3.json', 1],
  ])('%s is stable, with the H∞ norm %d', async (name, norm) => {
    const { stability, hinf } = analyze(await fault(name), ['stability', 'hinf']);
    expect([stability.verdict, hinf.quality]).toEqual(['stable', 'exact']);
    expectClose(hinf.value, norm, 5e-6);
  });

  it('finds the largest pole of the Chebyshev filter', async () => {
    const { poles } = analyze(await fault('cheby-7.json'), ['poles']);
    expectClose(Math.max(...poles.values.map(modulus)), 0.99921, 1e-5);
  });

  it('truncates the RC ladder within its bound, by a solve at DC, where its error peaks', async () => {
    const { model, bounds } = reduce(await fault('rc-ladder.mat'), 'bt', { order: 12 });
    expect(Math.abs(210 / 41 - transferValue(model, complex(0)).re.data[0])).toBeLessThan(bounds.hinf.value);
    expect(bounds.hinf.value).toBeLessThan(1e-8);
  });

  it('truncates the band-pass filter within its bound', async () => {
    const filter = await fault('bandpass-8.json');
    const { model, bounds } = reduce(filter, 'bt', { order: 7 });
    const { hinf } = assess(filter, model, { curves: false });
    expectClose(hinf.value, 0.02432, 1e-3);
    expect(hinf.value).toBeLessThan(bounds.hinf.value);
  });

  it('reduces twin integrators to 2/s', async () => {
    const { model } = reduce(await fault('twin-integrators.json'), 'bt', { order: 1 });
    expectClose(transferValue(model, complex(4)).re.data[0], 0.5, 1e-14);
  });

  it('gives the delay a result of order 1, with the least H2 error that one pole can have', async () => {
    const delay = await fault('delay-3.json');
    const { model } = reduce(delay, 'irka', { order: 1 });
    // A pole a captures a⁴(1 − a²) of z⁻³, which is largest at a² = 2/3.
    expectClose(assess(delay, model, { curves: false }).h2.value, Math.sqrt(1 - 4 / 27), 1e-6);
  });
});
