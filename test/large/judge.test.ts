// Models on which figures were once wrong in silence. The right values are from direct solves in extended precision.
import { describe, expect, it } from 'vitest';
import { stableSplit } from '../../core/analysis/stability/unstable-part.ts';
import { assess } from '../../core/judge/assess.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexSpectralNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { scale } from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { denseModel, joined } from '../../core/models/algebra.ts';
import { denseForm } from '../../core/models/dense-form.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectClose } from '../support/models.ts';
import { noSamples, sample } from '../support/samples.ts';

function judged(model, method: string, options: object) {
  const run = reduce(model, method, options);
  return { run, ...assess(model, run.model, { curves: false, claims: run }) };
}

function solvedAt(model, reduced, omega: number) {
  const [[G], [own]] = [model, reduced].map((each) => modelResponse(each, [complex(0, omega)]));
  return { gain: complexSpectralNorm(G), error: complexSpectralNorm(complexSubtract(G, own)) };
}

describe.skipIf(noSamples)('the judge', () => {
  it('catches wrong residues of a badly scaled model’s unstable poles, at 3 ± 300i', async () => {
    const model = await sample('faults/unstable-scaled.mat');
    const { run, hinf, disputes } = judged(model, 'bt', { order: 8 });
    expect(disputes).toEqual([]);
    expect(hinf.value).toBeGreaterThan(0.99 * solvedAt(model, run.model, 300).error);

    const { stable, unstable } = stableSplit(firstOrder(run.model));
    const spoiled = denseModel(denseForm(joined(stable, { ...unstable, C: scale(unstable.C, 1.5) })));
    const found = assess(model, spoiled, { curves: false });
    const { error } = solvedAt(model, spoiled, 300);
    expectClose(found.hinf.value, error, 1e-2);
    // A lone resonance with this peak and a half-width of 3.
    expectClose(found.h2.value, error * Math.sqrt(3), 2e-2);
    expect(found.disputes).not.toEqual([]);
  });

  it('finds the fine beam’s worst frequency, and does not call rounding exact', async () => {
    const { hinf, dc, disputes } = judged(await sample('faults/fine-beam.mat'), 'modal', { order: 4 });
    expectClose(hinf.value, 1.23e-4, 2e-2);
    expectClose(hinf.frequency, 2211, 1e-2);
    expect([dc.quality, disputes]).toEqual(['estimate', []]);
  });

  it('leaves no bound below the error of a stiff RC ladder', async () => {
    const model = await sample('faults/rc-ladder.mat');
    const { run, hinf, revisedBounds = run.bounds, disputes } = judged(model, 'bt', { order: 12 });
    const solved = Math.max(...[0, 0.1, 1, 10, 100].map((omega) => solvedAt(model, run.model, omega).error));
    expect(hinf.value).toBeGreaterThan(0.99 * solved);
    if (revisedBounds.hinf) expect(revisedBounds.hinf.value).toBeGreaterThanOrEqual(hinf.value);
    else expect(disputes.join()).toContain('withdrawn');
  });

  it('warns of a truncation that is worse than none at all', async () => {
    const { h2, warnings } = judged(await sample('faults/one-damper.mat'), 'prbt', { order: 12 });
    expectClose(h2.relative, 2.11, 1e-2);
    expect(warnings.join()).toContain('no better than a model that is zero');
  });
});

it.skipIf(noBenchmarks)('gives the band in which a circuit with a small H2 error holds', () => {
  const model = benchmark('MNA_4', { collocated: true });
  const { run, h2, validBand } = judged(model, 'bt', { order: 20 });
  expect(h2.relative).toBeLessThan(0.05);
  const low = solvedAt(model, run.model, 1e3);
  expect(low.error).toBeGreaterThan(0.1 * low.gain);
  expect(validBand[0]).toBeGreaterThan(1e3);
  const inside = solvedAt(model, run.model, Math.sqrt(validBand[0] * validBand[1]));
  expect(inside.error).toBeLessThan(0.1 * inside.gain);
});
