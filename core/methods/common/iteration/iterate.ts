import { Cancelled } from '../../../errors.ts';
import { progress } from '../../../progress.ts';
import type { Outcome, RunContext, Status, Step } from '../../method.ts';

/** What one step of an iteration yields. */
export interface Advance<State> extends Pick<Step, 'change' | 'shifts' | 'error' | 'note' | 'candidate'> {
  /** The model of this step, and whatever else would be reported if the run ended here. */
  readonly outcome: Outcome;
  /** Where the next step starts, as plain data: a run resumes from it. */
  readonly state: State;
  /** Ranks the steps of a run that does not converge: the least wins. By default the error, or else the change. */
  readonly merit?: number;
  /** Overrides the comparison of `change` with the tolerance. `continuing` goes on whatever the change. */
  readonly verdict?: 'converged' | 'stalled' | 'continuing';
}

export interface Iteration<State> {
  /** What `change` measures, such as "Relative change of the shifts". */
  readonly measure: string;
  start(): State;
  step(state: State, history: readonly Step[]): Advance<State>;
}

/** For an iteration that only serves another method: it keeps no history, and is not resumed. */
export const QUIET: RunContext = { elapsed: () => 0, step: () => undefined };

interface Saved<State> {
  readonly state: State;
  readonly merit: number;
}

/** The larger of the shares of the step limit, and of the decades down to the tolerance, that are behind us. */
function fractionDone(steps: readonly Step[], tol: number, maxIter: number): number {
  const changes = steps.map(({ change }) => change);
  const decades = Math.log(changes[0] / Math.min(...changes)) / Math.log(changes[0] / tol);
  return Math.min(1, Math.max(steps.length / maxIter, decades || 0));
}

/**
 * Runs an iteration to its tolerance, with history, progress and checkpoints. One that does not get there, or is
 * cancelled, returns its best model with a status that says so.
 */
export function iterate<State>(
  { tol, maxIter }: { readonly tol: number; readonly maxIter: number },
  context: RunContext,
  iteration: Iteration<State>,
): Outcome {
  const saved = context.resume?.state as Saved<State> | undefined;
  const steps = [...(context.resume?.outcome.convergence?.steps ?? [])];
  let state = saved ? saved.state : iteration.start();
  let best = saved && { outcome: context.resume!.outcome, merit: saved.merit };
  const ending = (outcome: Outcome, status: Status): Outcome => ({
    ...outcome,
    status,
    convergence: { measure: iteration.measure, tolerance: tol, steps: [...steps] },
  });
  try {
    while (steps.length < maxIter) {
      progress('Iterating', fractionDone(steps, tol, maxIter));
      const { outcome, state: next, merit: rank, verdict, ...figures } = iteration.step(state, steps);
      const merit = rank ?? figures.error ?? figures.change;
      const step = { iteration: steps.length + 1, seconds: context.elapsed(), ...figures };
      steps.push(step);
      state = next;
      if (!best || merit <= best.merit) best = { outcome, merit };
      context.step(step, { outcome: ending(best.outcome, 'cancelled'), state: { state, merit: best.merit } });
      if (verdict === 'stalled') return ending(best.outcome, 'stalled');
      if (verdict ? verdict === 'converged' : step.change <= tol) return ending(outcome, 'converged');
    }
  } catch (error) {
    if (error instanceof Cancelled && best) return ending(best.outcome, 'cancelled');
    throw error;
  }
  return ending(best!.outcome, 'max-iterations');
}
