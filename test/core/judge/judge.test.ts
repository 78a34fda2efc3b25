// The judge is handed results that are wrong, references that are wrong, and claims that are false.
import { describe, expect, it } from 'vitest';
import { assess, judgeAgainst } from '../../../core/judge/assess.ts';
import { referenceFor, solverOf } from '../../../core/judge/reference.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexSpectralNorm, complexSubtract } from '../../../core/linalg/complex-matrix.ts';
import { columnVector, diagonal, fromRows, rowVector } from '../../../core/linalg/matrix.ts';
import { geometricSpace } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { withPolynomial } from '../../../core/models/descriptor/polynomial.ts';
import { buildModel } from '../../../core/models/kinds.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { expectClose, forSeeds, randomModel, transferValue } from '../../support/models.ts';

/** Σ residue / (s − pole). */
const lags = (terms: [pole: number, residue: number][], sampleTime?: number) =>
  stateSpace({
    A: diagonal(terms.map(([pole]) => pole)),
    B: columnVector(terms.map(() => 1)),
    C: rowVector(terms.map(([, residue]) => residue)),
    sampleTime,
  });

const QUIET = { curves: false };

// The error of `result` is 0.5/(s + 100): 0.005 in H∞, and 0.5/√200 in H2.
const model = lags([
  [-1, 1],
  [-100, 0.5],
]);
const result = lags([[-1, 1]]);

describe('a reference that is wrong', () => {
  const wrong = lags([
    [-1, 1],
    [-100, 0.001],
  ]);
  const solve = solverOf(model);

  it('is not needed for a sound result to pass', () => {
    const { h2, hinf, dc, disputes, warnings } = assess(model, result, QUIET);
    expectClose(h2.value, 0.5 / Math.sqrt(200), 1e-9);
    expectClose(hinf.value, 0.005, 1e-9);
    expect([h2.quality, hinf.quality, dc.quality, disputes, warnings]).toEqual([
      'exact',
      'exact',
      'exact',
      [],
      [],
    ]);
  });

  it('has its figures corrected by direct solves', () => {
    const { h2, hinf, dc, disputes, validBand } = judgeAgainst(
      { ...referenceFor(wrong, result), solve },
      result,
      QUIET,
    );
    expectClose(h2.value, 0.5 / Math.sqrt(200), 1e-3);
    expectClose(hinf.value, 0.005, 1e-6);
    expectClose(hinf.relative, 0.005 / 1.005, 1e-6);
    expectClose(dc.value, 0.005, 1e-9);
    expect([h2.quality, hinf.quality]).toEqual(['estimate', 'estimate']);
    expect(disputes).toEqual([
      expect.stringMatching(/H2 .* corrected/),
      expect.stringMatching(/H∞ .* corrected/),
    ]);
    expectClose(validBand[1], assess(model, result, QUIET).validBand[1], 1e-2);
  });

  it('is corrected downwards too', () => {
    const { hinf, disputes } = judgeAgainst(
      { ...referenceFor(model, result), solve: solverOf(wrong) },
      result,
      QUIET,
    );
    expectClose(hinf.value, 1e-5, 1e-6);
    expect(disputes).toHaveLength(2);
  });

  it('is caught in discrete time', () => {
    const [full, blind] = [0.1, 1e-4].map((residue) =>
      lags(
        [
          [0.9, 1],
          [-0.5, residue],
        ],
        0.1,
      ),
    );
    const reference = { ...referenceFor(blind, blind), solve: solverOf(full) };
    const { h2, hinf, disputes } = judgeAgainst(reference, lags([[0.9, 1]], 0.1), QUIET);
    expectClose(h2.value, 0.1 / Math.sqrt(0.75), 1e-4);
    expectClose(hinf.value, 0.2, 1e-6);
    expect(disputes).toHaveLength(2);
  });

  it.each([0, 1e-9])('loses its H2 figure where the original gives few solves (distance %d)', (gap) => {
    const reference = {
      model: wrong,
      distance: { h2: gap, hinf: gap },
      solve: (wanted) => solve(wanted.slice(0, 2)),
    };
    const { h2, hinf, disputes } = judgeAgainst(reference, result, QUIET);
    expect(h2).toBeUndefined();
    expectClose(hinf.value, 0.005, 1e-3);
    expect(disputes).toEqual([
      expect.stringMatching(/H2 .* withdrawn/),
      expect.stringMatching(/H∞ .* corrected/),
    ]);
  });

  it('is no fault within the distance that it admits, but makes estimates', () => {
    const near = lags([
      [-1, 1],
      [-100, 0.48],
    ]);
    const rough = judgeAgainst({ model: near, distance: { h2: 2e-3, hinf: 3e-4 }, solve }, result, QUIET);
    expect(rough.disputes).toEqual([]);
    expect(rough.h2).toMatchObject({ quality: 'estimate', note: expect.stringMatching(/stand-in.*0\.002/) });
    const fine = judgeAgainst({ model, distance: { h2: 1e-9, hinf: 1e-9 }, solve }, result, QUIET);
    expect(fine.hinf).toMatchObject({ quality: 'exact', note: expect.stringContaining('stand-in') });
  });
});

