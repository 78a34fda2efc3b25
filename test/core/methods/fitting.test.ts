import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { certify } from '../../../core/judge/port-passivity.ts';
import { impulseTerms } from '../../../core/judge/sample-errors.ts';
import { complex, scaled } from '../../../core/linalg/complex.ts';
import { inner } from '../../../core/linalg/dense.ts';
import { SmallHermitian } from '../../../core/linalg/hermitian.ts';
import { columns, columnVector, fromRows, scale } from '../../../core/linalg/matrix.ts';
import { nonnegativeMinimum } from '../../../core/linalg/nonnegative.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { geometricSpace, linearSpace, range } from '../../../core/linalg/spacing.ts';
import { aaaSteps } from '../../../core/methods/fitting/aaa.ts';
import { linearised, moved, polish } from '../../../core/methods/fitting/rational/polish.ts';
import { dataOf, solve, wholeProblem } from '../../../core/methods/fitting/rational/problem.ts';
import { relocate } from '../../../core/methods/fitting/rational/relocate.ts';
import { spreadPoles } from '../../../core/methods/fitting/rational/search.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { fromSamples, samplesOf } from '../../../core/models/sampled/samples.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import {
  noisy,
  resonators,
  responseAt,
  rms,
  rmsError,
  sampled,
  SEVEN_POLES,
  sevenPoles,
  SWEEP,
  wideSweep,
  worstViolation,
} from '../../support/measured.ts';
import { expectAmong, expectClose, forSeeds, randomModel, transferGap } from '../../support/models.ts';

const exact = (outputs = 1, inputs = 1) => sampled(sevenPoles(outputs, inputs), SWEEP);
const judged = (data, result) => assess(data, result.model, { curves: false, claims: result });

describe('the steps of a fit', () => {
  const problem = () => wholeProblem(dataOf(exact(2)), 1e-13);
  const truth = SEVEN_POLES.map((pole) => scaled(pole, 0.1));

  it('find the poles of exact data in one step of vector fitting, or four of AAA', () => {
    expectAmong(relocate(problem(), spreadPoles(problem().omega, 7), 0), truth, 1e-12);
    const [, , , fourth] = aaaSteps(problem());
    expectAmong(fourth, truth, 1e-12);
  });

  it('polish along the true gradient, and never raise the cost', () => {
    const task = problem();
    const start = solve(
      task,
      truth.map(({ re, im }) => complex(1.3 * re, 1.02 * im)),
    );
    const { descent } = linearised(task, start);
    const cost = (j, h) =>
      solve(
        task,
        moved(
          task.omega,
          start.poles,
          range(7).map((k) => (k === j ? h : 0)),
        ),
      ).cost;
    for (const j of range(7))
      expect(Math.abs((cost(j, 1e-5) - cost(j, -1e-5)) / 4e-5 + descent[j])).toBeLessThan(
        1e-7 * Math.hypot(...descent),
      );
    const costs = [0, 1, 2, 8].map((steps) => polish(task, start, { steps, gain: 0 }).cost);
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    expect(costs[3]).toBeLessThan(1e-12 * costs[0]);
  });

  it('find the lowest eigenvalue of a small Hermitian matrix as the kernel does', () =>
    forSeeds(10, (seed) => {
      const n = 1 + (seed % 7);
      const both = seededRandom(seed).matrix(n, 2 * n);
      const H = { re: columns(both, 0, n), im: columns(both, n) };
      const [σ, room] = [1 + worstViolation('S', [H]), new SmallHermitian(n)];
      expectClose(room.loadContraction(both.data, 0, n).lowest(Infinity), 1 - σ * σ, 1e-12);
      expectClose(room.loadPart(both.data, 0).lowest(Infinity), -worstViolation('Y', [H]) / 2, 1e-12);
    }));

  it('solve non-negative least squares to its conditions of optimality', () =>
    forSeeds(10, (seed) => {
      const random = seededRandom(seed);
      const A = random.matrix(14, 12);
      const [G, b] = [inner(A, A), random.matrix(12, 1).data];
      const x = nonnegativeMinimum(
        G,
        b,
        random.matrix(12, 1).data.map((value) => Math.max(0, value)),
        1e-12,
      );
      inner(G, columnVector(x)).data.forEach((value, j) => {
        expect(x[j]).toBeGreaterThanOrEqual(0);
        expect(x[j] > 0 ? Math.abs(b[j] - value) : b[j] - value).toBeLessThan(1e-9);
      });
    }));
});

