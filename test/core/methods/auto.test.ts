import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { bandErrors } from '../../../core/analysis/norms/band.ts';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { nextAttempt } from '../../../core/methods/automatic/search.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { joined } from '../../../core/models/algebra.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import { expectClose, forSeeds, randomModel, relativeGap, transferValue } from '../../support/models.ts';

describe('the search', () => {
  /** Plays the search against made-up error curves, and returns the smallest order that met the target. */
  function play(contenders, curves, target) {
    const trials = [];
    for (let next; (next = nextAttempt(contenders, { target, mostOrder: 100 }, trials));) {
      trials.push({ ...next, error: curves[next.contender](next.order), reached: next.order });
    }
    const met = trials.filter(({ error }) => error <= target).map(({ order }) => order);
    return {
      order: Math.min(...met),
      costly: trials.filter(({ contender }) => !contenders[contender].cheap),
    };
  }
  const [cheap, iteration] = [{ cheap: true }, { brief: {} }];

  it('finds a dip in a cheap method’s errors', () => {
    expect(play([cheap], [(r) => (r === 7 ? 1e-4 : 1 / r)], 0.02).order).toBe(7);
  });

  it('goes straight to the order at which a rival will do, and drops one that is outclassed', () => {
    const { order, costly } = play(
      [cheap, iteration, iteration],
      [1, 0.3, 0.9].map((gain) => (r) => gain * 0.9 ** r),
      0.01,
    );
    expect(order).toBe(Math.ceil(Math.log(0.01 / 0.3) / Math.log(0.9)));
    expect(costly.length).toBeLessThanOrEqual(7);
    expect(costly.filter(({ contender }) => contender === 2)).toHaveLength(1);
  });

  it('strides through high orders, from the least that can do, and still finds the first that will', () => {
    const trials = [];
    for (
      let next;
      (next = nextAttempt([cheap], { target: 1 / 177.5, leastOrder: 20, mostOrder: 256 }, trials));
    )
      trials.push({ ...next, error: 1 / next.order, reached: next.order });
    const orders = trials.map(({ order }) => order);
    expect([Math.min(...orders), Math.min(...orders.filter((order) => order > 177.5))]).toEqual([20, 178]);
    expect(trials.length).toBeLessThan(25);
  });

  it('lets a far better rival take the lead', () => {
    expect(play([iteration, iteration], [(r) => 0.9 ** r, (r) => 0.5 ** r], 0.01).order).toBe(7);
  });
});

describe('automatic reduction', () => {
  it.each([
    ['targetH2', 'h2', undefined],
    ['targetHinf', 'hinf', undefined],
    ['targetH2', 'h2', 0.1],
  ])(
    'meets %s at an order no higher than truncation needs (%s, sample time %s)',
    (option, norm, sampleTime) => {
      forSeeds(2, (seed) => {
        const model = randomModel(seed, { inputs: 2, withE: true, withD: true, sampleTime });
        const errorOf = (result) => assess(model, result.model, { curves: false })[norm].relative;
        const needed = range(11).find((k) => errorOf(reduce(model, 'bt', { order: k + 1 })) <= 0.3) + 1;
        const result = reduce(model, 'auto', { [option]: 0.3 });
        expect([result.status, result.stable]).toEqual(['converged', true]);
        expect(errorOf(result)).toBeLessThanOrEqual(0.3);
        expect(result.order).toBeLessThanOrEqual(needed);
        expect(result.notes.join(' ')).toMatch(/won: no smaller candidate.*is exact.*Tried \d+ candidates/);
      });
    },
  );

  it('finds the H2 optimum at a given order', () => {
    const model = buildExample('fom-2');
    expectClose(h2Error(model, reduce(model, 'auto', { order: 3 }).model).relative, 0.117101, 1e-5);
  });

  it('returns its best model, and says so, where the target is out of reach', () => {
    const result = reduce(buildExample('fom-2'), 'auto', { targetH2: 1e-6, order: 4 });
    expect([result.status, result.order]).toEqual(['stalled', 4]);
    expect(result.warnings).toEqual([expect.stringMatching(/target of 1e-4% was not met.*0\.82%/)]);
  });

  it('needs fewer states for a band, and keeps the DC gain without an infinite H2 error', () => {
    const model = randomModel(5, { order: 14 });
    const [whole, narrow] = [{}, { band: [0, 0.3] }].map((options) =>
      reduce(model, 'auto', { targetH2: 0.05, ...options }),
    );
    expect(narrow.order).toBeLessThan(whole.order);
    expect(bandErrors(model, narrow.model, { low: 0, high: 0.3 }).h2.relative).toBeLessThanOrEqual(0.05);
    const reduced = reduce(model, 'auto', { targetH2: 0.2, keepDc: true }).model;
    expect(h2Error(model, reduced).relative).toBeLessThanOrEqual(0.2);
    expect(relativeGap(transferValue(reduced, complex(0)), transferValue(model, complex(0)))).toBeLessThan(
      1e-10,
    );
  });

  it('keeps the unstable poles of an unstable model', () => {
    const model = joined(
      firstOrder(buildExample('fom-2')),
      fromTransferFunction({ numerator: [1], denominator: [1, -2] }),
    );
    const result = reduce(model, 'auto', {});
    expect([result.status, result.order, result.stable]).toEqual(['converged', 5, false]);
  });

  it('keeps the DC gain beside an unstable pole, and drops the demand beside an integrator', () => {
    const beside = (pole) =>
      joined(
        randomModel(5, { order: 14, inputs: 1, outputs: 1 }),
        fromTransferFunction({ numerator: [1], denominator: [1, -pole] }),
      );
    const [growing, drifting] = [beside(2), beside(0)];
    const [free, kept] = [false, true].map((keepDc) => reduce(growing, 'auto', { targetH2: 0.2, keepDc }));
    expect(kept.order).toBeLessThanOrEqual(free.order + 2);
    expect(
      relativeGap(transferValue(kept.model, complex(0)), transferValue(growing, complex(0))),
    ).toBeLessThan(1e-10);
    const dropped = reduce(drifting, 'auto', { targetH2: 0.2, keepDc: true });
    expect([dropped.status, dropped.order]).toEqual(['converged', free.order]);
    expect(dropped.warnings).toContainEqual(expect.stringMatching(/no DC gain to keep/));
  });

  it('stops at its time budget with what it has, and refuses what cannot be had', () => {
    const model = randomModel(1);
    const hurried = reduce(model, 'auto', { timeBudget: 1e-9 });
    expect([hurried.iterations, hurried.status, hurried.notes.at(-1)]).toEqual([
      1,
      'stalled',
      expect.stringMatching(/time budget/),
    ]);
    expect(() => reduce(model, 'auto', { keepPassivity: true })).toThrow(/not passive/);
    expect(() => reduce(model, 'auto', { targetH2: 0.1, targetHinf: 0.1 })).toThrow(/not both/);
  });
});
