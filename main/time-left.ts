import type { Step } from '../core/methods/method.ts';

/** How many of the latest steps give the pace and the rate of convergence. */
const RECENT_STEPS = 6;

/** An estimate from less than this much time would jump about. */
const SETTLING_SECONDS = 0.5;

/** A moment in a stage of a job. */
export interface Mark {
  readonly seconds: number;
  readonly fraction: number;
}

export function secondsLeftInStage(first: Mark, latest: Mark): number | undefined {
  const [seconds, done] = [latest.seconds - first.seconds, latest.fraction - first.fraction];
  return seconds >= SETTLING_SECONDS && done > 0 ? (seconds / done) * (1 - latest.fraction) : undefined;
}

/** Supposes that the change goes on shrinking as it has lately, until it meets the tolerance or the step limit. */
export function secondsLeftInIteration(
  steps: readonly Step[],
  tolerance: number,
  maxSteps: number,
): number | undefined {
  const recent = steps.slice(-RECENT_STEPS);
  if (recent.length < 2) return undefined;
  const [first, last] = [recent[0], recent[recent.length - 1]];
  const rate = Math.log(last.change / first.change) / (recent.length - 1);
  const toConverge = rate < 0 && Number.isFinite(rate) ? Math.log(tolerance / last.change) / rate : Infinity;
  const stepsLeft = Math.max(0, Math.min(Math.ceil(toConverge), maxSteps - last.iteration));
  const seconds = (stepsLeft * (last.seconds - first.seconds)) / (recent.length - 1);
  return Number.isFinite(seconds) && seconds >= 0 ? seconds : undefined;
}
