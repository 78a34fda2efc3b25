// The examples of the papers on approximate truncation and ISRK, with values recomputed by SciPy.
import { describe, expect, it } from 'vitest';
import { balancingFor } from '../../core/analysis/gramians/balancing.ts';
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { hinfError } from '../../core/analysis/norms/hinf.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { matchingDistance } from '../../core/linalg/conjugates.ts';
import { scale } from '../../core/linalg/matrix.ts';
import { geometricSpace, linearSpace } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { properPart } from '../../core/models/proper-part.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { diagnosticStarting } from '../support/interpolation.ts';
import { expectAllClose, expectClose, points, randomModel } from '../support/models.ts';

const channel = (name, input, output) => benchmark(name, { inputs: [input], outputs: [output] });
const h2 = (model, { model: reduced }) => h2Error(model, reduced).relative;
const hinf = (model, { model: reduced }) => hinfError(model, reduced).relative;

describe.skipIf(noBenchmarks)('Wolf, Panzer and Lohmann (2013)', () => {
  function expectDistances(model, options, expected) {
    const reference = balancingFor(model, options.order).truncate(options.order);
    ['bt-two-step', 'bt-rksm', 'bt-adi'].forEach((id, k) => {
      const run = () => reduce(model, id, { ...options, ...(id !== 'bt-adi' && { intermediate: 'refuse' }) });
      if (expected[k] === 'not solvable') expect(run).toThrow(/Not solvable/);
      else if (expected[k] === 'unstable') expect(run().stable).toBe(false);
      else expectClose(h2(reference, run()), expected[k], 1e-2);
    });
  }

  it.each([
    [8, 'not solvable', 'not solvable', 'unstable'],
    [15, 2.4364e-3, 'not solvable', 'unstable'],
    [21, 2.5892e-5, 'not solvable', 'unstable'],
    [23, 'not solvable', 8.2525e-4, 3.7896e-2],
    [26, 4.8196e-6, 4.7425e-3, 2.4243e-2],
  ])('Figure 2, with %d logarithmic shifts', (subspace, ...expected) => {
    const options = { order: 8, shiftRule: 'logarithmic', band: [0.1, 10], subspace };
    expectDistances(benchmark('beam'), options, expected);
  });

  it.each([
    [6, 5.9225e-2, 5.9225e-2, 5.9225e-2],
    [8, 1.6958e-2, 5.3726e-2, 5.5579e-2],
    [12, 1.5324e-4, 4.383e-2, 5.2016e-2],
  ])('Figure 3, with IRKA shifts cycled to size %d', (subspace, ...expected) => {
    const shifts = points([0.0050533, 0.1046941], [0.0066068, 0.5682821]);
    expectDistances(benchmark('beam'), { order: 6, shifts, subspace }, expected);
  });

  it('Figure 4, as the comparison by size, and the hybrid where ADI’s columns are all but dependent', () => {
    const model = channel('rail_1357', 1, 1);
    const options = { order: 4, shifts: points([1.2496211e-5, 1.0664548e-5]) };
    const result = reduce(model, 'bt-two-step', { ...options, subspace: 18, compare: true });
    const { rows } = diagnosticStarting(result, 'Distance from balanced truncation, with');
    const expected = [
      [4, 9.0599e-3, 9.0599e-3, 9.0599e-3],
      [6, 8.8969e-5, 3.162e-2, 7.3805e-3],
      [8, 2.1465e-7, 7.346e-2, 5.966e-3],
    ];
    expected.forEach((row, i) => row.forEach((value, j) => expectClose(rows[i][j], value, 1e-2)));
    expect(rows.at(-1)[1]).toBeLessThan(1e-9);
    [1.8288e-2, 1.0338e-3].forEach((value, j) => expectClose(rows.at(-1)[2 + j], value, 1e-2));
    const { y } = diagnosticStarting(result, 'Estimated').series[0];
    [8.68608e-3, 2.69585e-3, 4.44696e-4, 5.72243e-5].forEach((value, k) => expectClose(y[k], value, 1e-5));
    for (const subspace of [12, 14, 16]) {
      const hybrid = reduce(model, 'bt-adi-two-step', { ...options, subspace, intermediate: 'refuse' });
      expect(h2(result.model, hybrid)).toBeLessThan(1e-8);
    }
  });

  // Here because Figure 4 has already found this model's Schur form.
  it.each([
    [30, 2.0671e-6, 4.2642e-6, 3.2473e-5],
    [60, 2.7038e-7, 2.7706e-7, 4.8869e-6],
  ])('the rail has the errors that Panzer, Wolf and Lohmann bound at order %d', (order, ...expected) => {
    const model = channel('rail_1357', 1, 1);
    const result = reduce(model, 'dissipative-krylov', { order, constants: 'paper', gramian: 'exact' });
    const errors = [h2Error, hinfError].map((measure) => measure(model, result.model));
    expectAllClose(
      [...errors, result.bounds.h2].map(({ value }) => value),
      expected,
      1e-3,
    );
    expectAllClose(
      errors.map(({ value, relative }) => value / relative),
      [2.939686e-5, 0.01276893],
      1e-5,
    );
  });

  it('K-PIK', () => {
    const model = benchmark('beam');
    const result = reduce(model, 'bt-two-step', { order: 8, shiftRule: 'kpik', subspace: 20 });
    expectClose(h2(balancingFor(model, 8).truncate(8), result), 8.772e-3, 1e-3);
  });
});

