// Awkward large models from outside. Their values are from closed forms, direct solves, or 35 digits or more.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { assess } from '../../core/judge/assess.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexSpectralNorm } from '../../core/linalg/complex-matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { modelResponse } from '../../core/models/response.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { errorsAt } from '../support/large-models.ts';
import { expectAmong, expectClose, points } from '../support/models.ts';
import { noSamples, sample } from '../support/samples.ts';

const fault = (name: string) => sample(`faults/${name}`);

/** The result, and its errors once they have been held against a solve at the worst frequency. */
function judged(model, method, options) {
  const result = reduce(model, method, options);
  const errors = assess(model, result.model, { curves: false });
  expect(errors.disputes).toEqual([]);
  expectClose(errorsAt(model, result.model, [errors.hinf.frequency])[0], errors.hinf.value, 1e-2);
  return { result, ...errors };
}

describe.skipIf(noSamples)('awkward large models', () => {
  it('finds the peak of the lightly damped string, and meets a target among its sharp resonances', async () => {
    const string = await fault('light-string.mat');
    const { result, hinf } = judged(string, 'auto', { targetHinf: 1e-3 });
    expect([result.status, hinf.relative <= 1e-3]).toEqual(['converged', true]);
    expectClose(hinf.value / hinf.relative, 8.304877, 1e-6);
    const resonances = Array.from({ length: 120 }, (_, k) => k + 1);
    expect(Math.max(...errorsAt(string, result.model, resonances))).toBeLessThan(8.304877e-3);
  });

  it('has the errors of four modes of the fine beam', async () => {
    const beam = await fault('fine-beam.mat');
    const { hinf, dc } = assess(beam, reduce(beam, 'modal', { order: 4 }).model, {
      curves: false,
    });
    expectClose(hinf.value, 1.23e-4, 5e-3);
    expectClose(hinf.frequency, 2211, 1e-3);
    expect(dc.value).toBeLessThan(1e-10);
  });

  it('gives the free solid six rigid-body modes, and truncates its elastic part', async () => {
    const solid = await fault('free-solid-768.mat');
    expect(analyze(solid, ['stability']).stability).toMatchObject({ verdict: 'free', rigid: 6 });
    const { result, h2 } = judged(solid, 'bt', { order: 24 });
    expect([result.verdict, result.warnings, h2.relative < 0.01]).toEqual(['free', [], true]);
  });

  it('keeps the unstable pair of a badly scaled model with its residues', async () => {
    const model = await fault('unstable-scaled.mat');
    const { result, h2 } = judged(model, 'bt', { order: 8 });
    expect(h2.value).toBeLessThan(2e-4);
    expect(errorsAt(model, result.model, [300])[0]).toBeLessThan(1e-5);
  });

  it('parts an integrator from a pole at −1 in a badly scaled model', async () => {
    const { result, h2 } = judged(await fault('integrator-scaled.mat'), 'bt', { order: 8 });
    expect([result.verdict, h2.relative < 1e-3]).toEqual(['marginal', true]);
  });

  it('finds the fluttering pair among 800 others, and keeps it', async () => {
    const model = await fault('flutter.mat');
    const { stability, h2 } = analyze(model, ['stability', 'h2']);
    expect([stability.verdict, h2.value]).toEqual(['unstable', Infinity]);
    expectAmong(allPoles(judged(model, 'auto', {}).result.model), points([0.0403, 40.3]), 1e-8);
    expect(() => reduce(model, 'isrk', { order: 256 })).toThrow(/needs a stable model.*0\.0403\+40\.3i/);
  });
});

describe.skipIf(noBenchmarks)('awkward benchmarks', () => {
  it('keeps the power system’s unstable pole with its residue, and so its DC gain near zero', () => {
    const { result } = judged(benchmark('bips98_606'), 'bt', { order: 60 });
    const pole = allPoles(result.model).find(({ re }) => re > 0);
    expectClose(pole.re, 0.00294465931, 1e-7);
    const [atRest, beside] = modelResponse(result.model, [complex(0), complex(pole.re + 1e-9)]);
    expectClose(1e-9 * complexSpectralNorm(beside), 0.034309, 1e-4);
    expect(complexSpectralNorm(atRest)).toBeLessThan(0.1);
  });

  it('has the H2 norm of the constrained chain of 6,000 masses, and truncates it', () => {
    const chain = benchmark('g6000');
    expectClose(analyze(chain, ['h2']).h2.value, 0.04839, 1e-4);
    expect(judged(chain, 'bt', { order: 8 }).h2.relative).toBeLessThan(1e-3);
  });
});
