// The iteration from one start: plain steps for as long as they do well, and guarded ones from then on.
import { h2Error } from '../../../analysis/norms/h2.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { explainBreakdown, NumericalError } from '../../../errors.ts';
import { scaled } from '../../../linalg/complex.ts';
import { matchingDistance, upperHalf } from '../../../linalg/conjugates.ts';
import type { Complex } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import type { Outcome, Step } from '../../method.ts';
import { DEFAULT_ACCURACY, type Guard, guardedStep, guardFrom } from './guarded-steps.ts';
import { inDomainOf } from './model-chart.ts';
import type { Interpolant, ShiftProblem, UpdateOptions } from './problem.ts';
import { STOPPING, updatedShifts } from './updates.ts';
import type { StartingPoint } from './start.ts';
import { mirroredPoles, reflected, shiftsOf, stabilised, type Tangent } from '../krylov/tangents.ts';

/** What a step has to show. The least `merit` is best, and an unstable model's is infinite. */
interface Result extends Pick<Step, 'error'> {
  readonly model: ReducedModel;
  readonly outcome: Outcome;
  readonly merit: number;
}

/** Plain data. */
export interface Course {
  readonly tangents: readonly Tangent[];
  readonly guard?: Guard;
  /** Why the guard has handed back to plain steps, if it has. */
  readonly guardEnded?: 'still' | 'stuck';
  /** The steps taken since the start, or since their kind last changed. */
  readonly past: readonly Pick<Step, 'change' | 'shifts'>[];
  /** The last plain step's model, if it was stable. */
  readonly previous?: ReducedModel;
  /** The best step that had a stable model. */
  readonly best?: Result;
}

export interface CourseStep extends Pick<Step, 'change' | 'shifts' | 'error' | 'note'> {
  readonly outcome: Outcome;
  readonly merit: number;
  readonly next: Course;
  readonly ending?: 'converged' | 'stalled';
  /** The step's length in the H2 norm, relative to the model's, where it is known. */
  readonly movement?: number;
}

export function beginCourse(problem: ShiftProblem, options: UpdateOptions, start: StartingPoint): Course {
  const guarded = problem.hermite && recovers(options) && start.model;
  return { tangents: start.tangents, guard: guarded ? guardFrom(guarded) : undefined, past: [] };
}

export const recovers = ({ update = 'auto' }: UpdateOptions): boolean => update === 'auto';

/** Plain steps have stalled once the change has set no record for this long. Guarded ones get longer. */
const PATIENCE = 12;
const GUARDED_PATIENCE = 60;
/** Shifts that set no record for this long, while the model stays put, are moved by rounding alone. */
const JITTER_PATIENCE = 4;
/** The model stays put if it moves by less than this many times the accuracy of a step. */
const STILL = 1e3;
/** Shifts are in a cycle if they come back this much nearer than one step takes them. */
const RETURN = 0.02;
const LONGEST_CYCLE = 4;
/** Below this change the fixed point is decided, and steps that keep more than `SLOW` of it are sped up. */
const NEAR = 0.02;
const SLOW = 0.4;

type Past = Course['past'];

function stepsSinceRecord(past: Past): number {
  const changes = past.map(({ change }) => change);
  return changes.length - 1 - changes.indexOf(Math.min(...changes));
}

/** The number of steps after which the latest shifts have come back, if they have without settling. */
export function cycleLength(past: Past): number | undefined {
  const latest = past.at(-1)!;
  const period = past
    .slice(-1 - LONGEST_CYCLE, -1)
    .toReversed()
    .findIndex(({ shifts }) => matchingDistance(shifts!, latest.shifts!) < RETURN * latest.change);
  return period < 0 ? undefined : period + 1;
}

/** What is wrong with the plain steps, as a clause. */
function troubleWith(past: Past, stable: boolean): string | undefined {
  const period = cycleLength(past);
  if (period === 1 && !stable) return 'The shifts settled on an unstable model';
  if (period && period > 1) return `The shifts cycled with period ${period}`;
  if (stepsSinceRecord(past) >= PATIENCE) return 'The shifts stopped settling';
  const changes = past.slice(-3).map(({ change }) => change);
  const slow = past.length > 3 && Math.max(...changes) < NEAR && changes[2] > SLOW ** 2 * changes[0];
  return slow ? 'The shifts settled slowly' : undefined;
}

interface Reading extends Interpolant {
  readonly tangents: readonly Tangent[];
  readonly shifts: readonly Complex[];
  readonly mirrored: readonly Tangent[];
}

/** Asked only where it matters: to settle a model's poles is a fifth of a step's work. */
const isStable = (model: ReducedModel): boolean => stability(model).stable === true;

const BREAKDOWN =
  'The projection at these shifts is singular. Try other shifts, another start or a lower order.';
/** A singular projection is an accident of the shifts, which a move by this share undoes. */
const NUDGE = 1e-6;

function read(problem: ShiftProblem, tangents: readonly Tangent[], mayNudge: boolean): Reading {
  try {
    const interpolant = problem.interpolate(tangents);
    return {
      ...interpolant,
      tangents,
      shifts: shiftsOf(tangents),
      mirrored: interpolant.mirrored ?? mirroredPoles(interpolant.model),
    };
  } catch (error) {
    if (!mayNudge || !(error instanceof NumericalError)) throw error;
    const moved = tangents.map((tangent, k) => ({
      ...tangent,
      shift: scaled(tangent.shift, 1 + (k + 1) * NUDGE),
    }));
    return read(problem, moved, false);
  }
}

type Move = Pick<CourseStep, 'next' | 'ending' | 'note' | 'movement'>;