describe.skipIf(noBenchmarks)('Salimbahrami (2010)', () => {
  const atZero = (model, order, more, id = 'bt-two-step') =>
    reduce(model, id, { order, shiftRule: 'zero', ...more });

  it.each([
    ['beam', 20, 20, 1.70961e-3],
    ['beam', 20, 40, 3.75546e-4],
    ['beam', 20, 60, 9.40433e-5],
    ['beam', 20, 100, 8.79015e-5],
    ['heat-cont', 4, 4, 8.40327e-4],
    ['heat-cont', 4, 6, 4.66843e-4],
    ['heat-cont', 4, 12, 4.64928e-4],
  ])('%s to order %d through %d', (name, order, subspace, error) => {
    expectClose(hinf(benchmark(name), atZero(benchmark(name), order, { subspace })), error, 1e-3);
  });

  it.each(['bt-two-step', 'bt-cross-gramian'])('has the beam’s Hankel values at size 60 by %s', (id) => {
    const result = atZero(benchmark('beam'), 20, { subspace: 60 }, id);
    const values = diagnosticStarting(result, 'Estimated').series.flatMap(({ y }) => y);
    [0.742196, 0.464734, 0.331673, 0.231857].forEach((value, k) =>
      expectClose(values[14 + 2 * k], value, 1e-5),
    );
    expectClose(h2(benchmark('beam'), result), 3.12126e-3, 1e-4);
  });

  it.each([
    [40, [0.997044, 0.77213, 0.59206, 0.546573]],
    [100, [0.736607, 0.466709, 0.32279, 0.215803]],
  ])('has them at size %d', (subspace, expected) => {
    const values = diagnosticStarting(
      atZero(benchmark('beam'), 20, { subspace }),
      'Estimated',
    ).series.flatMap(({ y }) => y);
    expectAllClose(
      [14, 16, 18, 20].map((k) => values[k]),
      expected,
      1e-5,
    );
  });

  it('has the exact ones, and the errors of dense truncation', () => {
    const [beam, { values }] = [benchmark('beam'), balancingFor(benchmark('beam'), 21)];
    expectAllClose(
      [0, 7, 14, 16, 18, 20].map((k) => values[k]),
      [2386.528, 10.22345, 0.736606, 0.466709, 0.322789, 0.215802],
      1e-5,
    );
    const [eight, twenty] = [8, 20].map((order) => reduce(beam, 'bt', { order }));
    expectAllClose(
      [h2(beam, eight), h2(beam, twenty), hinf(beam, twenty)],
      [2.47572e-2, 2.73772e-3, 8.79002e-5],
      1e-4,
    );
  });

  it('stops on the beam once twenty values have settled', () => {
    const result = atZero(benchmark('beam'), 20);
    expect(diagnosticStarting(result, 'Hankel values by').series[0].x.at(-1)).toBe(76);
    expectClose(hinf(benchmark('beam'), result), 8.8133e-5, 1e-3);
  });

  it('skips the sizes whose intermediate model is unstable, or keeps its stable part', () => {
    const skipping = atZero(benchmark('build'), 2, { intermediate: 'refuse', maxSubspace: 30, tol: 1e-12 });
    expect(
      diagnosticStarting(skipping, 'Hankel values by').series[0].x.filter((size) => size % 2 === 1),
    ).toEqual([]);
    const model = channel('CDplayer', 2, 1);
    const result = atZero(model, 8, { subspace: 40 });
    expect(result.warnings).toEqual([expect.stringMatching(/4 poles left out/)]);
    expectClose(hinf(model, result), 6.3875e-3, 1e-3);
  });
});

