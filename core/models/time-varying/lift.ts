import { InputError } from '../../errors.ts';
import { multiply } from '../../linalg/dense.ts';
import { beside, columns, copy, identity, maxAbs, place, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { checkCancelled } from '../../progress.ts';
import { denseModel, type ReducedModel } from '../algebra.ts';
import type { Model, TimeVarying } from '../model.ts';
import { requireDense } from '../size.ts';
import { isPeriodic, orderOf, spanOf, stepOf } from './sequence.ts';

/** The lifted D has an entry for each pair of an input and an output within a period. This many take 200 MB. */
const MOST_ENTRIES = 25e6;

function checkLiftable(model: Model): asserts model is TimeVarying {
  if (model.kind !== 'time-varying') throw new InputError('Only a periodic model can be lifted.');
  if (!isPeriodic(model)) {
    throw new InputError(
      'A model with a finite horizon has no time-invariant form, and so no poles, zeros or frequency response.',
    );
  }
  requireDense(model.A, 'A lifted model', 'Reduce the model first.');
  if (spanOf(model) ** 2 * model.B[0].cols * model.C[0].rows > MOST_ENTRIES) {
    throw new InputError('The period holds too many inputs and outputs to lift. Keep fewer channels.');
  }
}

/**
 * The time-invariant system that takes a whole period at a time, starting at the 1-based `step`. Its inputs and
 * outputs are those of each step in turn. Equation (12) of Chahlaoui and Van Dooren (2002) keeps too few of them.
 */
export function lift(model: Model, step: number = 1): ReducedModel {
  checkLiftable(model);
  const [period, n, m, p] = [spanOf(model), orderOf(model), model.B[0].cols, model.C[0].rows];
  if (!(Number.isInteger(step) && step >= 1 && step <= period)) {
    throw new InputError(`There is no step ${step} to lift at: the period has steps 1 to ${period}.`);
  }
  // Both are in terms of the state at the start of the period, and then of the inputs since.
  let state = identity(n);
  const outputs = zeros(period * p, n + period * m);
  for (const k of range(period)) {
    checkCancelled();
    const { A, B, C, D } = stepOf(model, step - 1 + k);
    place(outputs, beside([multiply(C, state), D]), k * p, 0);
    state = beside([multiply(A, state), B]);
  }
  if (!Number.isFinite(maxAbs(state) + maxAbs(outputs)))
    throw new InputError('The model grows beyond all numbers within one period.');
  return denseModel({
    A: copy(columns(state, 0, n)),
    B: copy(columns(state, n)),
    C: copy(columns(outputs, 0, n)),
    D: copy(columns(outputs, n)),
    sampleTime: period * model.sampleTime,
  });
}