describe('fit', () => {
  it('finds seven poles under 1% of noise, and an error at the noise', () =>
    forSeeds(10, (seed) => {
      const level = 0.01 * rms(samplesOf(exact(3)));
      const data = noisy(exact(3), level, seed);
      const { model, fit, status, stable } = reduce(data, 'fit', {});
      expect([fit.poles, status, stable]).toEqual([7, 'converged', true]);
      expectClose(rmsError(data, model), level, 0.04);
      expectClose(fit.heldOut.value, level, 0.25);
    }));

  it.each([
    [1, 3],
    [3, 2],
  ])('realises %i × %i entries with the fewest copies of its poles', (outputs, inputs) => {
    const { model, order } = reduce(exact(outputs, inputs), 'fit', { targetRms: 1e-9 });
    expect(order).toBe(7 * Math.min(outputs, inputs));
    expect(transferGap(model, sevenPoles(outputs, inputs))).toBeLessThan(1e-8);
  });

  it('flags a target that the noise puts out of reach', () => {
    const result = reduce(noisy(exact(), 0.01, 1), 'fit', { targetRms: 1e-4 });
    expect([result.status, result.rmsTarget]).toEqual(['stalled', undefined]);
    expect(result.warnings[0]).toMatch(/target of 0.0001 is missed.*noise/);
  });

  it('stays stable on an unstable response, and keeps to a given number of poles', () => {
    const data = sampled({ ...sevenPoles(), A: scale(sevenPoles().A, -1) }, SWEEP);
    for (const poleCount of [1, 2, 5])
      expect(reduce(data, 'fit', { poleCount })).toMatchObject({ order: poleCount, stable: true });
  });

  it('follows a response over many decades with relative weights', () => {
    const ladder = stateSpace({
      A: fromRows([
        [-1, 0, 0],
        [1, -1e2, 0],
        [0, 1e2, -1e4],
      ]),
      B: columnVector([1, 0, 0]),
      C: fromRows([[0, 0, 1e4]]),
    });
    const data = sampled(ladder, geometricSpace(0.01, 3e4, 100));
    const { model } = reduce(data, 'auto', { targetRelative: 0.01 });
    expect(transferGap(model, ladder, complex(0, 2e3))).toBeLessThan(0.01);
  });

  it.each(['S', 'Y', 'Z'] as const)('makes a noisy fit of %s passive, at little cost', (parameter) => {
    const clean = resonators(2, 4, SWEEP, parameter);
    // A slight gain stands for an error of calibration.
    const gained = { ...clean, re: clean.re.map((x) => 1.003 * x), im: clean.im.map((x) => 1.003 * x) };
    const data = noisy(gained, 0.003 * rms(samplesOf(clean)), 3);
    const [free, passive] = [false, true].map((keepPassivity) =>
      reduce(data, 'fit', { keepPassivity, holdOut: false }),
    );
    const violation = ({ model }) => worstViolation(parameter, responseAt(model, wideSweep(10, 400)));
    expect(violation(free)).toBeGreaterThan(0);
    expect(violation(passive)).toBeLessThanOrEqual(0);
    expect(rmsError(data, passive.model)).toBeLessThan(1.3 * rmsError(data, free.model));
    expect([free, passive].map((result) => judged(data, result).checks[0].holds)).toEqual([false, true]);
  });

  it('fits again where passivity costs the target, though the samples are passive', () => {
    // A crystal of 10 Ω, 10 mH and 25.3 fF beside 4 pF, in series between two ports of 50 Ω.
    const [R, L, C, C0] = [10, 0.01, 25.3e-15, 4e-12];
    const ω = 1 / Math.sqrt(L * C);
    const crystal = stateSpace({
      A: fromRows([
        [-1 / (100 * C0), -1 / (C0 * ω * L), 0],
        [ω, -R / L, -ω],
        [0, ω, 0],
      ]),
      B: scale(
        fromRows([
          [1, -1],
          [0, 0],
          [0, 0],
        ]),
        1 / (50 * C0),
      ),
      C: fromRows([
        [0.5, 0, 0],
        [-0.5, 0, 0],
      ]),
      D: fromRows([
        [0, 1],
        [1, 0],
      ]),
    });
    const clean = sampled(crystal, linearSpace(0.9985 * ω, 1.0025 * ω, 101));
    const data = { ...noisy(clean, 1e-4, 1), attached: resonators(2, 1, SWEEP, 'S').attached };
    const { model, status } = reduce(data, 'fit', { targetRms: 2e-4, keepPassivity: true, holdOut: false });
    expect(status).toBe('converged');
    expect(rmsError(data, model)).toBeLessThan(2e-4);
    expect(worstViolation('S', responseAt(model, wideSweep(ω, 400)))).toBeLessThanOrEqual(0);
  });

  it.each(['fit', 'aaa', 'auto'])('%s claims no less on unseen samples than on the others', (method) => {
    const { model, fit } = reduce(exact(), method, { targetRms: 0.01 });
    expect(fit.heldOut.value).toBeGreaterThan(0.999 * rmsError(exact(), model));
  });

  it('leaves a passive fit as it is, and asks what other samples are', () => {
    const network = resonators(2, 2, SWEEP, 'S');
    const lossy = { ...network, re: network.re.map((x) => x / 2), im: network.im.map((x) => x / 2) };
    expect(reduce(lossy, 'fit', { keepPassivity: true }).model).toEqual(reduce(lossy, 'fit', {}).model);
    expect(() => reduce(exact(), 'fit', { keepPassivity: true })).toThrow(/S, Y or Z/);
  });
});

