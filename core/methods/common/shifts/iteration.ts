// The iteration that IRKA and its kin share: interpolate, then move the shifts to the mirrored poles.
import { balancingFor } from '../../../analysis/gramians/balancing.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { InputError, NumericalError } from '../../../errors.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { schurOf } from '../../../models/size.ts';
import { type Outcome, type RunContext, type Step, STEP_NOTES } from '../../method.ts';
import { orderFrom } from '../options/options.ts';
import { type Advance, iterate } from '../iteration/iterate.ts';
import { ONE_CHANNEL } from '../options/refusals.ts';
import { advanceCourse, beginCourse, type Course, type CourseStep, cycleLength, recovers } from './course.ts';
import type { Interpolant, ShiftIterationOptions, ShiftProblem, UpdateOptions } from './problem.ts';
import { STOPPING } from './updates.ts';
import { exactIfSmaller, startsFor, usesGramians } from './start.ts';
import type { Tangent } from '../krylov/tangents.ts';

/** How one start went. */
interface Attempt {
  readonly steps: number;
  readonly ending: 'converged' | 'stalled' | 'given up';
  readonly error?: number;
}

/** Plain data. The start in hand is the one after those in `attempts`. */
interface State {
  readonly attempts: readonly Attempt[];
  /** Absent until that start has been made. */
  readonly course?: Course;
  /** The best start that has converged, with the course whose next step is its last one again. */
  readonly winner?: { readonly attempt: number; readonly error: number; readonly course: Course };
}

/** A further start must lower the error by this share to count as better. */
const GAIN = 1e-4;
const TOLERATED_LOSS = 5e-3;
/** It is given up once it could not do so even if the error fell by this many times the Gauss–Newton forecast. */
const OPTIMISM = 30;
/** Or if it is still behind after this many steps. */
const TRIAL_STEPS = 30;
/** Below this error there is nothing to be gained. */
const GOOD_ENOUGH = 1e-9;

function isHopeless(
  { error = Infinity, movement = Infinity }: CourseStep,
  steps: number,
  toBeat: number,
): boolean {
  const target = (1 - GAIN) * toBeat;
  return error > target && (steps >= TRIAL_STEPS || error ** 2 - OPTIMISM * movement ** 2 > target ** 2);
}

function advance(
  problem: ShiftProblem,
  options: UpdateOptions,
  state: State,
  history: readonly Step[],
): Advance<State> {
  const { starts } = problem;
  const { attempts, winner } = state;
  const steps = history.length + 1 - attempts.reduce((sum, attempt) => sum + attempt.steps, 0);
  const report = (
    step: CourseStep,
    rest: Pick<Advance<State>, 'state' | 'verdict' | 'note'>,
  ): Advance<State> => {
    const { outcome, merit, change, shifts, error } = step;
    return { outcome, merit, change, shifts, error, ...rest };
  };
  if (winner && (attempts.length === starts.length || history.length + 1 === options.maxIter)) {
    const cut: Attempt[] = state.course
      ? [{ steps: steps - 1, ending: 'given up', error: history.at(-1)!.error }]
      : [];
    return report(advanceCourse(problem, options, winner.course), {
      state: { ...state, attempts: [...attempts, ...cut], course: undefined },
      verdict: 'converged',
      note: `${STEP_NOTES.back}, from ${starts[winner.attempt].title}.`,
    });
  }
  const start = starts[attempts.length];
  const course = state.course ?? beginCourse(problem, options, start.make());
  let step: CourseStep;
  try {
    step = advanceCourse(problem, options, course);
  } catch (error) {
    // A breakdown ends only this start, if there is another or a result already.
    const isBreakdown = error instanceof InputError && error.cause instanceof NumericalError;
    if (!isBreakdown || !recovers(options) || (!winner && attempts.length + 1 === starts.length)) throw error;
    const ended: Attempt = { steps: steps - 1, ending: 'given up' };
    return advance(problem, options, { attempts: [...attempts, ended], winner }, history);
  }
  const restart = !state.course && attempts.length > 0 ? `${STEP_NOTES.restart} ${start.title}.` : undefined;
  const note = [restart, step.note].filter(Boolean).join(' ') || undefined;
  const ending = step.ending ?? (winner && isHopeless(step, steps, winner.error) ? 'given up' : undefined);
  if (!ending) return report(step, { state: { ...state, course: step.next }, verdict: 'continuing', note });

  const { error = 0 } = step;
  // Not even convergence makes up for a clearly larger error than another start has had.
  const outdone = attempts.some((other) => (other.error ?? Infinity) < (1 - TOLERATED_LOSS) * error);
  const wins = ending === 'converged' && !outdone && (!winner || error < (1 - GAIN) * winner.error);
  const next: State = {
    attempts: [...attempts, { steps, ending, error: step.error }],
    winner: wins ? { attempt: attempts.length, error, course } : winner,
  };
  const more = recovers(options) && next.attempts.length < starts.length;
  const explores = more && problem.explore && error > GOOD_ENOUGH && history.length + 2 < options.maxIter;
  if (wins && !explores) return report(step, { state: next, verdict: 'converged', note });
  return report(step, { state: next, verdict: more || next.winner ? 'continuing' : 'stalled', note });
}

