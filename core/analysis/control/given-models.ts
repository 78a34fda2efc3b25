// Between a model and the plain data that an option holds of it.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { fromRows, toRows } from '../../linalg/matrix.ts';
import { memoize } from '../../memo.ts';
import type { GivenModel } from '../../model-options.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { denseForm } from '../../models/dense-form.ts';
import { ordinaryForm, wholeSystem } from '../../models/interconnect.ts';
import { buildModel, summarize } from '../../models/kinds.ts';
import type { Model } from '../../models/model.ts';
import { properPart } from '../../models/proper-part.ts';
import { FOR_OVERVIEW } from '../../stand-in/needs.ts';
import { smallModelOf, standInFor } from '../../stand-in/stand-in.ts';
import { compactForm } from './compact.ts';

/** Options are stored as text with each run. Beyond these orders a model is made compact, and then refused. */
const ORDERS = { asItIs: 300, most: 1000 };

/** A large model is given as its stand-in. */
export function asGiven(model: Model, name: string): GivenModel {
  const { kind, sampleTime, delays } = summarize(model);
  if (kind === 'time-varying' || kind === 'sampled')
    throw new InputError(
      `${name} cannot be a weight or a plant, which must be time-invariant and have matrices.`,
    );
  const standIn = standInFor(model, FOR_OVERVIEW);
  const whole = wholeSystem(properPart(standIn ? smallModelOf(standIn) : model), 'A weight or a plant');
  const { A, B, C, D } = whole.A.rows > ORDERS.asItIs ? compactForm(whole) : denseForm(whole);
  if (A.rows > ORDERS.most) {
    throw new InputError(
      `${name} has ${formatCount(A.rows)} states that matter, and a weight or a plant may have ${formatCount(ORDERS.most)}. Reduce it first.`,
    );
  }
  return {
    name,
    A: toRows(A),
    B: toRows(B),
    C: toRows(C),
    D: toRows(D),
    ...(sampleTime && { sampleTime }),
    ...(delays && { delays: { inputs: [...delays.inputs], outputs: [...delays.outputs] } }),
    ...(standIn && Number.isFinite(standIn.distance.hinf) && { distance: standIn.distance.hinf }),
  };
}

/** Without its delays. Its matrices are checked as any user's are. */
export const givenSystem = memoize(({ A, B, C, D, sampleTime }: GivenModel): ReducedModel => {
  if ([A, B, C, D ?? []].some((M) => M.some((row) => row.length !== M[0].length)))
    throw new InputError('The rows of a given model’s matrix differ in length.');
  const matrices = { A: fromRows(A), B: fromRows(B), C: fromRows(C), D: D && fromRows(D) };
  return ordinaryForm(buildModel('state-space', matrices, sampleTime), 'A weight or a plant');
});

const timeText = (sampleTime: number | undefined): string =>
  sampleTime ? `sampled every ${sampleTime} s` : 'continuous';

/** Two sample times this close were meant as one. */
const SAME_TIME = 1e-9;

/** `subject` and `other` are such as "The plant" and "the controller". */
export function checkSameTime(
  given: GivenModel,
  sampleTime: number | undefined,
  subject: string,
  other: string,
): void {
  if (Math.abs((given.sampleTime ?? 0) - (sampleTime ?? 0)) <= SAME_TIME * (sampleTime ?? 0)) return;
  throw new InputError(
    `${subject} is ${timeText(given.sampleTime)}, and ${other} is ${timeText(sampleTime)}. They must agree.`,
  );
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
