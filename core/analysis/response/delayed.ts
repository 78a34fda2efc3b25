// Curves that were computed from a model's matrices, as those of the model with its delays.
import { linearSpace, range } from '../../linalg/spacing.ts';
import { channelDelays, delayedSample, delaysOf, type Delays } from '../../models/delays.ts';
import { summarize } from '../../models/kinds.ts';
import type { Model } from '../../models/model.ts';
import type { FrequencyResponse, RunCurves, TimeResponse } from '../results.ts';

/** The singular values stay as they are, since a delay only turns the phase. */
function overFrequency(response: FrequencyResponse, delays: Delays): FrequencyResponse {
  const { outputs: rows, inputs: cols, omega } = response;
  const [re, im] = [response.re.slice(), response.im.slice()];
  omega.forEach((w, k) => {
    const [first, end] = [k * rows * cols, (k + 1) * rows * cols];
    const [real, imaginary] = [re, im].map((part) => ({ rows, cols, data: part.subarray(first, end) }));
    const turned = delayedSample({ re: real, im: imaginary }, w, delays);
    re.set(turned.re.data, first);
    im.set(turned.im.data, first);
  });
  return { ...response, re, im };
}

/** Up to so many different delays, each channel keeps all its own samples. */
const MOST_SHIFTS = 4;
/** A curve is still at rest this share of a step before its delay ends, so that a jump is drawn as one. */
const JUST_BEFORE = 1e-6;

/**
 * Each channel is moved by its own delay. They share their times, so a channel is interpolated at the others', and is
 * NaN once its own samples have run out.
 */
function overTime(response: TimeResponse, lags: readonly number[], isDiscrete: boolean): TimeResponse {
  const { time: own, values } = response;
  const shifts = [...new Set(lags)];
  const slack = JUST_BEFORE * ((own[1] ?? 1) - own[0]);
  const end = own.at(-1)! + Math.max(...shifts);
  const moved =
    shifts.length <= MOST_SHIFTS
      ? shifts.flatMap((lag) => [lag - slack, ...own.map((t) => t + lag)])
      : linearSpace(0, end, MOST_SHIFTS * own.length);
  const time = Float64Array.from(new Set([0, ...moved.filter((t) => t >= 0)])).sort();
  const shifted = new Float64Array(time.length * lags.length);
  lags.forEach((lag, channel) => {
    const at = (k: number): number => values[channel + lags.length * k];
    let k = 0;
    time.forEach((t, sample) => {
      if (t < lag - slack / 2) return;
      while (own[k + 1] + lag <= t + slack / 2) k++;
      const share = isDiscrete || k + 1 === own.length ? 0 : (t - (own[k] + lag)) / (own[k + 1] - own[k]);
      const value = share > 0 ? at(k) + share * (at(k + 1) - at(k)) : at(k);
      shifted[channel + lags.length * sample] = t > own.at(-1)! + lag + slack ? NaN : value;
    });
  });
  return { ...response, time, values: shifted, ...(shifts.length > 1 && { quality: 'estimate' }) };
}

/** Those of these curves that a delay changes, as the model's delays leave them. */
export function delayedCurves<Curves extends Partial<RunCurves>>(curves: Curves, model: Model): Curves {
  const delays = delaysOf(model);
  if (!delays) return curves;
  const { response, error, step, impulse } = curves;
  const [lags, isDiscrete] = [channelDelays(delays), summarize(model).sampleTime !== undefined];
  return {
    ...curves,
    ...(response && { response: overFrequency(response, delays) }),
    ...(error && { error: overFrequency(error, delays) }),
    ...(step && { step: overTime(step, lags, isDiscrete) }),
    ...(impulse && { impulse: overTime(impulse, lags, isDiscrete) }),
  };
}

/** The response to one input, which ends when it did without the delays. */
export function delayedSimulation(response: TimeResponse, model: Model, input: number): TimeResponse {
  const delays = delaysOf(model);
  if (!delays) return response;
  const lags = delays.outputs.map((after) => delays.inputs[input] + after);
  const { time, values, ...rest } = overTime(response, lags, summarize(model).sampleTime !== undefined);
  const count = range(time.length).findLast((k) => time[k] <= response.time.at(-1)!)! + 1;
  return { ...rest, time: time.slice(0, count), values: values.slice(0, count * lags.length) };
}
