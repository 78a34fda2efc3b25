import { expect, test } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { simulate } from '../../../core/analysis/response/time.ts';
import { assess } from '../../../core/judge/assess.ts';
import { directResponse } from '../../../core/judge/direct-response.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { delaysOf, withDelays } from '../../../core/models/delays.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import { deriveFrom } from '../../../native-worker/build.ts';
import { delayedPhases } from '../../../views/plots/phase.ts';
import { stepOf, twoByTwo } from '../../support/closed-form.ts';
import { randomModel } from '../../support/models.ts';

const lag = withDelays(fromTransferFunction({ numerator: [1], denominator: [1, 1] }), {
  inputs: [2],
  outputs: [1],
});
const DELAYS = { inputs: [0.3, 0], outputs: [0, 0.5] };

test('a response, its plot and its step all show the delay', () => {
  const [{ G }] = directResponse(lag, [1]);
  const angle = -Math.PI / 4 - 3;
  expect([G.re.data[0], G.im.data[0]]).toEqual(
    [Math.cos(angle), Math.sin(angle)].map((part) => expect.closeTo(part / Math.SQRT2, 14)),
  );
  const { response, step, impulse } = analyze(lag, ['response', 'step', 'impulse']);
  const [phase] = delayedPhases([response], 3).phases;
  response.omega.forEach((w, k) =>
    expect(phase[k]).toBeCloseTo((-(Math.atan(w) + 3 * w) * 180) / Math.PI, 8),
  );
  expect([step.quality, step.time.at(-1)]).toEqual(['exact', expect.closeTo(8, 9)]);
  step.time.forEach((t, k) => expect(step.values[k]).toBeCloseTo(t < 3 ? 0 : 1 - Math.exp(3 - t), 12));
  impulse.time.forEach((t, k) => expect(impulse.values[k]).toBeCloseTo(t < 3 ? 0 : Math.exp(3 - t), 12));
});

test('each channel is simulated behind its own delay', () => {
  const simulation = { signal: { shape: 'step' }, input: 0, duration: 2 };
  const { time, values } = simulate(withDelays(twoByTwo(), DELAYS), simulation);
  expect(time.at(-1)).toBeCloseTo(2, 2);
  time.forEach((t, k) => {
    expect(values[2 * k]).toBeCloseTo(stepOf(0, 0, t - 0.3), 5);
    expect(values[2 * k + 1]).toBeCloseTo(stepOf(1, 0, t - 0.8), 5);
  });
});

test('a reduction keeps the delays, and has the errors that it has without them', () => {
  const plain = randomModel(3, { inputs: 2, outputs: 2 });
  const [bare, delayed] = [plain, withDelays(plain, DELAYS)].map((model) => {
    const run = reduce(model, 'bt', { order: 4 });
    return { run, errors: assess(model, run.model, { curves: true }) };
  });
  expect(delaysOf(delayed.run.model)).toEqual(DELAYS);
  expect(delayed.run.preserved).toContain('delays');
  for (const norm of ['h2', 'hinf'])
    expect(delayed.errors[norm].value).toBeCloseTo(bare.errors[norm].value, 12);
  expect(delayed.errors.curves.step.time.at(-1)).toBeCloseTo(bare.errors.curves.step.time.at(-1) + 0.8, 9);
});

test('what would lose them, or is untrue with them, is refused', () => {
  const model = withDelays(randomModel(3), { inputs: [1], outputs: [0] });
  expect(() => reduce(model, 'prbt', { order: 2 })).toThrow(/with delays is not passive/);
  expect(() => reduce(model, 'auto', { keepPassivity: true })).toThrow(/with delays is not passive/);
  expect(() => reduce(model, 'loop-shaping', {})).toThrow(/without its delays/);
  const discretization = { rule: 'zoh', sampleTime: 0.5 };
  expect(delaysOf(deriveFrom(model, { discretization }))).toEqual(delaysOf(model));
  expect(() => deriveFrom(model, { discretization, multirate: { inputPeriods: [2] } })).toThrow(
    /cannot have delays/,
  );
  expect(() => deriveFrom(model, { delays: { inputs: [1, 2] } })).toThrow(/2 delays for the inputs/);
  expect(() => deriveFrom(model, { delays: { outputs: [-1] } })).toThrow(/zero or more/);
  expect(delaysOf(deriveFrom(model, { delays: { inputs: [0] } }))).toBeUndefined();
});
