// Reference values are from NumPy and SciPy.
import { describe, expect, test } from 'vitest';
import { closedLoop, loopOf, plantFor } from '../../../core/analysis/control/loop.ts';
import { loopFigures } from '../../../core/analysis/control/margins.ts';
import { weightingFor } from '../../../core/analysis/control/weights.ts';
import { hinfNorm } from '../../../core/analysis/norms/hinf.ts';
import { transferAt } from '../../../core/analysis/response/transfer.ts';
import { assess } from '../../../core/judge/assess.ts';
import { gapGauge } from '../../../core/judge/measures/pointwise.ts';
import { complex, modulus, polar } from '../../../core/linalg/complex.ts';
import { complexNorm, complexScale, complexSubtract } from '../../../core/linalg/complex-matrix.ts';
import { multiply } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  blockDiagonal,
  fromRows,
  identity,
  norm,
  scale,
  stacked,
  beside,
  subtract,
  zeros,
} from '../../../core/linalg/matrix.ts';
import { linearSpace } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { difference } from '../../../core/models/algebra.ts';
import { withDelays } from '../../../core/models/delays.ts';
import { allPoles, denseForm } from '../../../core/models/dense-form.ts';
import { discretize } from '../../../core/models/discretize.ts';
import { cascade, inverseOfSum, rescaled, withPade } from '../../../core/models/interconnect.ts';
import { buildModel } from '../../../core/models/kinds.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { fromZeroPoleGain } from '../../../core/models/transfer-function.ts';
import { freeChain, given, heatedRod, judged, lqg, tf } from '../../support/control.ts';
import {
  expectAmong,
  expectClose,
  forSeeds,
  points,
  randomModel,
  transferGap,
  transferValue,
} from '../../support/models.ts';

const close = (actual, expected) => expectClose(actual, expected, 1e-5);

const E3 = tf([8, 6, 2], [1, 4, 5, 2]);
const E3_WEIGHTS = { weightIn: given(tf([1], [1, 3])), weightOut: given(tf([1], [1, 4])) };
const Z6 = fromZeroPoleGain({
  zeros: points(8, -1.5, -2.5, -20, -50, -300),
  poles: points(-1, -2, -4, -10, -100, -1000),
  gain: 1,
});
const TWO = { inputs: 2, outputs: 2 };
const randomWeight = (seed, more = {}) =>
  given(randomModel(seed, { order: 3, ...TWO, withD: true, ...more }));

