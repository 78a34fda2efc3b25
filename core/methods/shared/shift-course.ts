// The iteration from one start: plain steps for as long as they do well, and guarded ones from then on.
import { h2Error } from '../../analysis/h2.ts';
import { stability } from '../../analysis/stability.ts';
import { explainBreakdown, NumericalError } from '../../errors.ts';
import { scaled } from '../../linalg/complex.ts';
import { matchingDistance, upperHalf } from '../../linalg/conjugates.ts';
import type { Complex } from '../../linalg/types.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { isDiscrete } from '../../models/state-space.ts';
import type { Outcome, Step } from '../method.ts';
import { DEFAULT_ACCURACY, type Guard, guardedStep, guardFrom } from './guarded-steps.ts';
import { inDomainOf } from './model-chart.ts';
import type { Interpolant, ShiftProblem, UpdateOptions } from './shift-problem.ts';
import { STOPPING, updatedShifts } from './shift-updates.ts';
import type { StartingPoint } from './start.ts';
import { mirroredPoles, reflected, shiftsOf, stabilised, type Tangent } from './tangents.ts';

/** Plain data. */
export interface Course {
  readonly tangents: readonly Tangent[];
  readonly guard?: Guard;
  /** The steps taken since the start, or since the guard took over. */
  readonly past: readonly Pick<Step, 'change' | 'shifts'>[];
  /** The model whose poles the tangents mirror, and the best stable one, of the plain steps. */
  readonly previous?: ReducedModel;
  readonly best?: { readonly model: ReducedModel; readonly merit: number };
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
export function troubleWith(past: Past, stable: boolean): string | undefined {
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
  readonly stable: boolean;
}

const BREAKDOWN =
  'The projection at these shifts is singular. Try other shifts, another start or a lower order.';
/** A singular projection is an accident of the shifts, which a move by this share undoes. */
const NUDGE = 1e-6;

function read(problem: ShiftProblem, tangents: readonly Tangent[], mayNudge: boolean): Reading {
  try {
    const interpolant = problem.interpolate(tangents);
    const { model } = interpolant;
    const stable = stability(model).stable === true;
    return { ...interpolant, tangents, shifts: shiftsOf(tangents), mirrored: mirroredPoles(model), stable };
  } catch (error) {
    if (!mayNudge || !(error instanceof NumericalError)) throw error;
    const moved = tangents.map((tangent, k) => ({
      ...tangent,
      shift: scaled(tangent.shift, 1 + (k + 1) * NUDGE),
    }));
    return read(problem, moved, false);
  }
}

type Move = Pick<CourseStep, 'next' | 'ending' | 'note'>;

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

const guardedCourse = (guard: Guard, like: ReducedModel, past: Past): Course => ({
  tangents: mirroredPoles(inDomainOf(like, guard.trial)),
  guard,
  past,
});

const JITTER = 'The model has stopped changing, and only rounding still moves the shifts.';

function isJitter(problem: ShiftProblem, past: Past, movement: () => number): boolean {
  return (
    stepsSinceRecord(past) >= JITTER_PATIENCE && movement() <= STILL * (problem.accuracy ?? DEFAULT_ACCURACY)
  );
}

function watchedMove(problem: ShiftProblem, course: Course, reading: Reading, merit: number): Move {
  const { model, mirrored, stable } = reading;
  const { past, previous } = course;
  const best = stable && !(course.best && course.best.merit < merit) ? { model, merit } : course.best;
  const tangents = reflected(mirrored, isDiscrete(model));
  const next = { tangents, past, best, previous: stable ? model : undefined };
  if (previous && isJitter(problem, past, () => h2Error(previous, model).relative))
    return { next, ending: 'converged', note: JITTER };
  const trouble = troubleWith(past, stable);
  if (!trouble) return { next };
  const guard = guardFrom(best?.model ?? stabilised(model));
  if (!guard) return { next, ending: stepsSinceRecord(past) >= 2 * PATIENCE ? 'stalled' : undefined };
  const remedy = problem.hermite ? 'quasi-Newton steps on the H2 error' : 'damped Anderson steps';
  return { next: guardedCourse(guard, model, []), note: `${trouble}, so ${remedy} took over.` };
}

function takeStep(problem: ShiftProblem, options: UpdateOptions, course: Course): CourseStep {
  const reading = read(problem, course.tangents, recovers(options));
  const { model, shifts, stable } = reading;
  // Judged before reflecting, so that an unstable model never passes for a fixed point.
  const mirroring = { shifts, mirrored: shiftsOf(reading.mirrored), discrete: isDiscrete(model) };
  const change = STOPPING[options.stop ?? 'matching'].of(mirroring);
  const past = [...course.past, { change, shifts }];
  const outcome = { model, shifts, ...reading.outcome };
  const own = (): Omit<CourseStep, keyof Move> => {
    const error = problem.error?.(model).relative;
    return { outcome, change, shifts, error, merit: error ?? (stable ? change : Infinity) };
  };
  if (change <= options.tol && (stable || !recovers(options)))
    return { ...own(), next: { ...course, tangents: reading.tangents, past }, ending: 'converged' };
  if (!recovers(options)) return { ...own(), ...publishedMove(options, reading, past) };
  if (!course.guard) {
    const step = own();
    return { ...step, ...watchedMove(problem, { ...course, past }, reading, step.merit) };
  }
  const { next, movement, refitted } = guardedStep(problem, course.guard, model);
  const step =
    refitted && !reading.outcome?.model
      ? { ...refitted, outcome: { ...outcome, model: refitted.model } }
      : own();
  const still = Number.isFinite(step.merit) && isJitter(problem, past, () => movement);
  const stuck = !next || stepsSinceRecord(past) >= GUARDED_PATIENCE;
  return {
    outcome: step.outcome,
    error: step.error,
    merit: step.merit,
    change,
    shifts,
    movement,
    next: next ? guardedCourse(next, model, past) : { ...course, past },
    ...(still ? { ending: 'converged', note: JITTER } : stuck && { ending: 'stalled' }),
  };
}

/** Interpolates once, and says where to go on from there. */
export const advanceCourse = (problem: ShiftProblem, options: UpdateOptions, course: Course): CourseStep =>
  explainBreakdown(() => takeStep(problem, options, course), BREAKDOWN);
