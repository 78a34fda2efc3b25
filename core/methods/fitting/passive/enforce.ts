// Makes a fit passive: steer its poles towards a passive model, fix them, and cut off what violations are left.
import { decisiveFrequencies, type Law } from '../../../analysis/passivity/ports.ts';
import { ascending } from '../../../analysis/response/frequency.ts';
import { combineInto, copy, maxAbs, scale, transpose } from '../../../linalg/matrix.ts';
import { geometricSpace, range } from '../../../linalg/spacing.ts';
import { residualOf } from '../../../linalg/span.ts';
import { progress } from '../../../progress.ts';
import { basisAt, squaresByNode } from '../rational/basis.ts';
import { type Rational, realized, valueIn } from '../rational/model.ts';
import { polish } from '../rational/polish.ts';
import {
  anchored,
  anchorWeights,
  type Data,
  errorOf,
  type Problem,
  type Solution,
  solve,
  weighted,
  wholeProblem,
} from '../rational/problem.ts';
import { type Cut, underCuts } from './cuts.ts';
import { type Fineness, gridFor, peaksOf, sharpened, survey } from './survey.ts';

const FINE: Fineness = { even: 100, logarithmic: 100, across: [-4, -2, -1, -0.4, 0, 0.4, 1, 2, 4] };
const COARSE: Fineness = { even: 40, logarithmic: 50, across: [-1, 0, 1] };
const STEERING_STEPS = 12;
/** The anchors' weight rises from the fit's error to this many times it. */
const STEERING_RISE = 100;
/** For the cuts it starts at this many times the error, and is tripled, with new anchors, after so many steps. */
const [FIRST_WEIGHT, STEPS_PER_WEIGHT] = [10, 8];
/** After so many steps, whatever violation is left is scaled away. */
const MOST_STEPS = 96;
const MOST_TESTS = 12;
/** A violation is scaled away once that moves the fit by less than this share of its error, which then grows by 3%. */
const NEGLIGIBLE = 0.25;
/** The result is passive by this share of its error, and by more than rounding. */
const [MARGIN, LEAST_MARGIN] = [0.02, 1e-9];

interface Task {
  readonly law: Law;
  readonly problem: Problem;
  /** How far the fit moves, in the RMS, for each unit of violation that is scaled away. */
  readonly leverage: number;
}

const errorOn = ({ problem }: Pick<Task, 'problem'>, { poles, X }: Rational): number =>
  errorOf(problem, residualOf(basisAt(problem, poles), X, problem.values));

/** The samples, and beside them the fit's own values with their violations clipped. */
function withAnchors({ law, problem }: Task, fit: Rational, weight: number): Problem {
  const omega = Float64Array.from(gridFor(fit.poles, COARSE));
  const { values, offencesAt } = survey(fit, law, omega);
  for (const k of range(omega.length)) {
    for (const { amount, direction } of offencesAt(k)) {
      const H = valueIn(values, fit, k);
      combineInto(H.re, 1, H.re, -amount, direction.re);
      combineInto(H.im, 1, H.im, -amount, direction.im);
    }
  }
  const rows = transpose(values);
  const sizes = squaresByNode(rows).map((square) => Math.sqrt(square / rows.cols));
  // A resonance of Y or Z may tower between the samples. Its anchors must not outweigh them for that.
  const most = weight * Math.sqrt(problem.omega.length / omega.length);
  const weights = anchorWeights(problem, omega, weight).map((own, k) => Math.min(own, most / sizes[k]));
  return anchored(problem, { omega, weights, values: weighted(rows, weights) });
}

/** Residues alone cannot mend a pole that is badly placed for passivity, as those outside the band often are. */
function steered(task: Task, start: Rational, error: number): Rational {
  return geometricSpace(error, Math.min(1, STEERING_RISE * error), STEERING_STEPS).reduce(
    (fit, weight, step) => {
      progress('Steering the poles towards passivity', step / STEERING_STEPS);
      const problem = withAnchors(task, fit, weight);
      const { poles, X } = polish(problem, solve(problem, fit.poles), { steps: 1, gain: 0 });
      return { ...fit, poles, X };
    },
    start,
  );
}