describe('weights', () => {
  test('Enns’s method can be unstable with two, and the stable variant then takes over', () => {
    const enns = judged(E3, 'bt', { order: 1, ...E3_WEIGHTS, weighting: 'enns' });
    close(enns.error.value, 0.15741);
    close(enns.run.model.A.data[0], 0.108536);
    expect([enns.run.stable, enns.error.note]).toEqual([false, expect.stringMatching(/unstable/)]);
    const usual = judged(E3, 'bt', { order: 1, ...E3_WEIGHTS });
    close(usual.error.value, 0.40436);
    close(usual.run.model.A.data[0], -0.0246543);
    expect(usual.run.notes.join()).toMatch(/stable variant/);
  });

  test('one weight, or the stable variant with two, gives a stable result', () =>
    forSeeds(6, (seed) => {
      const timing = { sampleTime: seed % 2 ? 0.1 : undefined };
      const model = randomModel(seed, { order: 8, ...TWO, ...timing });
      const [weightIn, weightOut] = [1, 2].map((k) => randomWeight(seed + k, timing));
      for (const options of [{ weightIn }, { weightOut }, { weightIn, weightOut }])
        expect(
          reduce(model, 'bt', {
            order: 1 + (seed % 5),
            ...options,
            weighting: options.weightIn && options.weightOut ? 'stable' : 'enns',
          }).stable,
        ).toBe(true);
    }));

  test.for([undefined, 0.05])(
    'a shape has half its power at its corners, with sample time %s',
    (sampleTime) => {
      for (const [shape, corners, order, far] of [
        ['low-pass', [3], 3, 50],
        ['high-pass', [3], 2, 0.1],
        ['band-pass', [2, 9], 2, 0.1],
      ]) {
        const { input } = weightingFor({ ...E3, sampleTime }, { weightIn: { shape, corners, order } });
        const gain = (omega) =>
          complexNorm(transferValue(input, sampleTime ? polar(1, omega * sampleTime) : complex(0, omega)));
        for (const corner of corners) close(gain(corner), Math.SQRT1_2);
        expect(gain(far)).toBeLessThan(2e-3);
      }
    },
  );

  test('are refused with the cause', () => {
    const model = randomModel(1, TWO);
    const refusal =
      (options, subject = model) =>
      () =>
        reduce(subject, 'bt', { order: 2, ...options });
    expect(refusal({ weightIn: E3_WEIGHTS.weightIn })).toThrow(
      /input weight is of the wrong size: it has 1 output.* 2 inputs/,
    );
    expect(refusal({ weightOut: given(tf([1], [1, -2])) }, E3)).toThrow(
      /output weight must be stable.* at 2/,
    );
    expect(refusal({ weightOut: given(tf([1], [1, 0])) }, E3)).toThrow(/must be stable. It is marginal/);
    expect(refusal({ weightIn: randomWeight(1, { sampleTime: 1 }) })).toThrow(
      /sampled every 1 s, and the model is continuous/,
    );
    expect(refusal({ weightIn: randomWeight(1), window: [0, 1] })).toThrow(/only one of the three/);
    expect(refusal({ weightIn: { shape: 'band-pass', corners: [5, 1] } })).toThrow(/the lower first/);
    expect(refusal({ weightIn: 'w.mat' })).toThrow(/weight-in: it must be a model/);
    expect(refusal({ scaleOut: [1] })).toThrow(/2 outputs, but there is 1 output scale/);
    expect(refusal({ window: [2, 1] })).toThrow(/must start before its end/);
    const delayed = withDelays(model, { inputs: [1, 0], outputs: [2, 2] });
    expect(refusal({ weightIn: randomWeight(1) }, delayed)).toThrow(/mixes inputs whose delays differ/);
    expect(
      refusal({ weightOut: randomWeight(1), weightIn: { shape: 'low-pass', corners: [1] } }, delayed),
    ).not.toThrow();
  });

  test.for(['targetH2', 'targetHinf'])(
    'auto meets a weighted %s with fewer states than a plain one',
    (target) => {
      const model = randomModel(4, { order: 20 });
      const { run, error, errors } = judged(model, 'auto', {
        [target]: 0.01,
        weightIn: { shape: 'low-pass', corners: [0.5], order: 3 },
      });
      expect([run.status, errors.disputes, run.target]).toEqual(['converged', [], undefined]);
      expect(error.relative).toBeLessThan(0.01);
      expect(run.order).toBeLessThan(reduce(model, 'auto', { [target]: 0.01 }).order);
    },
  );
});

describe('scales', () => {
  test('automatic ones give the same model in any units', () =>
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { inputs: 2, outputs: 3, sampleTime: seed % 2 ? 1 : undefined });
      const units = { inputs: [1e-5, 300], outputs: [1e7, 1, 1e-4] };
      const back = { inputs: units.inputs.map((x) => 1 / x), outputs: units.outputs.map((x) => 1 / x) };
      const [ours, theirs] = [model, rescaled(model, units)].map(
        (each) => reduce(each, 'bt', { order: 5, scales: 'auto' }).model,
      );
      expect(transferGap(rescaled(theirs, back), ours)).toBeLessThan(1e-8);
    }));

  test('let auto see a channel that its unit hides, and a bound is of the scaled error', () => {
    const [loud, quiet] = [1, 2].map((seed) => randomModel(seed, { order: 6 }));
    const apart = stateSpace(
      Object.fromEntries([...'ABC'].map((role) => [role, blockDiagonal([loud[role], quiet[role]])])),
    );
    const model = rescaled(apart, { inputs: [1, 1], outputs: [1, 1e-6] });
    const worst = (options) =>
      judged(model, 'auto', { targetHinf: 0.2, ...options }).errors.worstChannel.relative;
    expect([worst({}) > 0.9, worst({ scales: 'auto' }) < 0.5]).toEqual([true, true]);
    const { run, error, bound } = judged(model, 'bt', { order: 8, scaleOut: [1, 1e6] });
    close(error.value, judged(apart, 'bt', { order: 8 }).errors.hinf.value);
    expect([run.bounds, bound.value >= error.value]).toEqual([undefined, true]);
  });
});

