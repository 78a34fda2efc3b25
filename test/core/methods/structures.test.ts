// Reductions of structures that are free or have a singular mass, judged by solves with the given matrices.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { freeResult } from '../../../core/analysis/stability/free-result.ts';
import { exportedSystem } from '../../../core/formats/exported.ts';
import { assess } from '../../../core/judge/assess.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { diagonal, identity, scale } from '../../../core/linalg/matrix.ts';
import { geometricSpace } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { buildModel, firstOrder, matricesOf } from '../../../core/models/kinds.ts';
import { modelResponse } from '../../../core/models/response.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { expectClose } from '../../support/models.ts';
import { beam, gaps, h2ByQuadrature, UNITS } from '../../support/structures.ts';

const RUNS = [
  ['bt', { order: 12 }],
  ['irka', { order: 12 }],
  ['so-bt', { order: 6 }],
  ['modal', { order: 6 }],
  ['modal', { order: 12, firstOrder: true, matchDc: false }],
];

/** As it comes back from a file, with nothing known of its making. */
const reread = (model) => buildModel(model.kind, structuredClone(matricesOf(model)));

const DAMPED = { beta: 1e-3, seed: 5 };

describe.each([
  ['a free beam', { free: true, units: UNITS.millimetres }],
  ['a free beam without drag', { free: true, alpha: 0, units: UNITS.mems }],
  ['a free, lumped beam with a damper', { free: true, lumped: true, damper: 0.4, units: UNITS.metres }],
  ['a lumped cantilever', { lumped: true, units: UNITS.mems }],
  ['a lumped cantilever under a moment', { lumped: true, beta: 0, alpha: 30, load: 15, sense: 13 }],
])('%s', (_, options) => {
  const { model, rate } = beam(8, { ...DAMPED, ...options });

  it.each(RUNS)('is reduced by %s %j, with the error that direct solves give', (method, settings) => {
    const result = reread(reduce(model, method, settings).model);
    const { h2, hinf } = assess(model, result, { curves: false });
    expect(h2.relative).toBeLessThan(options.load ? 0.9 : 0.05);
    expectClose(h2.value, h2ByQuadrature(model, result, 0.3 * rate, 1e6 * rate), 0.01);
    expect(Math.max(...gaps(model, result, geometricSpace(rate, 1e4 * rate, 200)))).toBeLessThan(
      1.001 * hinf.value,
    );
    const exported = stateSpace(exportedSystem(result));
    expect(gaps(result, exported, [30 * rate])[0]).toBeLessThan(1e-6 * hinf.value);
    if (options.free)
      expect(freeResult(firstOrder(model), firstOrder(result)).stability.verdict).toBe('free');
  });
});

describe('a result without the rigid-body motion', () => {
  it('is not taken for free', () => {
    const { model } = beam(8, { free: true, ...DAMPED });
    const heavier = beam(8, { free: true, ...DAMPED, units: [1, 1, 1.001] }).model;
    const { model: result } = reduce(heavier, 'bt', { order: 8 });
    expect(freeResult(firstOrder(model), firstOrder(result))).toBeUndefined();
  });
});

describe('a free structure whose velocity is watched where it is pushed', () => {
  const { model, rate } = beam(6, { free: true, ...DAMPED, damper: 0.3, output: 'Cv', load: 4, sense: 4 });

  it('has finite norms', () => {
    const silent = { ...model, B: scale(model.B, 0) };
    expectClose(
      analyze(model, ['h2']).h2.value,
      h2ByQuadrature(model, silent, 1e-3 * rate, 1e7 * rate),
      0.01,
    );
  });

  it('is reduced passively', () => {
    const { model: result } = reduce(model, 'prbt', { order: 10 });
    const points = geometricSpace(1e-2 * rate, 1e4 * rate, 200).map((omega) => complex(0, omega));
    expect(Math.min(...modelResponse(result, points).map(({ re }) => re.data[0]))).toBeGreaterThan(0);
  });
});

describe('modal truncation', () => {
  it('takes the modes with the most energy, which need not have the highest peaks', () => {
    // Peaks 1/(ωd) of 100 and 50, and squared norms 1/(2dω²) of 50 and 2500.
    const ports = { B: identity(2), C: identity(2) };
    const model = buildModel('second-order', {
      M: identity(2),
      K: diagonal([1, 1e-4]),
      D: diagonal([0.01, 2]),
      ...ports,
    });
    const kept = (rank) => reduce(model, 'modal', { order: 1, matchDc: false, rank }).model.K.data[0];
    expect([kept('energy'), kept(undefined)]).toEqual([1e-4, 1]);
  });
});
