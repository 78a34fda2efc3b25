// What `auto` claims, held against plain solves with the given matrices.
import { describe, expect, it } from 'vitest';
import { passivity } from '../../../core/analysis/passivity/passivity.ts';
import { isPassiveByStructure } from '../../../core/analysis/passivity/structural.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexSpectralNorm, complexSubtract } from '../../../core/linalg/complex-matrix.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  add,
  diagonal,
  fromRows,
  identity,
  subtract,
  tabulate,
  transpose,
} from '../../../core/linalg/matrix.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { QUIET } from '../../../core/methods/common/iteration/iterate.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { findMethod } from '../../../core/methods/registry.ts';
import { buildModel } from '../../../core/models/kinds.ts';
import { modelResponse } from '../../../core/models/response.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { forSeeds, randomModel } from '../../support/models.ts';

/** The sizes of the response and of the error at these frequencies. */
function solved(model, reduced, omega) {
  const [full, own] = [model, reduced].map((each) =>
    modelResponse(
      each,
      omega.map((w) => complex(0, w)),
    ),
  );
  return {
    gains: full.map(complexSpectralNorm),
    errors: full.map((G, k) => complexSpectralNorm(complexSubtract(G, own[k]))),
  };
}

function worstShare(model, reduced, omega) {
  const { gains, errors } = solved(model, reduced, omega);
  return Math.max(...errors.map((error, k) => error / gains[k]));
}

const evenly = (low, high, count) => range(count + 1).map((k) => low + ((high - low) * k) / count);

/** Modes at these frequencies, loaded and measured at one point, so that a deep notch lies between each two. */
const string = (rates, damping) =>
  buildModel('second-order', {
    M: identity(rates.length),
    D: diagonal(rates.map((w) => 2 * damping * w)),
    K: diagonal(rates.map((w) => w * w)),
    B: tabulate(rates.length, 1, (k) => 1 / Math.sqrt(1 + k)),
    C: tabulate(1, rates.length, (_, k) => 1 / Math.sqrt(1 + k)),
  });

const RATES = range(25).map((k) => k + 1);

describe('a relative target', () => {
  it.each([false, true])('holds in the notches too (keeping the structure: %s)', (keepStructure) => {
    const model = string(RATES, 2e-3);
    const result = reduce(model, 'auto', { targetRelative: 0.02, band: [0, 3.6], keepStructure });
    expect([result.status, result.stable]).toEqual(['converged', true]);
    expect(result.order).toBeLessThanOrEqual(12);
    expect(worstShare(model, result.model, evenly(0, 3.6, 3000))).toBeLessThanOrEqual(0.02);
  });

  it('holds over the band that it chooses and names', () =>
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { order: 16, inputs: 2, outputs: 2, withE: true });
      const { target, notes, model: reduced, status } = reduce(model, 'auto', { targetRelative: 0.6 });
      expect(notes.join(' ')).toMatch(/Ritz chose 0 to [\d.]+ rad\/s/);
      expect(status).toBe('converged');
      expect(worstShare(model, reduced, evenly(0, target.band.high, 500))).toBeLessThanOrEqual(0.6);
    }));

  it('starts above zero for a free structure, and says so', () => {
    const model = string([0, ...RATES], 0.01);
    const {
      status,
      target,
      notes,
      model: reduced,
    } = reduce(model, 'auto', { targetRelative: 0.02, band: [0, 2.5] });
    expect([status, notes.join(' ')]).toEqual(['converged', expect.stringMatching(/starts at 0.025 rad/)]);
    expect(worstShare(model, reduced, evenly(target.band.low, 2.5, 500))).toBeLessThanOrEqual(0.02);
  });

  it('says where it is missed', () => {
    const result = reduce(string(RATES, 2e-3), 'auto', { targetRelative: 0.01, band: [0, 9], order: 4 });
    expect([result.status, result.target]).toEqual(['stalled', undefined]);
    expect(result.warnings[0]).toMatch(/was not met.*at [\d.]+ rad\/s/);
    expect(() => reduce(string(RATES, 0.1), 'auto', { targetRelative: 0.1, targetH2: 0.1 })).toThrow(
      /not both/,
    );
  });
});