describe.skipIf(noBenchmarks)('Gugercin (2008)', () => {
  it('has the Newton iteration and the q-cover of the CD player', () => {
    const [model, shifts] = [channel('CDplayer', 2, 1), points([10, 300], [5, 80])];
    const result = reduce(model, 'isrk', { shifts, update: 'newton', tol: 1e-9 });
    expect([result.status, result.iterations]).toEqual(['converged', 5]);
    expect(matchingDistance(result.shifts, points([12.32218, 306.6157], [19.839, 196.2194]))).toBeLessThan(
      1e-6,
    );
    expectClose(h2(model, reduce(model, 'q-cover', { shifts })), 0.154189, 1e-5);
  });

  it('ends at one of two fixed points from random starts, both worse than truncation', () => {
    const model = channel('CDplayer', 2, 1);
    const options = { order: 10, start: 'box', update: 'fixed-point', tol: 1e-8 };
    const errors = [0, 1, 2, 3, 4, 5].map((seed) =>
      h2(model, reduce(model, 'isrk', { ...options, seed })).toPrecision(3),
    );
    expect([...new Set(errors)].sort().map(Number)).toEqual([6.68e-3, 7.99e-3]);
    expectAllClose(
      [8, 10].map((order) => h2(model, reduce(model, 'bt', { order }))),
      [7.42173e-3, 4.15856e-3],
      1e-5,
    );
  });

  it.each([
    [6, 10],
    [20, 35],
  ])('takes far more than the paper’s three steps from a random start of order %d', (order, steps) => {
    const result = reduce(channel('CDplayer', 2, 1), 'isrk', {
      order,
      start: 'box',
      update: 'fixed-point',
      tol: 1e-4,
    });
    expect(result.status).toBe('converged');
    // SciPy's starts were others, so only the size of the count can agree.
    expectClose(result.iterations, steps, 0.2);
  });

  it.each([
    [6, 6.0664e-2, 2.60275e-2, 6.06648e-2],
    [26, 3.22234e-3, 3.95474e-4, 3.22319e-3],
  ])('has the errors of the space station at order %d', (order, ...errors) => {
    const model = channel('iss', 1, 1);
    const result = reduce(model, 'isrk', { order, tol: 1e-8 });
    [h2, hinf].forEach((measure, k) => expectClose(measure(model, result), errors[k], 1e-4));
    expectClose(h2(model, reduce(model, 'bt', { order })), errors[2], 1e-5);
  });

  const sensitivity = (result) => Object.fromEntries(diagnosticStarting(result, 'Gramian sensitivity').rows);

  it('Table 1', () => {
    const model = buildExample('penzl');
    const result = reduce(model, 'isrk', { order: 12, tol: 1e-9, gramianRank: 14, sensitivity: true });
    const exact = reduce(model, 'isrk', { order: 12, tol: 1e-9 });
    expectClose(h2(model, exact), 2.08578e-4, 1e-5);
    expectClose(h2(model, reduce(model, 'bt', { order: 12 })), 2.70545e-4, 1e-5);
    expectClose(hinf(model, exact), 1.3749e-4, 1e-4);
    const found = sensitivity(result);
    expectClose(found['Gramian: error in the 2-norm'], 5.1521e-6, 1e-4);
    expectClose(found['Iterated again: H2 deviation'], 1.46e-7, 1e-2);
    expectClose(found['Iterated again: H∞ deviation'], 4.93e-8, 1e-2);
    expectClose(found['Iterated again: shift drift'], 1.47e-4, 1e-2);
    expectClose(found['Balanced truncation, both Gramians cut: H2 deviation'], 8.8e-11, 2e-2);
  });

  it('has the sensitivity of the space station', () => {
    const options = { order: 14, tol: 1e-10, gramianRank: 60, sensitivity: true };
    const found = sensitivity(reduce(channel('iss', 1, 1), 'isrk', options));
    expectClose(found['Iterated again: H2 deviation'], 1.49e-6, 1e-2);
    expectClose(found['Iterated again: shift drift'], 7.3e-7, 1e-2);
    expectClose(found['Balanced truncation, both Gramians cut: H2 deviation'], 1.57e-5, 1e-2);
  });

  it('has the discrete heat equation’s poles and errors', () => {
    const model = benchmark('heat-disc', { sampleTime: 1 });
    const [two, four] = [2, 4].map((count) =>
      reduce(model, 'isrk', { shifts: points(...linearSpace(1.1, 2, count)), tol: 1e-9 }),
    );
    expect(matchingDistance(allPoles(two.model), points(0.657051, 0.9052))).toBeLessThan(1e-6);
    expectClose(h2(model, two), 0.0394982, 1e-5);
    expectClose(h2(model, four), 4.08221e-3, 1e-5);
  });
});