describe('a time window', () => {
  const impulses = ({ A, B, C }, count) => {
    let x = B;
    return Array.from({ length: count }, (_, k) => multiply(C, (x = k === 0 ? B : multiply(A, x))));
  };

  test('of a discrete model has the error of its samples', () => {
    const model = randomModel(2, { ...TWO, sampleTime: 0.1 });
    const { run, error, plain } = judged(model, 'bt', { order: 3, window: [0.6, 1.6] });
    const [ours, theirs] = [model, run.model].map((each) => beside(impulses(each, 16).slice(5)));
    expectClose(error.relative, norm(subtract(ours, theirs)) / norm(ours), 1e-9);
    expect(error.value).toBeLessThan(plain.value);
  });

  test('of an unstable model has the error that quadrature finds', () => {
    const model = heatedRod(15);
    const { run, error, errors } = judged(model, 'bt', { order: 2, window: [0.1, 0.5] });
    const [ours, theirs] = [model, run.model].map((each) => {
      const { A } = discretize(each, { rule: 'zoh', sampleTime: 1e-3 });
      return impulses({ ...each, A }, 501)
        .slice(100)
        .map(({ data }) => data[0]);
    });
    const simpson = ours.reduce(
      (sum, y, k) => sum + (k % 400 === 0 ? 1 : k % 2 ? 4 : 2) * (y - theirs[k]) ** 2,
      0,
    );
    close(error.value, Math.sqrt((simpson * 1e-3) / 3));
    expect(errors.disputes).toEqual([]);
    expect(() => reduce(model, 'bt', { order: 2, window: [0, 500] })).toThrow(/grows beyond all numbers/);
  });
});

describe('relative error', () => {
  test.for([
    ['Z6', Z6, 4, 0, [0.104741, 0.116996, 0.248248]],
    ['the rod', heatedRod(), 6, 5.12195e-4, [8.0803e-3, 9.16385e-3, 0.0390009]],
  ])('of %s', ([, model, order, beta, expected]) => {
    const { run, error, bound, plain } = judged(model, 'bt-relative', { order });
    expect(run.measure.beta).toBeCloseTo(beta, 9);
    [error, bound, plain].forEach(({ value }, k) => close(value, expected[k]));
  });

  test('keeps a zero in the right half-plane, and refuses an order that cannot', () => {
    expectAmong(allPoles(inverseOfSum(0, reduce(Z6, 'bt-relative', { order: 2 }).model)), points(8), 1e-8);
    const two = fromZeroPoleGain({ zeros: points(1, 2, -7), poles: points(-3, -4, -5), gain: 1 });
    expect(() => reduce(two, 'bt-relative', { order: 1 })).toThrow(/at least 2, for the zeros/);
    expect(() => reduce(heatedRod(), 'bt-relative', { order: 4, beta: 0 })).toThrow(/β must be above zero/);
    expect(() => reduce(heatedRod(15), 'bt-relative', { order: 4 })).toThrow(/needs a stable model/);
    expect(reduce(heatedRod(), 'bt-relative', { order: 4, beta: 4e-5 }).warnings.join()).toMatch(
      /β is below/,
    );
  });

  test('is stable and within its bound', () =>
    forSeeds(6, (seed) => {
      const sizes = {
        inputs: 1 + (seed % 3),
        outputs: 2,
        withD: seed % 4 > 0,
        sampleTime: seed % 5 ? undefined : 1,
      };
      const { run, error } = judged(randomModel(seed, { order: 8, ...sizes }), 'bt-relative', {
        order: 7,
        matchDc: seed % 2 === 0,
        beta: 1,
      });
      expect(run.stable).toBe(true);
      expect(error.value).toBeLessThan(run.measure.bound * (1 + 1e-6));
    }));

  test('counts the constant of a descriptor model as D', () => {
    const { A, B, C } = Z6;
    const matrices = {
      A: blockDiagonal([A, identity(1)]),
      E: blockDiagonal([identity(6), zeros(1, 1)]),
      B: stacked([B, fromRows([[-1]])]),
      C: beside([C, identity(1)]),
    };
    close(judged(buildModel('state-space', matrices), 'bt-relative', { order: 4 }).error.value, 0.104741);
  });
});