/** Passive wherever the violation was below `amount`. */
function relieved(fit: Rational, law: Law, amount: number): Rational {
  if (law === 'bounded') return { ...fit, X: scale(fit.X, 1 / (1 + amount)) };
  const X = copy(fit.X);
  for (const port of range(fit.inputs)) X.data[X.rows - 1 + port * (fit.inputs + 1) * X.rows] += amount;
  return { ...fit, X };
}

/** The frequencies at which the Hamiltonian test finds the fit not passive. It must be passive at infinity. */
function failures(fit: Rational, law: Law): number[] {
  progress('Testing passivity');
  const omega = decisiveFrequencies(realized({ ...fit, top: 1, level: 1 }), law, 0);
  const { violations } = survey(fit, law, omega);
  return omega.filter((_, k) => violations[k] > 0);
}

/** The violation that may be scaled away, and the margin to keep. */
function allowances(task: Task, fit: Rational): { negligible: number; margin: number } {
  const error = errorOn(task, fit) / task.leverage;
  return { negligible: NEGLIGIBLE * error + LEAST_MARGIN, margin: MARGIN * error + LEAST_MARGIN };
}

/** The passive fit, if scaling is all that it takes; or else a grid that shows more of what is wrong. */
function finished(task: Task, fit: Rational, start: readonly number[], force: boolean): Rational | number[] {
  const { negligible, margin } = allowances(task, fit);
  const { grid, excess } = sharpened(fit, task.law, start, margin);
  if (excess > negligible && !force) return grid;
  const result = excess < 0 ? fit : relieved(fit, task.law, excess + margin);
  const failed = failures(result, task.law);
  return failed.length === 0 ? result : ascending([...grid, ...failed]);
}

function surveyed({ law }: Task, fit: Rational, grid: readonly number[]): { excess: number; cuts(): Cut[] } {
  const { violations, offencesAt } = survey(fit, law, grid);
  const cutsAt = (k: number): Cut[] =>
    offencesAt(k).map(({ direction }) => ({ omega: grid[k], direction, force: 0, idle: 0 }));
  return { excess: Math.max(...violations), cuts: () => peaksOf(violations).flatMap(cutsAt) };
}

function cutting(task: Task, start: Rational, error: number): Rational | undefined {
  let [fit, grid, cuts]: [Rational, number[], Cut[]] = [start, gridFor(start.poles, FINE), []];
  const renewed = (step: number): Solution =>
    solve(
      withAnchors(task, fit, Math.min(1, FIRST_WEIGHT * error * 3 ** Math.floor(step / STEPS_PER_WEIGHT))),
      fit.poles,
    );
  let free: Solution | undefined;
  for (let step = 1; step < MOST_STEPS + MOST_TESTS; step++) {
    progress('Enforcing passivity');
    const { negligible, margin } = allowances(task, fit);
    let found = surveyed(task, fit, grid);
    if (found.excess <= negligible || step >= MOST_STEPS) {
      const ending = finished(task, fit, grid, step >= MOST_STEPS);
      if (!Array.isArray(ending)) return ending;
      found = surveyed(task, fit, (grid = ending));
    }
    if (step >= MOST_STEPS) continue;
    if (!free || step % STEPS_PER_WEIGHT === 0) free = renewed(step);
    const next = underCuts(free, task.law, [...cuts, ...found.cuts()], margin);
    [fit, cuts] = [{ ...fit, X: next.X }, next.cuts];
  }
  return undefined;
}

/** A passive fit that is near the samples; the fit itself if it is passive. Undefined if none was found. */
export function enforcePassivity(data: Data, given: Rational, law: Law): Rational | undefined {
  // S is bounded by 1 in its own units.
  const unit = law === 'bounded' ? data.level : 1;
  const start = { ...given, X: scale(given.X, unit), level: given.level / unit };
  const rows = { ...data, values: scale(data.values, unit) };
  const error = errorOn({ problem: wholeProblem(rows, 0) }, start) / unit + LEAST_MARGIN;
  const leverage = law === 'bounded' ? unit : maxAbs({ data: data.weights }) / Math.sqrt(data.inputs);
  const task = { law, problem: wholeProblem(rows, error), leverage };
  const grid = gridFor(start.poles, FINE);
  const isNear = surveyed(task, start, grid).excess <= allowances(task, start).negligible;
  const result = cutting(task, isNear ? start : steered(task, start, error * unit), error * unit);
  return result === start ? given : result;
}