describe.skipIf(noBenchmarks)('Quad-ISRK on the beam', () => {
  it.each([
    [2, 1.40657e-1, 1.1827e-1],
    [4, 4.25485e-2, 1.9338e-2],
    [6, 2.75638e-2, 4.6126e-3],
    [10, 1.19642e-2, 1.4776e-3],
    [14, 3.75294e-3, 3.3781e-4],
    [20, 2.67537e-3, 8.5548e-5],
  ])('has the errors of the paper’s settings at order %d', (order, ...errors) => {
    const shifts = points(...geometricSpace(0.1, 10, order));
    const options = { shifts, band: [1e-2, 1e2], nodes: 200, update: 'fixed-point' };
    const result = reduce(benchmark('beam'), 'quad-isrk', options);
    expect(result.status).toBe('converged');
    [h2, hinf].forEach((measure, k) => expectClose(measure(benchmark('beam'), result), errors[k], 1e-3));
  });

  it.each([
    [2, 1.40654e-1, 1.1826e-1],
    [4, 4.25465e-2, 1.9339e-2],
    [6, 2.7556e-2, 4.6153e-3],
    [10, 1.19836e-2, 1.4819e-3],
    [14, 3.39349e-3, 3.3224e-4],
    [20, 2.4509e-3, 8.3028e-5],
  ])('tracks ISRK, which has these errors at order %d', (order, ...errors) => {
    const shifts = points(...geometricSpace(0.1, 10, order));
    const result = reduce(benchmark('beam'), 'isrk', { shifts, update: 'fixed-point', tol: 1e-4 });
    [h2, hinf].forEach((measure, k) => expectClose(measure(benchmark('beam'), result), errors[k], 1e-3));
  });
});

// Hundreds of nodes make these slow on the portable kernel.
describe('Quad-ISRK by its defaults', () => {
  it.each([
    ['a fast model', { withD: true }, 1e9],
    ['a slow model', { withE: true }, 1e-7],
    ['several channels', { inputs: 2, outputs: 3 }, 1],
    ['a discrete model', { sampleTime: 1e-3, withE: true }, 1],
  ])('finds its own band and start for %s, and estimates its error', (_, shape, rate) => {
    const base = randomModel(4, { order: 10, ...shape });
    const model = stateSpace({ ...base, A: scale(base.A, rate) });
    const [ours, theirs] = ['quad-isrk', 'isrk'].map((id) => reduce(model, id, { order: 4 }));
    const error = h2Error(model, ours.model).value;
    expect(ours.status).toBe('converged');
    expectClose(error, h2Error(model, theirs.model).value, 0.02);
    expectClose(ours.bounds.h2.value, error, 0.05);
  });

  it('takes a second-order model', () => {
    const model = buildExample('bar', { size: 12 });
    const [ours, theirs] = ['quad-isrk', 'isrk'].map(
      (id) => h2Error(firstOrder(model), reduce(model, id, { order: 4 }).model).value,
    );
    expectClose(ours, theirs, 0.02);
  });
});

describe.each([
  ['convection-diffusion', { size: 40 }],
  ['descriptor-ladder', { size: 800, index: 2 }],
])('a large %s model', (name, parameters) => {
  const model = buildExample(name, parameters);
  const error = (result) => h2Error(properPart(model).system, properPart(result.model).system).value;
  const methods = ['bt-adi', 'bt-rksm', 'bt-two-step', 'bt-adi-two-step', 'bt-cross-gramian'];

  it.each([...methods, 'isrk', 'quad-isrk', 'q-cover', 'least-squares-krylov'])(
    'is reduced well by %s',
    (id) => {
      const result = reduce(model, id, { order: 6 });
      expect([result.status, result.stable]).toEqual(['converged', true]);
      expect(error(result)).toBeLessThan(1.1 * error(reduce(model, 'bt', { order: 6 })));
    },
  );
});
