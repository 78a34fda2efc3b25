import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../core/analysis/response/time.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { assess } from '../../../core/judge/assess.ts';
import { transients } from '../../../core/judge/transients.ts';
import { adviceOn } from '../../../core/methods/advice.ts';
import { bandLimitedBalancing } from '../../../core/methods/balancing/band-limited.ts';
import { modalBandBalancing } from '../../../core/methods/balancing/band-modal.ts';
import { explore } from '../../../core/methods/explore.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { summarize } from '../../../core/models/kinds.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import { expectClose, randomModel, transferValue } from '../../support/models.ts';

describe('exploring', () => {
  const model = randomModel(3, { order: 12, inputs: 3, outputs: 2 });

  it.each([undefined, [0.5, 3]])('shows what the kept run then has, with the band %j', (band) => {
    const found = explore(model, { order: 6, band, input: 2, output: 1 });
    const { model: kept } = reduce(model, found.request.method, found.request.options);
    const judged = assess(model, kept, { curves: false });
    const G = transferValue(kept, { re: 0, im: found.omega[9] });
    expectClose(found.gains[9], Math.hypot(G.re.data[5], G.im.data[5]), 1e-8);
    expectClose(found.h2.relative, judged.h2.relative, 1e-6);
    expectClose(found.hinf.relative, judged.hinf.relative, 0.03);
    expect(found.validBand === null).toBe(judged.validBand === null);
  });

  it('keeps to the orders that can be had, with the modes that do not decay among them', () => {
    const unstable = fromTransferFunction({ numerator: [1, 5], denominator: [1, 5, 5, -5, -6] });
    const at = (order) => explore(unstable, { order, input: 0, output: 0 });
    expect([at(1).order, at(99).order, at(2).orders]).toEqual([2, 3, [2, 3]]);
  });
});

it('finds the same frequency-limited Hankel values in closed form as by quadrature', () => {
  const cases = fc.tuple(
    fc.integer({ min: 1, max: 1000 }),
    fc.constantFrom(undefined, 0.5),
    fc.constantFrom(0, 0.4),
  );
  fc.assert(
    fc.property(cases, ([seed, sampleTime, low]) => {
      const model = randomModel(seed, { order: 8, inputs: 2, outputs: 2, sampleTime });
      const band = { low, high: 2.5 };
      const { values } = modalBandBalancing(model, band).balancing;
      bandLimitedBalancing(model, band)
        .values.slice(0, 4)
        .forEach((value, k) => expectClose(values[k], value, 1e-3));
    }),
    { seed: 1, numRuns: 12 },
  );
});

it('samples a step over any span, and until it has settled', () => {
  const lag = fromTransferFunction({ numerator: [1], denominator: [1, 0.5] });
  const [{ step, impulse }] = transients(lag, [], { duration: 3, input: 0, output: 0 });
  expectClose(step.values.at(-1), 2 * (1 - Math.exp(-1.5)), 1e-10);
  expectClose(impulse.values.at(-1), Math.exp(-1.5), 1e-10);
  expectClose(transients(lag, [], { input: 0, output: 0 })[0].step.time.at(-1), 10, 1e-10);
  expect(() => transients(lag, [], { duration: 0, input: 0, output: 0 })).toThrow('positive number');

  const late = { ...lag, attached: { ports: { inputs: [{ delay: 1 }], outputs: [{}] } } };
  expectClose(
    transients(late, [], { duration: 3, input: 0, output: 0 })[0].step.values.at(-1),
    2 * (1 - Math.exp(-1)),
    1e-6,
  );

  const many = randomModel(4, { inputs: 2, outputs: 3 });
  const own = transients(many, [], { duration: 2, input: 1, output: 2 })[0].step.values.at(-1);
  expectClose(own, simulate(many, { signal: { shape: 'step' }, input: 1, duration: 2 }).values.at(-1), 1e-8);
});

it('counts as shared only what was computed before a run', () => {
  const model = randomModel(5, { order: 20 });
  const [first, second] = [4, 5].map((order) => reduce(model, 'bt', { order }));
  expect(second.sharedSeconds).toBeGreaterThan(first.sharedSeconds);
});

it('suggests the methods that are made for a model first, and none that cannot be used', () => {
  const ids = (model, known = {}) => adviceOn(summarize(model), known).suggestions.map(({ id }) => id);
  expect(ids(randomModel(1)).slice(0, 2)).toEqual(['irka', 'bt']);
  expect(ids(randomModel(1), { stability: { stable: false } })).toEqual(['bt', 'bt-coprime']);
  const structure = ids(buildExample('solid-block', { size: 4 }));
  expect(structure.indexOf('so-bt')).toBeGreaterThanOrEqual(0);
  expect(structure.indexOf('so-bt')).toBeLessThan(structure.indexOf('bt'));
});
