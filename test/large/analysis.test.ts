// The low-rank path, against published norms, closed forms and the dense path.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { assess } from '../../core/judge/assess.ts';
import { h2Error, h2Norm } from '../../core/analysis/norms/h2.ts';
import { hinfNorm } from '../../core/analysis/norms/hinf.ts';
import { stability } from '../../core/analysis/stability/stability.ts';
import { directSampler } from '../../core/analysis/response/transfer.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { beside, fromRows, scale, stacked, zeros } from '../../core/linalg/matrix.ts';
import { sparseFromBlocks } from '../../core/linalg/sparse.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { difference } from '../../core/models/algebra.ts';
import { discretize } from '../../core/models/discretize.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { schurOf } from '../../core/models/size.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { fromTransferFunction } from '../../core/models/transfer-function.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectClose, randomModel } from '../support/models.ts';

/** The same transfer function with idle states added, so that it takes the large models' path. */
function padded({ A, B, C, D, sampleTime }) {
  const [n, extra] = [A.rows, 1600];
  const idle = Array.from({ length: extra }, (_, k) => [fromRows([[sampleTime ? 0.5 : -1]]), n + k, n + k]);
  return stateSpace({
    A: sparseFromBlocks(n + extra, n + extra, [[A, 0, 0], ...idle]),
    B: stacked([B, zeros(extra, B.cols)]),
    C: beside([C, zeros(C.rows, extra)]),
    D,
    sampleTime,
  });
}

describe('a large model', () => {
  it.each([undefined, 0.1])('has the figures of the same small one, with sample time %s', (sampleTime) => {
    const small = randomModel(4, { order: 30, inputs: 2, outputs: 3, sampleTime });
    const large = padded(small);
    expect(schurOf(large)).toBeUndefined();
    const [ours, exact] = [large, small].map((model) => analyze(model));
    expect([ours.stability.stable, ours.h2.quality, ours.hinf.quality]).toEqual([true, 'exact', 'estimate']);
    expectClose(ours.h2.value, exact.h2.value, 1e-10);
    expectClose(ours.hinf.value, exact.hinf.value, 1e-8);
    expectClose(ours.hankel.values[7], exact.hankel.values[7], 1e-8);
    expectClose(ours.step.values.at(-1), exact.step.values.at(-1), 1e-6);
    const reduced = reduce(large, 'bt', { order: 8 }).model;
    const [found, wanted] = [large, small].map((model) => assess(model, reduced, { curves: true }));
    for (const figure of ['h2', 'hinf', 'dc'])
      expectClose(found[figure].relative, wanted[figure].relative, 1e-7);
  });

  it('shows a planted error of 1e-8', () => {
    const [kept, extra] = [randomModel(1), randomModel(2, { order: 4 })];
    const full = padded(difference(kept, { ...extra, C: scale(extra.C, 1e-8) }));
    const { h2, hinf } = assess(full, kept, { curves: false });
    expectClose(h2.value, 1e-8 * h2Norm(extra).value, 1e-3);
    expectClose(hinf.value, 1e-8 * hinfNorm(extra).value, 1e-3);
  });

  it('has a frequency response that is within its floor of direct solves', () => {
    const continuous = firstOrder(buildExample('mass-spring', { size: 800 }));
    for (const model of [continuous, discretize(continuous, { rule: 'tustin', sampleTime: 0.5 })]) {
      const { omega, floor, re, im } = analyze(model, ['response']).response;
      const some = [...omega].filter((_, k) => k % 7 === 0);
      const direct = directSampler(model).at(some);
      expect(floor).toBeGreaterThan(0);
      expect(floor).toBeLessThan(1e-7);
      direct.forEach((G, k) => {
        const own = (part) => ({
          ...G.re,
          data: part.slice(7 * k * G.re.data.length, (7 * k + 1) * G.re.data.length),
        });
        expect(complexNorm(complexSubtract({ re: own(re), im: own(im) }, G))).toBeLessThan(floor);
      });
    }
  });

  it.each([
    [[1, -0.01], /0\.01/],
    [[1, -3e4], /30000/],
    [[1, -0.2, 1e4], /0\.1\+100i/],
    [[1, 0], /at 0/],
    [[1, 0, 250000], /500i/],
  ])('is refused for the pole that the denominator %j adds', (denominator, pole) => {
    const model = difference(
      buildExample('convection-diffusion', { size: 40 }),
      fromTransferFunction({ numerator: [1e-3], denominator }),
    );
    const verdict = denominator[1] < 0 ? 'unstable' : 'marginal';
    for (const found of [stability(model), analyze(model, ['stability']).stability])
      expect(found).toEqual({ stable: false, verdict, note: expect.stringMatching(pole) });
    expect(() => reduce(model, 'isrk', { order: 4 })).toThrow(/needs a stable model/);
  });
});

it('reproduces the H2 norm of convection and diffusion with 40,000 states', () => {
  expectClose(h2Norm(buildExample('convection-diffusion', { size: 200 })).value, 4.353853e-3, 2e-7);
});

describe.skipIf(noBenchmarks)('the steel rail', () => {
  it('has the published norms with 1,357 states', () => {
    const { h2, hinf, hankel } = analyze(benchmark('rail_1357'), ['h2', 'hinf', 'hankel']);
    expectClose(h2.value, 4.575693e-3, 2e-7);
    expectClose(hinf.value, 0.3522542, 2e-7);
    expectClose(hankel.values[0], 0.1905332, 3e-7);
  });

  it('has the published norm, and the known error of truncation, with 5,177 states', () => {
    const model = benchmark('rail_5177');
    expectClose(h2Norm(model).value, 4.916571e-3, 2e-7);
    expectClose(h2Error(model, reduce(model, 'bt', { order: 20 }).model).relative, 0.0828, 1e-3);
  });
});