describe('coprime factors', () => {
  test('of the unstable rod', () => {
    const { run, error, bound, errors } = judged(heatedRod(15), 'bt-coprime', { order: 2 });
    close(error.value, 0.0234397);
    close(bound.value, 0.0274646);
    close(run.diagnostics[0].series[0].y[2], 0.0103419);
    expect(errors.disputes).toEqual([]);
  });

  test('the gap counts zeros, and not only distances', () => {
    const gap = (gain) => gapGauge(tf([gain], [1, 1])).error(tf([gain], [1, -1])).value;
    expect(gap(0.01)).toBe(1);
    close(gap(100), 0.019998);
  });

  test('the gap lies between its bounds, and a controller with a wider margin stabilises the original', () =>
    forSeeds(6, (seed) => {
      const stable = randomModel(seed, { order: 8, inputs: 1 + (seed % 2), outputs: 2 });
      const model = stateSpace({
        ...stable,
        A: subtract(stable.A, scale(identity(8), -0.6)),
        C: scale(stable.C, 3),
      });
      const { run, error } = judged(model, 'bt-coprime', { order: 6 });
      expect(error.value).toBeGreaterThan(run.diagnostics[0].series[0].y[6] * (1 - 1e-6));
      expect(error.value).toBeLessThan(run.measure.bound * (1 + 1e-6));
      const K = lqg(run.model);
      const [reduced, full] = [run.model, model].map((G) => stabilityMargin(G, K));
      expect(Math.asin(full)).toBeGreaterThan(Math.asin(reduced) - Math.asin(error.value) - 1e-3);
    }));

  test('a leaking integrator does not hide the other modes', () => {
    const rest = randomModel(3, { order: 6 });
    const [leaking, exact] = [-1e-15, 0].map((pole) => {
      const model = stateSpace({
        A: blockDiagonal([fromRows([[pole]]), rest.A]),
        B: stacked([identity(1), rest.B]),
        C: beside([identity(1), rest.C]),
      });
      return [judged(model, 'bt-coprime', { order: 5 }), judged(model, 'bt', { order: 5, window: [0, 1] })];
    });
    for (const k of [0, 1]) close(leaking[k].error.value, exact[k].error.value);
  });

  test('takes integrators, and discrete models', () => {
    for (const model of [
      freeChain(),
      discretize(freeChain(), { rule: 'zoh', sampleTime: 0.3 }),
      tf([1, 3, 3, 0.001], [1, 0, 0, 0, 0]),
    ]) {
      const { run, error, errors } = judged(model, 'bt-coprime', { order: model.A.rows - 2 });
      expect(errors.disputes).toEqual([]);
      expect(error.value).toBeLessThan(run.measure.bound * (1 + 1e-6));
    }
  });
});

/** 1/‖[I; K](I + GK)⁻¹[I, G]‖ for systems without D, or 0 if the loop is unstable. */
function stabilityMargin(G, K) {
  const A = stacked([beside([G.A, scale(multiply(G.B, K.C), -1)]), beside([multiply(K.B, G.C), K.A])]);
  if (
    kernel()
      .eigenvalues(A)
      .some(({ re }) => re >= 0)
  )
    return 0;
  const [n, r, p, m] = [G.A.rows, K.A.rows, G.C.rows, G.B.cols];
  const B = stacked([beside([zeros(n, p), G.B]), beside([K.B, zeros(r, m)])]);
  return (
    1 /
    hinfNorm(stateSpace({ A, B, C: blockDiagonal([G.C, K.C]), D: blockDiagonal([identity(p), zeros(m, m)]) }))
      .value
  );
}