describe('parts that do not decay', () => {
  const withKept = (pole: number, residue: number, whole: boolean) =>
    lags([[pole, residue], [-1, 1], ...(whole ? [[-100, 0.5] as [number, number]] : [])]);

  it.each([0, 2])('cancel where the result keeps the pole at %d', (pole) => {
    const { h2, hinf, disputes } = assess(withKept(pole, 3, true), withKept(pole, 3, false), QUIET);
    expectClose(h2.value, 0.5 / Math.sqrt(200), 1e-9);
    expectClose(hinf.relative, 0.005 / 1.005, 1e-6);
    expect([h2.quality, disputes]).toEqual(['exact', []]);
  });

  it('count in the error where an unstable residue is wrong', () => {
    const { h2, hinf, disputes } = assess(withKept(2, 3, true), withKept(2, 4, false), QUIET);
    expectClose(h2.value, Math.hypot(0.5 / Math.sqrt(200), 1 / Math.sqrt(4)), 1e-3);
    expectClose(hinf.value, 0.505, 1e-6);
    expect(disputes).toEqual([expect.stringContaining('not kept as they are')]);
  });

  it('make the error infinite where the residue of an integrator is wrong', () => {
    const { h2, hinf, disputes } = assess(withKept(0, 3, true), withKept(0, 3.03, false), QUIET);
    expect([h2.value, hinf.value, disputes.length]).toEqual([Infinity, Infinity, 1]);
  });

  it('are no better than zero by themselves', () => {
    const { hinf, warnings } = assess(withKept(2, 3, true), lags([[2, 3]]), QUIET);
    expectClose(hinf.relative, 1, 1e-9);
    expect(warnings).toEqual([expect.stringContaining('no better than a model that is zero')]);
  });

  it('are missed where a stable result has dropped them', () => {
    const { h2, disputes } = assess(withKept(20, 3, true), model, QUIET);
    expect(h2).toBeUndefined();
    expect(disputes).toEqual([expect.stringContaining('unstable')]);
  });

  it('leave a free structure free, with no alarm', () => {
    const K = fromRows([
      [1, -1, 0, 0],
      [-1, 3, -2, 0],
      [0, -2, 5, -3],
      [0, 0, -3, 3],
    ]);
    const D = { ...K, data: K.data.map((value) => 0.05 * value) };
    const [B, C] = [columnVector([1, 0, 0, 0]), rowVector([1, 0, 0, 0])];
    const chain = buildModel('second-order', { M: diagonal([1, 2, 1, 1]), D, K, B, C });
    for (const [method, order] of [
      ['bt', 6],
      ['modal', 3],
    ] as const) {
      const run = reduce(chain, method, { order });
      expect([run.verdict, run.stable, run.warnings]).toEqual(['free', false, []]);
      const { hinf, disputes, notes } = assess(chain, run.model, { ...QUIET, claims: run });
      expect(hinf.relative).toBeLessThan(0.1);
      expect([disputes, notes[0]]).toEqual([[], expect.stringContaining('elastic part')]);
    }
  });
});

describe('a claim', () => {
  const judged = (claims) => assess(model, result, { ...QUIET, claims });
  const bound = (value: number, quality = 'bound') => judged({ bounds: { hinf: { value, quality } } });

  it('of a bound stands, is raised over rounding, or is withdrawn', () => {
    expect(bound(0.006).revisedBounds).toBeUndefined();
    const tight = bound(0.005 * (1 - 1e-9));
    expect(tight.revisedBounds.hinf.value).toBeGreaterThanOrEqual(0.005);
    expect(tight.disputes).toEqual([]);
    expect(bound(0.004)).toMatchObject({
      revisedBounds: {},
      disputes: [expect.stringContaining('does not hold')],
    });
    expect(bound(0.004).revisedBounds.hinf).toBeUndefined();
  });

  it('that was only an estimate is withdrawn without an alarm', () => {
    const { revisedBounds, disputes, notes } = bound(1e-4, 'estimate');
    expect([revisedBounds, disputes, notes]).toEqual([{}, [], [expect.stringContaining('withdrawn')]]);
  });

  it.each([
    [{ norm: 'hinf' }, 0.005, 0.004],
    [{ norm: 'h2' }, 0.05, 0.04],
    [{ norm: 'hinf', band: { low: 10, high: 20 } }, 0.05, 0.04],
    [{ norm: 'relative', band: { low: 1, high: 10 } }, 0.05, 0.048],
  ])('of the target %j is held to it', (target, met, missed) => {
    expect(judged({ target: { ...target, value: met } }).disputes).toEqual([]);
    expect(judged({ target: { ...target, value: missed } }).disputes).toEqual([
      expect.stringContaining('reported as met'),
    ]);
  });
});

