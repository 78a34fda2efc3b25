// The models that `auto` makes of a frequency response: fits, their truncations, and Loewner's.
import { denseBalancing } from '../../analysis/gramians/balancing.ts';
import type { Law } from '../../analysis/passivity/ports.ts';
import { h2Weights } from '../../analysis/sampled/analysis.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { certify } from '../../judge/port-passivity.ts';
import { errorAgainst, rmsOf, type SampleNorm } from '../../judge/sample-errors.ts';
import { combine, identity, scale } from '../../linalg/matrix.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { samplesOf } from '../../models/sampled/samples.ts';
import { progress } from '../../progress.ts';
import { loewnerFitter } from './loewner.ts';
import { smallestOrder, type Trial } from './order.ts';
import { gapsOf } from './outcome.ts';
import { countOf } from './rational/basis.ts';
import { realized, statesPerPole } from './rational/model.ts';
import { dataOf } from './rational/problem.ts';
import { type Aim, measured, type Samples } from './request.ts';
import {
  FINEST_AIM,
  fitForAim,
  type Fitted,
  fitWithPoles,
  madePassive,
  mostPoles,
  RELATIVE,
  tightened,
  UNIFORM,
  USUAL_MOST_POLES,
  type Weighting,
} from './vector-fit.ts';

/** The least squares that come nearest to each kind of target. */
export const WEIGHTINGS: Readonly<Record<SampleNorm, Weighting>> = {
  rms: UNIFORM,
  hinf: UNIFORM,
  h2: (samples) => h2Weights(samples).map(Math.sqrt),
  relative: RELATIVE,
};

interface Task {
  readonly samples: Samples;
  readonly aim: Aim;
  readonly law?: Law;
}

export interface Candidate extends Trial<ReducedModel> {
  readonly label: string;
  /** The fit that it is, or was cut from. */
  readonly source?: Fitted;
}

function candidateOf({ samples, aim, law }: Task, source: Fitted): Required<Candidate> {
  const fit = law ? madePassive(dataOf(samples, WEIGHTINGS[aim.norm](samples)), source.fit, law) : source.fit;
  const error = errorAgainst(aim.norm, samples, gapsOf(samples, fit));
  return { label: `Vector fitting, ${countOf(fit.poles)} poles`, result: realized(fit), error, source };
}

/** Ever tighter least squares, until the error that was asked about is within `goal`. */
function fitted(task: Task, goal: number): Candidate {
  const { samples, aim } = task;
  const data = dataOf(samples, WEIGHTINGS[aim.norm](samples));
  const attempt = (share: number): Required<Candidate> =>
    candidateOf(task, fitForAim(data, Math.max(FINEST_AIM, share), USUAL_MOST_POLES));
  return tightened(attempt(goal / (aim.norm === 'rms' ? rmsOf(samplesOf(samples)) : 1)), goal, attempt);
}

/** A violation is scaled away with this much to spare, since the sweep may have missed its very top. */
const SPARE = 1.2;

/** Truncation may cost a little passivity, which scaling gives back. Undefined if that is not enough. */
function passiveForm(model: ReducedModel, law: Law): ReducedModel | undefined {
  const { holds, violations } = certify(model, law);
  if (holds) return model;
  const amount = SPARE * Math.max(...violations);
  const [C, D] = [model.C, model.D].map((M) => scale(M, 1 / (1 + amount)));
  const relieved = denseModel(
    law === 'bounded' ? { ...model, C, D } : { ...model, D: combine(1, model.D, amount, identity(D.rows)) },
  );
  return certify(relieved, law).holds ? relieved : undefined;
}

/** Balancing more states than this would take longer than the fit. */
const MOST_BALANCED = 1200;

/** The fewest balanced states that are within `allowed`, or as many as `order` says. */
function truncated(
  { samples, aim, law }: Task,
  from: Candidate,
  allowed: number,
  order?: number,
): Candidate[] {
  const states = from.result.A.rows;
  if (states > MOST_BALANCED || (order ?? 0) >= states) return [];
  progress('Balancing the fit');
  const { rank, realize } = denseBalancing(from.result);
  const attempt = (size: number): Trial<ReducedModel> => {
    const cut = realize(size);
    const error = stability(cut).stable ? measured(samples, aim, cut) : Infinity;
    const result = law && (order || error <= allowed) && error < Infinity ? passiveForm(cut, law) : cut;
    return result === cut
      ? { result, error }
      : { result: result ?? cut, error: result ? measured(samples, aim, result) : Infinity };
  };
  let [best, low, high]: [Trial<ReducedModel> | undefined, number, number] = [
    undefined,
    0,
    Math.min(rank + 1, states),
  ];
  if (order && rank > 0) best = attempt(Math.min(order, rank));
  while (!order && high - low > 1) {
    const middle = (low + high) >> 1;
    progress(`Truncating to order ${middle}`);
    const trial = attempt(middle);
    if (trial.error <= allowed) [best, high] = [trial, middle];
    else low = middle;
  }
  return best && best.error < Infinity ? [{ ...from, ...best, label: `${from.label}, truncated` }] : [];
}

/** Its residues have rank one, so it cannot be made passive as a fit can. */
function byLoewner({ samples, aim, law }: Task, allowed: number, most: number, order?: number): Candidate[] {
  if (law || most < 1 || statesPerPole(samples) === 1) return [];
  const fitter = loewnerFitter(samples, aim.norm === 'rms' ? allowed : allowed * rmsOf(samplesOf(samples)));
  const attempt = (size: number): Trial<() => ReducedModel> => {
    const { result } = fitter.at(size);
    return { result: result.model, error: errorAgainst(aim.norm, samples, gapsOf(samples, result.fit)) };
  };
  const { result, error } = order
    ? attempt(order)
    : smallestOrder(attempt, allowed, Math.min(most, fitter.most));
  return [{ label: 'Loewner', result: result(), error }];
}

/** Where the target is out of reach, a model may be this much worse than the best fit to save states. */
const NEARLY = 1.05;
/** A fit this much tighter than the target leaves room for truncation. */
const ROOM = 0.6;

export function candidatesFor(
  task: Task,
  order: number | undefined,
): { candidates: Candidate[]; allowed: number } {
  const { samples, aim } = task;
  const first = fitted(task, aim.value);
  const allowed = first.error <= aim.value ? aim.value : NEARLY * first.error;
  const isWide = statesPerPole(samples) > 1;
  const fits =
    isWide && first.error <= aim.value && first.error > ROOM * aim.value
      ? [first, fitted(task, ROOM * aim.value)]
      : [first];
  const small = [...fits, ...(isWide ? fits.flatMap((fit) => truncated(task, fit, allowed)) : [])];
  const fewest = Math.min(
    ...small.filter(({ error }) => error <= allowed).map(({ result }) => result.A.rows),
  );
  if (!order || (aim.isAsked && fewest <= order))
    return { candidates: [...small, ...byLoewner(task, allowed, fewest - 1)], allowed };
  const data = dataOf(samples, WEIGHTINGS[aim.norm](samples));
  const poles = Math.min(mostPoles(data), Math.floor(order / statesPerPole(samples)));
  const candidates = [
    ...small,
    ...(poles > 0 ? [candidateOf(task, fitWithPoles(data, poles))] : []),
    ...fits.flatMap((fit) => truncated(task, fit, allowed, order)),
    ...byLoewner(task, allowed, order, order),
  ];
  return {
    candidates: candidates.filter(({ result }) => result.A.rows <= order),
    allowed: aim.isAsked ? aim.value : 0,
  };
}