describe('a controller', () => {
  const G = freeChain();
  const [K, plant] = [lqg(G, 0.01), given(G)];
  const late = (delay) => given(withDelays(G, { inputs: [delay], outputs: [0] }));
  const figuresOf = ({ peakSensitivity, gainUp, phase, delay }) => [peakSensitivity, gainUp, phase, delay];
  const loopWith = (of, controller) =>
    loopOf(plantFor(of, { inputs: controller.B.cols, outputs: controller.C.rows }), controller);

  test.for([
    ['truncate', 2.53022, [3.45559, 1.61941, 30.4863, 0.939103]],
    ['best', 0.675765, [2.3942, 1.76702, 31.4791, 1.63157]],
  ])('by the candidate %s has these margins', ([candidate, change, figures]) => {
    const { error, loop, plain } = judged(K, 'bt-controller', { order: 4, plant, candidate });
    close(error.value, change);
    figuresOf(loop.after).forEach((value, k) => close(value, figures[k]));
    figuresOf(loop.before).forEach((value, k) => close(value, [2.40943, 1.76166, 31.3555, 5.98475][k]));
    expect(plain.value).toBe(Infinity);
  });

  test('whose loop is lost is flagged, by the method and by the judge', () => {
    const { run, errors, loop } = judged(K, 'bt-controller', { order: 9, plant, candidate: 'match-dc' });
    expect([run.status, loop.after]).toEqual(['stalled', { stable: false }]);
    expect([run.warnings.join(), errors.disputes.join()]).toEqual(
      new Array(2).fill(expect.stringMatching(/does not stabilise/)),
    );
    for (let order = 2; order <= 8; order++)
      expect(reduce(K, 'bt-controller', { order, plant, candidate: 'match-dc' }).status).toBe('converged');
  });

  test('allows for delays, whether they are the plant’s or its own', () => {
    expect(loopWith(late(2), reduce(K, 'bt-controller', { order: 4, plant }).model).isStable).toBe(false);
    for (const [controller, of] of [
      [K, late(2)],
      [withDelays(K, { inputs: [0.5], outputs: [1] }), late(0.5)],
    ])
      close(
        judged(controller, 'bt-controller', { order: 4, plant: of, candidate: 'match-dc' }).loop.after.phase,
        21.0929,
      );
    expect([5.98, 5.99].map((delay) => loopWith(late(delay), K).isStable)).toEqual([true, false]);
    close(loopFigures(loopWith(late(2), K)).delay, 3.98475);
  });

  test('is stable with delays where a fine Padé approximant says so', () => {
    const verdicts = new Set();
    forSeeds(4, (seed) => {
      const base = randomModel(seed, { order: 4, ...TWO });
      const own = stateSpace({ ...base, A: subtract(base.A, scale(identity(4), -0.7)) });
      for (const size of [0.01, 0.1, 0.2, 0.4, 1]) {
        const delays = { inputs: [size, size / 3], outputs: [0, size / 2] };
        const { isStable } = loopWith(given(withDelays(own, delays)), lqg(own));
        expect(isStable).toBe(stabilityMargin(withPade(own, delays, 8), lqg(own)) > 0);
        verdicts.add(isStable);
      }
    });
    expect(verdicts.size).toBe(2);
  });

  test('has the margins of a loop that is known in closed form', () => {
    // x[k + 1] = x[k] + u[k − 1], with u = −x/2, is stable up to twice that gain.
    const sampled = {
      A: [[1]],
      B: [[1]],
      C: [[1]],
      sampleTime: 0.1,
      delays: { inputs: [0.1], outputs: [0] },
    };
    const half = stateSpace({
      A: fromRows([
        [0.5, 0],
        [0, 0.2],
      ]),
      B: fromRows([[1], [1]]),
      C: fromRows([[1e-9, 1e-9]]),
      D: fromRows([[0.5]]),
      sampleTime: 0.1,
    });
    const { after } = judged(half, 'bt-controller', { order: 1, plant: sampled }).loop;
    const crossover = 2 * Math.asin(0.25);
    close(after.gainUp, 2);
    close(after.delay, (0.1 * (Math.PI / 2 - 1.5 * crossover)) / crossover);
  });

  test('keeps its loop stable while ‖SG(K − Kr)‖ is below one', () => {
    const closed = (controller) => closedLoop(G, controller);
    const growth = (controller) => Math.max(...allPoles(closed(controller).S).map(({ re }) => re));
    close(growth(reduce(K, 'bt', { order: 4 }).model), 0.0165285);
    const near = [4, 8, 12, 16, 18]
      .map((order) => reduce(K, 'bt', { order }).model)
      .filter((Kr) => hinfNorm(cascade(difference(K, Kr), closed(K).SG)).value < 1);
    expect(near.length).toBeGreaterThan(0);
    for (const Kr of near) expect(growth(Kr)).toBeLessThan(0);
  });

  test('keeps its integrator', () => {
    const stable = tf([1], [1, 3, 3, 1]);
    const PI = tf([0.3, 4, 18, 30, 10], [1, 15, 66, 80, 0]);
    const { run, loop } = judged(PI, 'bt-controller', { order: 2, plant: given(stable) });
    expect([allPoles(run.model).some((pole) => modulus(pole) < 1e-12), loop.after.stable]).toEqual([
      true,
      true,
    ]);
  });

  test('that does not stabilise its plant, or does not fit it, is refused with the cause', () => {
    const refusal = (controller, of) => () => reduce(controller, 'bt-controller', { order: 4, plant: of });
    expect(refusal({ ...K, C: scale(K.C, -1) }, plant)).toThrow(
      /does not stabilise the plant.*closed loop is unstable: .*opposite sign/,
    );
    expect(refusal(K, late(7))).toThrow(/does not stabilise the plant.*With the delays/);
    expect(refusal(K, randomWeight(1))).toThrow(/plant is of the wrong size/);
    expect(refusal(K, undefined)).toThrow(/plant is required/);
  });
});

