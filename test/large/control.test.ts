// Reduction for control on the public benchmarks, and on large models through their stand-ins.
import { describe, expect, test } from 'vitest';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexAt } from '../../core/linalg/complex-matrix.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { rescaled } from '../../core/models/interconnect.ts';
import { selectChannels } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { given, judged, lqg, tf } from '../support/control.ts';
import { rod } from '../support/large-models.ts';
import { expectClose } from '../support/models.ts';

const close = (actual, expected) => expectClose(actual, expected, 1e-5);

describe.skipIf(noBenchmarks)('reference values from NumPy and SciPy', () => {
  test('automatic scales find the quiet channels of the space station', () => {
    const model = rescaled(benchmark('iss'), { inputs: [1, 1, 1], outputs: [1, 1, 1000] });
    const { error, plain, errors } = judged(model, 'bt', { order: 26, scales: 'auto' });
    close(error.value, 0.0472076);
    close(plain.value, 0.896759);
    expect(errors.diagnostics.find(({ title }) => title === 'Errors by channel').rows).toHaveLength(9);
  });

  test('the building between two weights', () => {
    const W = given(tf([10, 0], [1, 10, 900]));
    const weighted = (weighting) =>
      judged(benchmark('build'), 'bt', { order: 10, weightIn: W, weightOut: W, weighting });
    close(weighted('enns').error.value, 9.90567e-5);
    close(weighted('stable').error.value, 1.68183e-4);
    close(weighted(undefined).plain.value, 3.10331e-4);
  });

  test('the building in a window', () => {
    const { run, error, plain } = judged(benchmark('build'), 'bt', { order: 10, window: [0, 0.5] });
    close(error.relative, 0.0187657);
    close(plain.relative, 0.251393);
    expect(run.stable).toBe(false);
  });

  test('says where plain truncation wins', () => {
    const { errors } = judged(benchmark('CDplayer'), 'bt', { order: 12, scales: 'auto' });
    expect(errors.notes.join()).toMatch(/Plain balanced truncation does better/);
  });
});

test('a free structure in SI units keeps its ν-gap within the bound', () => {
  const model = buildExample('solid-block', { nx: 4, ny: 1, nz: 1, free: true });
  const { run, error } = judged(model, 'bt-coprime', { order: 16 });
  expect(error.value).toBeLessThan(run.measure.bound);
});

describe('a large model', () => {
  /** The peak of `size` by solves with both models' own matrices. */
  function peakBySolves(model, reduced, size) {
    const omega = geometricSpace(1e-8, 10, 200);
    const [G, Gr] = [model, reduced].map((each) =>
      modelResponse(
        each,
        omega.map((w) => complex(0, w)),
      ).map((X) => complexAt(X, 0, 0)),
    );
    return Math.max(
      ...omega.map((w, k) =>
        size(
          w,
          Math.hypot(G[k].re - Gr[k].re, G[k].im - Gr[k].im),
          Math.hypot(G[k].re, G[k].im),
          Math.hypot(Gr[k].re, Gr[k].im),
        ),
      ),
    );
  }
  const weightIn = { shape: 'high-pass', corners: [1e-3], order: 2 };
  const weighted = (w, gap) => gap / Math.hypot(1, (1e-3 / w) ** 2);

  test.for([
    ['bt', {}, { order: 5, weightIn }, weighted],
    ['auto', {}, { targetHinf: 1e-3, weightIn }, weighted],
    ['bt-relative', {}, { order: 5, beta: 0.1 }, (_, gap, gain) => gap / Math.hypot(gain, 0.1)],
    [
      'bt-coprime',
      { growth: 1e-5 },
      { order: 3 },
      (_, gap, gain, own) => gap / Math.hypot(1, gain) / Math.hypot(1, own),
    ],
  ])('has by %s the error that direct solves find', ([method, shape, options, size]) => {
    const model = selectChannels(rod(shape), { inputs: [1] });
    const { run, error, errors } = judged(model, method, options);
    expect([run.status, errors.disputes]).toEqual(['converged', []]);
    expect(run.notes.join()).toMatch(/stand-in/);
    expectClose(error.value, peakBySolves(model, run.model, size), 0.02);
  });

  test('is a plant through its stand-in, and takes weights only there', () => {
    const model = rod({ growth: 1e-5 });
    const controller = lqg(reduce(model, 'bt-coprime', { order: 6 }).model);
    const { loop, error } = judged(controller, 'bt-controller', { order: 3, plant: given(model) });
    expect([loop.after.stable, error.note]).toEqual([true, expect.stringMatching(/plant is a stand-in/)]);
    expect(() => reduce(model, 'bt', { order: 5, weightIn, fullModel: true })).toThrow(
      /only on a large model’s stand-in/,
    );
  });
});