describe('a target in a norm', () => {
  it('holds at every one of many sharp peaks', () => {
    const model = string(RATES, 1e-5);
    const result = reduce(model, 'auto', { targetHinf: 1e-3 });
    const { gains, errors } = solved(model, result.model, RATES);
    expect(result.status).toBe('converged');
    expect(Math.max(...errors)).toBeLessThanOrEqual(1e-3 * Math.max(...gains));
  });

  it.each([{}, { band: [0.01, 10] }])('counts the elastic modes of a free structure (%o)', (options) => {
    const model = string([0, ...RATES], 0.01);
    const result = reduce(model, 'auto', { targetH2: 0.05, ...options });
    expect([result.status, result.verdict]).toEqual(['converged', 'free']);
    expect(worstShare(model, result.model, [1, 2])).toBeLessThan(0.1);
  });

  it('leaves room for a stand-in’s own distance', () => {
    const [model, auto] = [buildExample('fom-2'), findMethod('auto')];
    const run = (h2) =>
      auto.run(model, auto.options.parse({ targetH2: 0.01 }), { ...QUIET, slack: { h2, hinf: h2 } });
    // The norm is about 1.82, and the least errors at orders 4 and 5 are 0.0082 and 0.0021.
    expect([0, 0.006].map((h2) => run(h2).model.A.rows)).toEqual([4, 5]);
    expect(run(0.03)).toMatchObject({
      status: 'stalled',
      shortfall: expect.stringMatching(/not be confirmed/),
    });
  });

  it('is refused for a model without damping', () =>
    expect(() => reduce(string(RATES, 0), 'auto', {})).toThrow(/Add damping/));
});

describe('passivity', () => {
  const grid = buildExample('power-grid', { size: 11, ports: 12 });

  it('is proved from the matrices of a circuit with a singular E, and not once an element is negative', () => {
    expect(isPassiveByStructure(grid)).toBe(true);
    const negative = (M) => ({ ...M, values: M.values.map((value, k) => (k === 0 ? -value : value)) });
    expect(isPassiveByStructure({ ...grid, A: negative(grid.A) })).toBe(false);
    expect(isPassiveByStructure({ ...grid, E: negative(grid.E) })).toBe(false);
  });

  it('is not proved where the feedthrough is too small, or units hide a growing mode', () => {
    const lag = (D) =>
      stateSpace({ A: fromRows([[-1]]), B: fromRows([[1]]), C: fromRows([[-1]]), D: fromRows([[D]]) });
    expect([0, 0.99, 1.01].map((D) => isPassiveByStructure(lag(D)))).toEqual([false, false, true]);
    const [K, B] = [1e24, fromRows([[0], [1]])];
    const resonator = (damping) => ({
      ...stateSpace({
        E: diagonal([K, 1]),
        A: fromRows([
          [-1, K],
          [-K, -damping],
        ]),
        B,
        C: transpose(B),
      }),
    });
    expect([1e4, -1e4].map((damping) => isPassiveByStructure(resonator(damping)))).toEqual([true, false]);
  });

  it.each([{ targetHinf: 0.01 }, { targetH2: 0.2 }, { targetRelative: 0.01, band: [0, 3e10] }])(
    'is kept for a grid with many ports and no feedthrough (%o)',
    (options) => {
      const { model, status, order } = reduce(grid, 'auto', { ...options, keepPassivity: true });
      expect([status, order < 60, passivity({ system: model }).holds]).toEqual(['converged', true, true]);
      const omega = [0, 1e9, 3e9, 1e10, 3e10];
      for (const { re, im } of modelResponse(
        model,
        [...omega, 1e12, 1e14].map((w) => complex(0, w)),
      )) {
        const popov = { re: add(re, transpose(re)), im: subtract(im, transpose(im)) };
        expect(kernel().hermitianEigenvalues(popov)[0]).toBeGreaterThan(-1e-10);
      }
      const { gains, errors } = solved(grid, model, omega);
      if (options.targetHinf) expect(Math.max(...errors)).toBeLessThan(0.015 * Math.max(...gains));
      if (options.targetRelative) expect(worstShare(grid, model, omega)).toBeLessThanOrEqual(0.01);
    },
  );
});