test('the judge withdraws a bound, and disputes a target, that a result does not keep in its own measure', () => {
  const { model } = reduce(Z6, 'bt', { order: 4 });
  const judge = (measure) => assess(Z6, model, { curves: false, claims: { measure } });
  const { measured, disputes } = judge({ type: 'relative', beta: 0, bound: 0.117 });
  expect([measured.bound, disputes]).toEqual([
    undefined,
    [expect.stringMatching(/bound of 0.117 .* does not hold/)],
  ]);
  expect(judge({ type: 'weighted', target: 1e-4, ...E3_WEIGHTS }).disputes.join()).toMatch(
    /target of 0.0001 was reported as met/,
  );
});

test('an input delay costs the rod no state', () => {
  close(
    judged(withDelays(heatedRod(), { inputs: [0.1], outputs: [0] }), 'bt', { order: 4 }).errors.hinf.value,
    6.55711e-4,
  );
  // Padé's states would cost eighty times the error, against the rod with its exact delay.
  const [rod, delays] = [heatedRod(), { inputs: [0.1], outputs: [0] }];
  const { model } = reduce(withPade(denseForm(rod), delays, 6), 'bt', { order: 4 });
  const gap = (omega: number) => {
    const [[G], [own]] = [rod, model].map((system) => transferAt(system, [complex(0, omega)]));
    return complexNorm(complexSubtract(complexScale(G, polar(1, -0.1 * omega)), own));
  };
  const peakAmong = (omega: number[]) => omega.reduce((a, b) => (gap(b) > gap(a) ? b : a));
  const near = peakAmong(linearSpace(0, 200, 201));
  close(gap(peakAmong(linearSpace(Math.max(0, near - 1), near + 1, 101))), 0.0519207);
});
