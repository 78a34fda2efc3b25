// The choice of the number of poles: add them where the error peaks, and then prune.
import { complex } from '../../../linalg/complex.ts';
import { outer } from '../../../linalg/dense.ts';
import { at } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex } from '../../../linalg/types.ts';
import { progress } from '../../../progress.ts';
import { countOf, offsetsOf, type Poles, squaresByNode, widthOf } from './basis.ts';
import { type Effort, polish, spacingAt } from './polish.ts';
import { poleProblem, type Problem, type Rows, type Solution, solve } from './problem.ts';
import { relocate } from './relocate.ts';

/** New pairs have this damping, as vector fitting usually starts with. */
const START_DAMPING = 0.01;
export const ROUGH: Effort = { steps: 3, gain: 0.1 };
export const THOROUGH: Effort = { steps: 12, gain: 0.003 };

const countIn = ({ poles }: Solution): number => countOf(poles);

function pairAt(omega: Float64Array, k: number): Complex {
  const frequency = omega[k] || omega[1] / 2;
  return complex(
    -Math.max(START_DAMPING * frequency * (1 - omega[0]), spacingAt(omega, frequency) / 2),
    frequency,
  );
}

/** Pairs at even steps through the samples, and one real pole if the count is odd. */
export function spreadPoles(omega: Float64Array, count: number): Poles {
  const pairs = Math.floor(count / 2);
  return [
    ...range(pairs).map((k) => pairAt(omega, Math.floor(((k + 0.5) * omega.length) / pairs))),
    ...(count % 2 === 1 ? [complex(-omega[omega.length >> 1])] : []),
  ];
}

/** Some steps of vector fitting, and the polish. `error` is about what the poles will reach. */
export function settled(
  problem: Problem,
  start: Poles,
  error: number,
  steps: number,
  effort: Effort,
): Solution {
  const poles = range(steps).reduce((last) => relocate(problem, last, error), start);
  return polish(problem, solve(problem, poles), effort);
}

/** Pairs at the highest peaks of the error, each in a stretch of its own where the error is above its mean. */
function pairsAtPeaks({ samples: { omega } }: Problem, fit: Solution, count: number): Poles {
  const squares = squaresByNode(fit.residual, omega.length);
  const mean = squares.reduce((sum, square) => sum + square) / omega.length;
  const stretches: { peak: number; area: number }[] = [];
  squares.forEach((square, k) => {
    if (square < mean) return;
    if (!(squares[k - 1] >= mean)) stretches.push({ peak: k, area: 0 });
    const last = stretches.at(-1)!;
    last.area += square;
    if (square > squares[last.peak]) last.peak = k;
  });
  const highest = stretches.sort((a, b) => b.area - a.area).slice(0, count);
  return highest.map(({ peak }) => pairAt(omega, peak));
}

/** Schwarz's criterion: it stops falling once more poles only follow the noise. */
export function scoreOf(values: number, unknowns: number, error: number): number {
  return 2 * values * Math.log(error) + unknowns * Math.log(values);
}

export const poleScore = ({ samples, entries }: Problem, fit: Solution): number =>
  scoreOf(2 * samples.omega.length * entries, countIn(fit) * (entries + 1), fit.error);

/** What the cost would rise by without each pole, if the others stayed where they are. */
function prices({ poles, span, X }: Solution): number[] {
  const [G, S] = [outer(span.inverse, span.inverse), outer(X, X)];
  return offsetsOf(poles).map((j, k) => {
    if (poles[k].im === 0) return at(S, j, j) / at(G, j, j);
    const [a, b, d] = [at(G, j, j), at(G, j, j + 1), at(G, j + 1, j + 1)];
    const price = (d * at(S, j, j) - 2 * b * at(S, j, j + 1) + a * at(S, j + 1, j + 1)) / (a * d - b * b);
    return price >= 0 ? price : 0;
  });
}

/** The positions of the poles, the cheapest first. */
function byPrice(fit: Solution): number[] {
  const price = prices(fit);
  return range(price.length).sort((a, b) => price[a] - price[b]);
}

/** Starting afresh is worth its cost up to this many poles. */
const FRESH_UP_TO = 30;
/** A polish seldom lowers the error by more than this factor in its later steps. */
const HOPELESS = 1.6;

/** Fits with fewer poles, the likeliest to be good enough first. `enough` is the error that would do. */
function* smallerFits(problem: Problem, fit: Solution, enough: number): Generator<Solution> {
  const { poles, error } = fit;
  const finished = (start: Poles, relocations: number): Solution => {
    const rough = settled(problem, start, error, relocations, { ...ROUGH, enough });
    return rough.error > HOPELESS * enough ? rough : polish(problem, rough, { ...THOROUGH, enough });
  };
  const order = byPrice(fit);
  const without = (k: number): Poles => poles.toSpliced(k, 1);
  if (poles.length > 1) yield finished(without(order[0]), 0);
  const real = order.find((k) => poles[k].im === 0);
  if (real === undefined)
    yield finished([...without(order[0]), complex(-Math.hypot(poles[order[0]].re, poles[order[0]].im))], 2);
  else if (poles.length > 1) yield finished(without(real), 2);
  if (countIn(fit) <= FRESH_UP_TO) yield finished(spreadPoles(problem.samples.omega, countIn(fit) - 1), 6);
}