function attemptTable({ starts }: ShiftProblem, { attempts, winner }: State): Diagnostic {
  return {
    type: 'table',
    title: 'Starts',
    note: 'Each start may lead to another fixed point. The history holds the steps of all of them.',
    columns: ['Start', 'Steps', 'Ending', 'Relative H2 error'],
    rows: attempts.map(({ steps, ending, error }, k) => [
      starts[k].title,
      steps,
      k === winner?.attempt ? `${ending}, kept` : ending,
      error ?? null,
    ]),
  };
}

/** What the iteration did beside its ordinary steps. */
function account(problem: ShiftProblem, options: UpdateOptions, state: State, outcome: Outcome): Outcome {
  const { steps } = outcome.convergence!;
  const period = outcome.status !== 'converged' && !recovers(options) ? cycleLength(steps) : undefined;
  const cycle = `The shifts cycle with period ${period}. The update "auto" recovers from that.`;
  const events = steps.flatMap(({ iteration, note }) => (note ? [`Step ${iteration}: ${note}`] : []));
  return {
    ...outcome,
    notes: [...events, ...(outcome.notes ?? [])],
    warnings: [...(period && period > 1 ? [cycle] : []), ...(outcome.warnings ?? [])],
    diagnostics: [
      ...(state.attempts.length > 1 ? [attemptTable(problem, state)] : []),
      ...(outcome.diagnostics ?? []),
    ],
  };
}

const UNREACHABLE =
  'The tolerance is below rounding, where a stall cannot be told from convergence, so only plain steps were taken.';

/** The iteration itself. It sees the full model only through `problem`. */
export function solveShifts(problem: ShiftProblem, options: UpdateOptions, context: RunContext): Outcome {
  if (recovers(options) && options.tol < Number.EPSILON) {
    const plain = solveShifts(problem, { ...options, update: 'fixed-point' }, context);
    return { ...plain, notes: [UNREACHABLE, ...(plain.notes ?? [])] };
  }
  let latest: State = { attempts: [] };
  const outcome = iterate<State>(options, context, {
    measure: STOPPING[options.stop ?? 'matching'].measure,
    start: () => latest,
    step(state, history) {
      const step = advance(problem, options, state, history);
      latest = step.state;
      return step;
    },
  });
  return account(problem, options, latest, outcome);
}

/** Refuses the options that are defined for one input and one output only. */
function checkSingleChannel({ B, C }: System, { update = 'auto', stop }: UpdateOptions): void {
  const needs = (key: string, value: string): InputError =>
    new InputError(`${key} ${value} needs one input and one output: choose a channel first.`, ONE_CHANNEL);
  if (B.cols * C.rows === 1) return;
  if (update !== 'auto' && update !== 'fixed-point') throw needs('update', update);
  if (stop === 'backward-error') throw needs('stop', stop);
}

/**
 * Iterates `interpolate`, which builds a model that interpolates `system` at the given tangents. The starts and
 * the errors come from `system`, unless `overrides` has others.
 */
export function iterateShifts(
  system: System,
  options: ShiftIterationOptions,
  context: RunContext,
  interpolate: (tangents: readonly Tangent[]) => ReducedModel | Interpolant,
  overrides: Partial<ShiftProblem> = {},
): Outcome {
  checkSingleChannel(system, options);
  const order = orderFrom(options.order, options.shifts, 'shift');
  // Where a model's error costs no solve with it, each step is measured and every start is tried.
  const error: ShiftProblem['error'] = schurOf(system) && ((model) => h2Error(system, model));
  const knowsRank = !overrides.starts && (error || usesGramians(system, options));
  const exact = knowsRank ? exactIfSmaller(balancingFor(system, order), order) : undefined;
  if (exact) return exact;
  const problem: ShiftProblem = {
    interpolate(tangents) {
      const result = interpolate(tangents);
      return 'model' in result ? result : { model: result };
    },
    starts: overrides.starts ?? startsFor(system, options),
    explore: overrides.hermite && !!error && !options.shifts && options.start === 'auto',
    error,
    ...overrides,
  };
  return solveShifts(problem, options, context);
}