describe('the other methods', () => {
  it.each([
    ['loewner', 1],
    ['loewner', 3],
    ['aaa', 1],
    ['auto', 3],
  ])('%s recovers seven states with %i ports', (id, ports) => {
    const { model, order } = reduce(exact(ports, ports), id, { targetRms: 1e-7 });
    expect(order).toBe(7);
    expect(transferGap(model, sevenPoles(ports, ports))).toBeLessThan(1e-6);
  });

  it('auto keeps passivity through truncation', () => {
    const data = resonators(2, 3, SWEEP, 'S');
    const result = reduce(data, 'auto', { targetRms: 1e-4, keepPassivity: true });
    expect([result.order, result.status]).toEqual([6, 'converged']);
    expect(worstViolation('S', responseAt(result.model, wideSweep(10, 400)))).toBeLessThanOrEqual(0);
    expect(rmsError(data, result.model)).toBeLessThanOrEqual(1e-4);
  });

  it('era recovers a continuous model from its decay, and a discrete one from its terms', () => {
    const system = { ...sevenPoles(2, 2), D: scale(sevenPoles(2, 2).D, 0) };
    const decay = fromSamples(linearSpace(0, 5.9, 60), impulseTerms(system, 60, 0.1), 'time');
    for (const id of ['era', 'auto']) {
      const { model } = reduce(decay, id, { targetRms: 1e-9 });
      expectAmong(allPoles(model), SEVEN_POLES, 1e-9);
      expect(transferGap(model, system)).toBeLessThan(1e-9);
    }
    const discrete = randomModel(3, { order: 5, inputs: 2, withD: true, sampleTime: 0.5 });
    const terms = {
      ...fromSamples(linearSpace(0, 14.5, 30), impulseTerms(discrete, 30, 0.5), 'time'),
      sampleTime: 0.5,
    };
    const { model } = reduce(terms, 'era', { order: 5 });
    expect([model.sampleTime, transferGap(model, discrete) < 1e-9]).toEqual([0.5, true]);
    expect(() => reduce(decay, 'fit', {})).toThrow(/there is era/);
  });

  it('refuses what needs states, and options that need samples', () => {
    expect(() => reduce(exact(), 'bt', { order: 2 })).toThrow(/Fit a model to it first/);
    expect(() => reduce(exact(), 'auto', { keepDc: true })).toThrow(/does not apply to a sampled/);
    expect(() => reduce(sevenPoles(), 'auto', { targetRms: 0.1 })).toThrow(/sampled responses only/);
  });
});

describe('the judge', () => {
  it('measures a model against samples as direct solves do, and disputes what is not true', () => {
    const [data, other] = [exact(2, 2), sevenPoles(2, 2, 2)];
    const found = assess(data, other, { curves: true, claims: { rmsTarget: 0.01 } });
    expectClose(found.rms.value, rmsError(data, other), 1e-10);
    expect([found.disputes, found.warnings].map(String)).toEqual([
      expect.stringMatching(/reported as met/),
      expect.stringMatching(/poor/),
    ]);
    const active = assess(resonators(2, 2, SWEEP, 'S'), other, {
      curves: false,
      claims: { preserved: ['passivity'] },
    });
    expect(active.disputes.join()).toMatch(/reported as passive/);
  });

  it('finds a resonance that lies outside the band', () => {
    const hidden = stateSpace({
      A: fromRows([
        [-0.01, 50],
        [-50, -0.01],
      ]),
      B: columnVector([1, 0]),
      C: fromRows([[1, 0]]),
    });
    const { outside, warnings } = assess(sampled(hidden, SWEEP), hidden, { curves: false });
    expectClose(outside.value, 50, 1e-3);
    expectClose(outside.frequency, 50, 1e-3);
    expect(warnings.join()).toMatch(/Outside the band/);
  });

  it('certifies by the Hamiltonian what a sweep steps over', () => {
    // k·s/((s + 1)(s + 7)) peaks at √7 with k/8, and has no resonance to draw the sweep there.
    const bump = (peak) =>
      stateSpace({
        A: fromRows([
          [-1, 0],
          [0, -7],
        ]),
        B: columnVector([1, 1]),
        C: scale(fromRows([[-1, 7]]), (8 * peak) / 6),
      });
    const [above, below] = [1 + 1e-8, 1 - 1e-8].map((peak) => certify(bump(peak), 'bounded', [0.3]));
    expect([above.holds, below.holds]).toEqual([false, true]);
  });

  it('tests a reduced fit of S again', () => {
    const { model } = reduce(resonators(2, 4, SWEEP, 'S'), 'fit', { keepPassivity: true });
    const cut = reduce(model, 'bt', { order: 3 }).model;
    const [{ holds }] = assess(model, cut, { curves: false }).checks;
    expect(holds).toBe(worstViolation('S', responseAt(cut, wideSweep(10, 400))) <= 0);
  });
});