/** Drops poles while the target holds or, if it is missed, while the score falls. */
function pruned(
  problem: Problem,
  start: Solution,
  target: number,
  rescue: (near: Solution) => Solution,
): Solution {
  const values = 2 * problem.samples.omega.length * problem.entries;
  const worthOfPole = Math.exp(((problem.entries + 1) * Math.log(values)) / (2 * values));
  let fit = start;
  for (let before; fit !== before && countIn(fit) > 1;) {
    before = fit;
    progress(`Pruning ${countIn(fit)} poles`);
    const isMet = fit.error <= target;
    for (const smaller of smallerFits(problem, before, isMet ? target : worthOfPole * fit.error)) {
      const trial = rescue(smaller);
      if (trial.error > target && (isMet || poleScore(problem, trial) >= poleScore(problem, before)))
        continue;
      fit = trial;
      break;
    }
  }
  return fit;
}

/** With exactly this many poles, from a fit that has no fewer. */
export function cutTo(problem: Problem, start: Solution, count: number): Solution {
  let fit = start;
  while (countIn(fit) > count) {
    const [cheapest] = byPrice(fit);
    const { re, im } = fit.poles[cheapest];
    const spare = countIn(fit) - widthOf(fit.poles[cheapest]) < count ? [complex(-Math.hypot(re, im))] : [];
    fit = settled(problem, fit.poles.toSpliced(cheapest, 1, ...spare), fit.error, spare.length, ROUGH);
  }
  return fit;
}

/** The search ends once the score has not fallen for this many rounds. */
const PATIENCE = 3;
/** Within this factor of the target, a longer polish may reach it without more poles. */
const NEAR = 1.25;

export interface Search {
  readonly fit: Solution;
  /** Why it ended: at the target, at the noise of the samples, or at the most poles allowed. */
  readonly end: 'target' | 'noise' | 'limit';
  /** The error of each round. */
  readonly rounds: readonly { readonly count: number; readonly error: number }[];
}

/** Each round adds at most this many pairs for each pole in hand: more while the target is far. */
const growthAt = (error: number, target: number): number => (error > 10 * target ? 1 / 4 : 1 / 10);

function* growing(problem: Problem, target: number, most: number): Generator<Solution> {
  let fit = settled(problem, spreadPoles(problem.samples.omega, Math.min(4, most)), 1, 2, ROUGH);
  for (;;) {
    if (fit.error > target && fit.error < NEAR * target)
      fit = polish(problem, fit, { ...THOROUGH, enough: target });
    yield fit;
    const count = countIn(fit);
    if (count >= most) return;
    progress(`Fitting ${count} poles`);
    const pairs = Math.min(Math.ceil(count * growthAt(fit.error, target)), Math.floor((most - count) / 2));
    const added = pairs > 0 ? pairsAtPeaks(problem, fit, pairs) : [];
    const poles = [...fit.poles, ...(added.length > 0 ? added : [complex(-1)])];
    const next = settled(problem, poles, fit.error, 2, ROUGH);
    // Vector fitting need not descend, and the polish alone must.
    fit = next.error < fit.error ? next : [next, settled(problem, poles, 0, 0, ROUGH)].reduce(better);
  }
}

const better = (a: Solution, b: Solution): Solution => (b.cost < a.cost ? b : a);

/** A fit that misses its target by less than this factor may meet it once the guards are all but lifted. */
const ALL_BUT_MET = 1.05;
/** Below this error, a round must also lower it by this share: ripple in a long sweep always lowers the score. */
const [UNDER_WAY, WORTHWHILE] = [0.1, 0.02];

/** On a long delay each pole gains little until there are enough. With no more samples than this, that shows in no score. */
const SHORT_SWEEP = 2000;

const pays = (problem: Problem, fit: Solution, best: Solution): boolean =>
  poleScore(problem, fit) < poleScore(problem, best) &&
  (best.error > UNDER_WAY || fit.error < (1 - WORTHWHILE) * best.error);

/** The fewest poles found that meet the target or, where none do, those that the samples support. */
export function searchPoles(data: Rows, target: number, most: number): Search {
  const problem = poleProblem(data, target);
  let exacting: Problem | undefined;
  const rescue = (near: Solution): Solution => {
    if (near.error <= target || near.error > ALL_BUT_MET * target) return near;
    exacting ??= poleProblem(data, target, true);
    const fit = polish(exacting, solve(exacting, near.poles), { ...THOROUGH, gain: 1e-4, enough: target });
    return fit.error <= target ? fit : near;
  };
  const rounds: Search['rounds'][number][] = [];
  let [best, idle]: [Solution | undefined, number] = [undefined, 0];
  for (const fit of growing(problem, target, most)) {
    rounds.push({ count: countIn(fit), error: fit.error });
    const isBetter: boolean = !best || fit.error <= target || pays(problem, fit, best);
    [best, idle] = isBetter ? [fit, 0] : [best, idle + 1];
    const mayLeap = best!.error > UNDER_WAY && data.omega.length <= SHORT_SWEEP;
    if (fit.error <= target || (idle >= PATIENCE && !mayLeap)) break;
  }
  const least = pruned(problem, rescue(best!), target, rescue);
  const last = polish(problem, solve(problem, least.poles), { ...THOROUGH, steps: 3 });
  const fit = last.error <= Math.max(target, least.error) ? last : least;
  return { fit, rounds, end: fit.error <= target ? 'target' : idle > 0 ? 'noise' : 'limit' };
}

/** The best fit found with exactly this many poles. */
export function fixedPoles(problem: Problem, count: number): Solution {
  const grown = [...growing(problem, problem.aim, count)].at(-1)!;
  const fresh = settled(problem, spreadPoles(problem.samples.omega, count), grown.error, 6, ROUGH);
  return polish(problem, better(grown, fresh), THOROUGH);
}
