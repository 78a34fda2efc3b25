import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { assess } from '../../../core/judge/assess.ts';
import { simulate } from '../../../core/analysis/response/time.ts';
import { exactSequence, sweep } from '../../../core/analysis/time-varying/gramians.ts';
import { meanResponse } from '../../../core/analysis/time-varying/mean-response.ts';
import { sequenceStability, spectralRadius } from '../../../core/analysis/time-varying/stability.ts';
import { balanceSteps } from '../../../core/analysis/time-varying/truncation.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { polar } from '../../../core/linalg/complex.ts';
import { inner, multiply, outer, spectralNorm } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  at,
  diagonal,
  fromRows,
  identity,
  norm,
  scale,
  subtract,
  tabulate,
  trace,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { summarize } from '../../../core/models/kinds.ts';
import { lift } from '../../../core/models/time-varying/lift.ts';
import { multirate } from '../../../core/models/time-varying/multirate.ts';
import { discretizeSamples } from '../../../core/models/time-varying/sampling.ts';
import { fromSteps, respond } from '../../../core/models/time-varying/sequence.ts';
import {
  expectAllClose,
  expectClose,
  forSeeds,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';
import {
  gramianAfter,
  inputOutputMap,
  randomSequence,
  transitionMatrix,
} from '../../support/time-varying.ts';

const gap = (actual, expected) => norm(subtract(actual, expected)) / norm(expected);
const gramianOf = ({ factor }) => outer(factor, factor);
const ofRank = (rank) => () => () => rank;
const errorsOf = (model, reduced) => assess(model, reduced, { curves: false });
const constant = (system, horizon?) => fromSteps([system], { sampleTime: system.sampleTime, horizon });
const boundsOf = (result) => result.diagnostics.find(({ title }) => title === 'Gramian error bounds').rows;

const toy = fromSteps(
  [0.5, -0.3, 0.7].map((middle, k) => ({
    A: tabulate(6, 6, (i, j) => [0.1, middle, 0.3][j - i + 1] ?? 0),
    B: tabulate(6, 1, (i) => Number(i === k)),
    C: tabulate(1, 6, () => k + 1),
    D: zeros(1, 1),
  })),
  { sampleTime: 1 },
);

describe('the periodic toy', () => {
  const options = { order: 2, rank: [2], tol: 1e-12 };

  it('has the reference radius, norm and Hankel values', () => {
    const { hinf, hankel } = analyze(toy, ['hinf', 'hankel']);
    expectClose(spectralRadius(toy).value, 0.0999651, 1e-5);
    expectClose(hinf.value, 4.304649, 1e-5);
    expectAllClose([hankel.byStep[0][0], hankel.byStep[1][0]], [2.958701, 0.277505], 1e-5);
  });

  it('is balanced from factors of rank 2', () => {
    const result = reduce(toy, 'ltv-bt', { ...options, bounds: true });
    expect([result.status, result.stable]).toEqual(['converged', true]);
    expectAllClose(
      result.diagnostics[0].series.map(({ y }) => y[0]),
      [2.953429, 0.263405],
      1e-5,
    );
    expectClose(errorsOf(toy, result.model).hinf.value, 0.0445186, 1e-5);
    const [noise, , bound, error] = boundsOf(result).map((row) => row[1]);
    expectAllClose([noise, error, bound], [0.241323, 0.0373077, 0.151569], 1e-5);
  });

  it('is projected onto its dominant subspace', () => {
    const result = reduce(toy, 'ltv-dominant-subspace', options);
    expectAllClose(
      result.diagnostics[0].series.map(({ y }) => y[0]),
      [1.011341, 0.755626],
      1e-5,
    );
    expectClose(errorsOf(toy, result.model).hinf.value, 0.204465, 1e-5);
  });

  it('forgets a random start', () => {
    const [early, late] = [1, 100].map((maxIter) =>
      [{}, { start: 'random' }].map(
        (start) => reduce(toy, 'ltv-bt', { ...options, ...start, maxIter }).diagnostics[0].series[1].y[0],
      ),
    );
    expect(early[1]).not.toBeCloseTo(early[0], 3);
    expectClose(late[1], late[0], 1e-8);
  });

  it('is flagged if too few periods are swept', () => {
    expect(reduce(toy, 'ltv-bt', { ...options, maxIter: 2 }).status).toBe('max-iterations');
  });
});

describe('Gramian sequences', () => {
  it('are exact at full rank, and otherwise short by exactly the noise carried forwards', () =>
    forSeeds(3, (seed) => {
      const model = randomSequence(seed, { inputs: 1, steps: 9, horizon: 9 });
      expect(gap(gramianOf(exactSequence(model, 'controllability')[9]), gramianAfter(model, 9))).toBeLessThan(
        1e-12,
      );
      const low = sweep(model, 'controllability', ofRank(3));
      expect(low.map(({ noise }) => noise > 0)).toEqual(range(10).map((k) => k > 3));
      const error = subtract(gramianAfter(model, 9), gramianOf(low[9]));
      const rest = range(9).reduce((left, k) => {
        const moved = multiply(model.A[k], low[k].factor);
        const cut = subtract(
          outer(moved, moved),
          subtract(gramianOf(low[k + 1]), outer(model.B[k], model.B[k])),
        );
        expect(spectralNorm(cut)).toBeCloseTo(low[k + 1].noise ** 2, 10);
        const carry = transitionMatrix(model, 9, k + 1);
        return subtract(left, outer(multiply(carry, cut), carry));
      }, error);
      expect(norm(rest)).toBeLessThan(1e-10 * norm(error));
      expect(kernel().symmetricEigen(error).values[0]).toBeGreaterThan(-1e-12);
    }));

  it('repeat with the period, and give biorthogonal bases', () => {
    const model = randomSequence(5);
    const sequences = ['controllability', 'observability'].map((side) => exactSequence(model, side));
    for (const k of range(3))
      expect(gap(gramianOf(sequences[0][k]), gramianAfter(model, 90 + k))).toBeLessThan(1e-10);
    for (const { V, W } of balanceSteps(model, sequences).map((step) => step.bases(4)))
      expect(gap(inner(W, V), identity(4))).toBeLessThan(1e-8);
  });

  it.each([undefined, 10])('keep within every bound, with the horizon %s and a rank that varies', (horizon) =>
    forSeeds(2, (seed) => {
      const rank = range(horizon ?? 3).map((k) => 2 + (k % 2));
      const rows = boundsOf(
        reduce(randomSequence(seed, { horizon }), 'ltv-bt', { order: 2, rank, bounds: true }),
      );
      for (const side of [1, 2]) {
        const [, largest, stein, last, sum, exponential] = rows.map((row) => row[side]);
        expect(largest).toBeGreaterThan(0);
        expect(largest).toBeLessThanOrEqual(stein);
        expect(last).toBeLessThanOrEqual(sum);
        if (!horizon) expect(sum).toBeLessThanOrEqual(exponential);
      }
    }),
  );
});

describe('balanced truncation', () => {
  it.each([undefined, 14])('keeps within its H∞ bound, with the horizon %s', (horizon) =>
    forSeeds(3, (seed) => {
      const model = randomSequence(seed, { horizon });
      const result = reduce(model, 'ltv-bt', { order: 3 });
      const { hinf } = errorsOf(model, result.model);
      expect([result.stable, result.order]).toEqual([true, 3]);
      expect(hinf.value).toBeLessThanOrEqual(result.bounds.hinf.value);
      expect(hinf.relative).toBeLessThan(0.2);
    }),
  );

  it('is that of a time-invariant model if nothing varies', () => {
    const system = randomModel(3, { sampleTime: 0.1, inputs: 2, withD: true });
    const ours = errorsOf(constant(system), reduce(constant(system), 'ltv-bt', { order: 4 }).model);
    const theirs = errorsOf(system, reduce(system, 'bt', { order: 4 }).model);
    expectAllClose([ours.h2.value, ours.hinf.relative], [theirs.h2.value, theirs.hinf.relative], 1e-6);
  });

  it('uses fewer states near the ends of a horizon, and loses nothing where the order suffices', () => {
    const model = randomSequence(2, { inputs: 1, horizon: 6 });
    const result = reduce(model, 'ltv-bt', { order: 5 });
    expect(result.diagnostics[1].series[0].y).toEqual([0, 1, 2, 3, 2, 1, 0]);
    expect(gap(inputOutputMap(result.model, 6), inputOutputMap(model, 6))).toBeLessThan(1e-12);
  });

  it('refuses an unstable model, and other methods point to lifting', () => {
    const unstable = { ...toy, A: toy.A.map((A) => scale(A, 3)) };
    expect(() => reduce(unstable, 'ltv-bt', { order: 2 })).toThrow(/stable model.*radius 2.699/);
    expect(analyze(unstable, ['h2']).h2.value).toBe(Infinity);
    expect(() => reduce(toy, 'bt', { order: 2 })).toThrow(
      expect.objectContaining({ remedies: [{ setting: 'lift', value: '1' }] }),
    );
    expect(() => reduce(toy, 'ltv-bt', { order: 2, rank: [2, 3] })).toThrow(/each of the 3 steps/);
  });
});

describe('analysis', () => {
  it.each([12, 31])('measures a horizon of %i steps by its input–output map', (horizon) => {
    // With 20 inputs the longer map is too wide to be formed.
    const model = randomSequence(4, { horizon, inputs: 20 });
    const reduced = reduce(model, 'ltv-dominant-subspace', { order: 3 }).model;
    const [G, own] = [model, reduced].map((each) => inputOutputMap(each, horizon));
    const { h2, hinf } = errorsOf(model, reduced);
    const error = subtract(G, own);
    expectAllClose([h2.value, h2.relative], [norm(error) / Math.sqrt(horizon), norm(error) / norm(G)], 1e-10);
    expect(hinf.quality).toBe(horizon === 12 ? 'exact' : 'estimate');
    expectClose(hinf.value, spectralNorm(error), horizon === 12 ? 1e-10 : 1e-2);
  });

  it('says why a finite horizon lacks some parts, and simulates up to its end', () => {
    const model = randomSequence(4, { horizon: 5 });
    const { unavailable, impulse } = analyze(model);
    for (const part of ['stability', 'poles', 'zeros', 'response'])
      expect(unavailable[part]).toMatch(/finite horizon/);
    const G = inputOutputMap(model, 5);
    expectClose(impulse.values[2 * 4 + 1], at(G, 4, 1), 1e-12);
    const { values } = simulate(model, { signal: { shape: 'step' }, input: 0, duration: 100 });
    expect(values).toHaveLength(5);
    expectClose(
      values[4],
      range(5).reduce((sum, k) => sum + at(G, 4, 2 * k), 0),
      1e-12,
    );
  });

  it('gives a constant model its own response and norms, whatever period it is written with', () => {
    const system = randomModel(3, { order: 6, sampleTime: 0.1, inputs: 2, withD: true });
    const own = analyze(system, ['h2', 'hinf']);
    for (const period of [3, 30]) {
      const model = { ...constant(system), A: range(period).map(() => system.A) };
      const { h2, hinf } = analyze(model, ['h2', 'hinf']);
      expectClose(h2.value, own.h2.value, 1e-10);
      expectClose(hinf.value, own.hinf.value, hinf.quality === 'exact' ? 1e-6 : 1e-2);
      expect(relativeGap(meanResponse(model, [23])[0], transferValue(system, polar(1, 2.3)))).toBeLessThan(
        1e-10,
      );
    }
  });
});

describe('lifting', () => {
  it('responds as the periodic model does, from any step', () => {
    const model = randomSequence(6, { outputs: 3 });
    for (const step of [1, 2, 3]) {
      const lifted = lift(model, step);
      expect(lifted.sampleTime).toBe(1.5);
      expect(gap(inputOutputMap(constant(lifted), 3), inputOutputMap(model, 9, step - 1))).toBeLessThan(
        1e-10,
      );
    }
    expect(() => lift(model, 4)).toThrow(/steps 1 to 3/);
  });
});

describe('multirate models', () => {
  it('hold their inputs and sample their outputs, with E and D', () => {
    const system = randomModel(8, {
      order: 5,
      inputs: 2,
      outputs: 2,
      withE: true,
      withD: true,
      sampleTime: 1,
    });
    const model = multirate(system, { inputPeriods: [2, 3], outputPeriods: [1, 4] });
    expect(summarize(model)).toMatchObject({ order: 7, period: 12 });
    const factor = kernel().lu(system.E);
    const plain = constant({ ...system, A: factor.solve(system.A), B: factor.solve(system.B) });
    const input = (first, second) => fromRows([[Math.sin(1 + first)], [Math.cos(second)]]);
    const expected = respond(plain, 15, (k) => input(k - (k % 2), k - (k % 3)));
    respond(model, 15, (k) => input(k, k)).forEach((y, k) =>
      expect(gap(y, multiply(diagonal([1, Number(k % 4 === 0)]), expected[k]))).toBeLessThan(1e-12),
    );
    // Holding is an eigenvalue 1 of a single step.
    expect(sequenceStability(model).stable).toBe(true);
    expect(() => multirate(system, { inputPeriods: [1, 2, 3] })).toThrow(/3 input periods/);
    expect(() => multirate(randomModel(1), { inputPeriods: [2] })).toThrow(/discrete/);
  });
});

describe('sampling', () => {
  function traceAtTwo(h, rule) {
    const [B, C, D] = [fromRows([[1], [1]]), zeros(1, 2), zeros(1, 1)];
    const steps = range(2 / h).map((k) => ({
      A: fromRows([
        [-1, Math.sin(k * h)],
        [0, -2],
      ]),
      B,
      C,
      D,
    }));
    return trace(
      gramianAfter(discretizeSamples(fromSteps(steps, { sampleTime: h, horizon: 2 / h }), rule), 2 / h),
    );
  }

  it('by Euler’s rule halves the Gramian’s error with the step, and a hold comes closer', () => {
    expectAllClose([traceAtTwo(0.01, 'euler'), traceAtTwo(0.005, 'euler')], [1.105629, 1.10232], 1e-6);
    expectClose(traceAtTwo(0.01, 'zoh'), 1.099031, 1e-3);
  });
});

describe('the examples', () => {
  it.each([
    ['periodic-chain', { size: 16, period: 6 }, 8],
    ['multirate-chain', { size: 8 }, 12],
    ['moving-torch', { size: 30, steps: 30 }, 4],
  ])('%s reduces to within a per cent', (id, parameters, order) => {
    const model = buildExample(id, parameters);
    expect(errorsOf(model, reduce(model, 'ltv-bt', { order }).model).h2.relative).toBeLessThan(0.01);
  });
});