describe('where a result holds', () => {
  it('ends where the error reaches a tenth of the response', () => {
    // |0.5(s + 1)| = 0.1·|1.5s + 100.5|.
    const [low, high] = assess(model, result, QUIET).validBand;
    expect(low).toBe(0);
    expectClose(high, Math.sqrt((10.05 ** 2 - 0.25) / (0.25 - 0.15 ** 2)), 2e-3);
  });

  it('is nowhere for a result with the wrong sign', () => {
    const { validBand, warnings } = assess(model, lags([[-1, -1]]), QUIET);
    expect([validBand, warnings]).toEqual([null, [expect.stringContaining('no better')]]);
  });

  it('stops at a notch that is narrower than the grid', () => {
    // (s² + 9)/((s + 1)(s + 2)(s + 3)), against the same plus 10⁻⁴/(s + 1).
    const [full, near] = [5, 5.0001].map((first) =>
      lags([
        [-1, first],
        [-2, -13],
        [-3, 9],
      ]),
    );
    const [low, high] = assess(full, near, QUIET).validBand;
    expect(low).toBe(0);
    expect(high).toBeGreaterThan(2.9);
    expect(high).toBeLessThan(3);
  });

  it('is true of every frequency in it', () => {
    forSeeds(8, (seed) => {
      const full = randomModel(seed, { order: 10, inputs: 1 + (seed % 2), outputs: 2 - (seed % 3 ? 1 : 0) });
      const run = reduce(full, 'bt', { order: 8 });
      const { validBand, disputes } = assess(full, run.model, { ...QUIET, claims: run });
      expect(disputes).toEqual([]);
      for (const omega of geometricSpace(validBand[0] || 1e-3, validBand[1], 150)) {
        const [G, own] = [full, run.model].map((each) => transferValue(each, complex(0, omega)));
        expect(complexSpectralNorm(complexSubtract(G, own))).toBeLessThan(0.105 * complexSpectralNorm(G));
      }
    });
  });

  it('names a weak channel that the norm hides, and passes over silent ones', () => {
    const pair = (weak: number) =>
      stateSpace({
        A: diagonal([-1, -2]),
        B: fromRows([
          [0, 1, 0],
          [0, 0, 1],
        ]),
        C: fromRows([
          [0, weak],
          [1, 0],
        ]),
      });
    const { hinf, worstChannel } = assess(pair(1e-6), pair(0.3e-6), QUIET);
    expect(hinf.relative).toBeLessThan(1e-6);
    expect(worstChannel).toEqual({ input: 3, output: 1, relative: expect.closeTo(0.7, 4) });
  });

  it('is warned of where the steady state is wrong, however quiet', () => {
    // A band-pass with a DC gain of 10⁻³, against the same with none.
    const [full, blocked] = [-0.999, -1].map((residue) =>
      lags([
        [-1, residue],
        [-100, 100],
      ]),
    );
    expect(assess(full, blocked, QUIET).warnings).toEqual([expect.stringMatching(/the steady state/)]);
  });

  it('is warned of where a small H2 error hides the steady state', () => {
    const { h2, warnings, validBand } = assess(
      lags([
        [-1e-3, 5e-3],
        [-1e3, 1e3],
      ]),
      lags([[-1e3, 1e3]]),
      QUIET,
    );
    expect(h2.relative).toBeLessThan(0.01);
    expect(warnings).toEqual([expect.stringMatching(/hides that the result is wrong from 0 to/)]);
    expectClose(validBand[0], 0.05, 0.05);
  });
});

it('sees that a slow result has the same polynomial part, however small its terms', () => {
  const polynomial = [rowVector([2]), rowVector([1e-14])];
  const fast = withPolynomial(
    lags([
      [-1, 1],
      [-1e6, 1],
    ]),
    polynomial,
  );
  const { hinf, disputes } = assess(fast, withPolynomial(result, polynomial), QUIET);
  expectClose(hinf.value, 1e-6, 1e-6);
  expect(disputes).toEqual([]);
});

it('marks a DC error that is all rounding as an estimate', () => {
  const full = randomModel(3);
  const { dc } = assess(full, reduce(full, 'bt', { order: 4, matchDc: true }).model, QUIET);
  expect(dc.relative).toBeLessThan(1e-12);
  expect(dc).toMatchObject({ quality: 'estimate', note: expect.stringContaining('uncertain') });
});