function publishedMove(options: UpdateOptions, reading: Reading, past: Past): Move {
  const { shifts, mirrored, model, sensitivity } = reading;
  const discrete = isDiscrete(model);
  const step = { shifts, mirrored: shiftsOf(mirrored), discrete };
  const tangents =
    options.update === 'fixed-point'
      ? mirrored
      : upperHalf(updatedShifts(step, options, past.length - 1, sensitivity)).map((shift) => ({
          ...mirrored[0],
          shift,
        }));
  return { next: { tangents: reflected(tangents, discrete), past } };
}

const guardedCourse = (guard: Guard, like: ReducedModel, { past, best }: Course): Course => ({
  tangents: mirroredPoles(inDomainOf(like, guard.trial)),
  guard,
  past,
  best,
});

const withResult = (course: Course, result: Result): Course =>
  result.merit < (course.best?.merit ?? Infinity) ? { ...course, best: result } : course;

const JITTER = 'The model has stopped changing, and only the noise of the solves still moves the shifts.';

/** Whether all that is left of the change is jitter. */
const isStill = (problem: ShiftProblem, { past }: Course, movement: () => number): boolean =>
  stepsSinceRecord(past) >= JITTER_PATIENCE && movement() <= STILL * (problem.accuracy ?? DEFAULT_ACCURACY);

function plainResult(problem: ShiftProblem, { model, shifts, outcome }: Reading, change: number): Result {
  const error = problem.error?.(model).relative;
  return {
    model,
    outcome: { model, shifts, ...outcome },
    error,
    merit: error ?? (isStable(model) ? change : Infinity),
  };
}

const plainTangents = ({ mirrored, model }: Reading): Tangent[] => reflected(mirrored, isDiscrete(model));

/** A plain step, which hands over to the guard at the first sign of trouble. */
function watchedStep(problem: ShiftProblem, before: Course, reading: Reading, result: Result): Result & Move {
  const { model } = reading;
  const stable = isStable(model);
  const course = withResult(before, result);
  const { past, previous, best, guardEnded } = course;
  const next = { ...course, tangents: plainTangents(reading), previous: stable ? model : undefined };
  const moved = (): number => (previous ? h2Error(previous, model).relative : Infinity);
  const movement = guardEnded === 'still' ? () => 0 : moved;
  if (best && isStill(problem, course, movement)) return { ...best, next, ending: 'converged', note: JITTER };
  const trouble = guardEnded ? undefined : troubleWith(past, stable);
  const guard = trouble && guardFrom(best?.model ?? stabilised(model));
  if (!guard) return { ...result, next, ending: stepsSinceRecord(past) > PATIENCE ? 'stalled' : undefined };
  const remedy = problem.hermite ? 'quasi-Newton steps on the H2 error' : 'damped Anderson steps';
  return {
    ...result,
    next: guardedCourse(guard, model, { ...next, past: [] }),
    note: `${trouble}, so ${remedy} took over.`,
  };
}

/** A guarded step. Near the level of rounding plain steps are the more accurate, so they get the last word. */
function searchingStep(
  problem: ShiftProblem,
  before: Course,
  reading: Reading,
  plain: () => Result,
): Result & Move {
  const { next, movement, refitted } = guardedStep(problem, before.guard!, reading.model);
  const result =
    refitted && !reading.outcome?.model
      ? { ...refitted, outcome: { shifts: reading.shifts, ...reading.outcome, model: refitted.model } }
      : plain();
  const course = withResult(before, result);
  const still = isStill(problem, course, () => movement);
  if (next && !still && stepsSinceRecord(course.past) < GUARDED_PATIENCE)
    return { ...result, movement, next: guardedCourse(next, reading.model, course) };
  // Without errors, plain steps are ranked by their change, and one must set a record to displace the guard's best.
  const least = Math.min(...course.past.map(({ change }) => change));
  const best = course.best && !problem.error && still ? { ...course.best, merit: least } : course.best;
  return {
    ...result,
    movement,
    next: { tangents: plainTangents(reading), past: [], best, guardEnded: still ? 'still' : 'stuck' },
  };
}

function takeStep(problem: ShiftProblem, options: UpdateOptions, before: Course): CourseStep {
  const reading = read(problem, before.tangents, recovers(options));
  const { model, shifts } = reading;
  // Judged before reflecting, so that an unstable model never passes for a fixed point.
  const mirroring = { shifts, mirrored: shiftsOf(reading.mirrored), discrete: isDiscrete(model) };
  const change = STOPPING[options.stop ?? 'matching'].of(mirroring);
  // Only cycles are found from shifts, and the older ones would swell every checkpoint.
  const older = before.past.map((step, k, all) =>
    k < all.length - LONGEST_CYCLE ? { change: step.change } : step,
  );
  const course = { ...before, past: [...older, { change, shifts }] };
  const plain = (): Result => plainResult(problem, reading, change);
  const move = (): Result & Move => {
    if (change <= options.tol && (!recovers(options) || isStable(model)))
      return { ...plain(), next: course, ending: 'converged' };
    if (!recovers(options)) return { ...plain(), ...publishedMove(options, reading, course.past) };
    return course.guard
      ? searchingStep(problem, course, reading, plain)
      : watchedStep(problem, course, reading, plain());
  };
  return { ...move(), change, shifts };
}

/** Interpolates once, and says where to go on from there. */
export const advanceCourse = (problem: ShiftProblem, options: UpdateOptions, course: Course): CourseStep =>
  explainBreakdown(() => takeStep(problem, options, course), BREAKDOWN);
