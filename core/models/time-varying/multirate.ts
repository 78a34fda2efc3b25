import { InputError } from '../../errors.ts';
import { beside, diagonal, scaleColumns, scaleRows, stacked } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { sparseFromBlocks, toDense } from '../../linalg/sparse.ts';
import type { Model, TimeVarying } from '../model.ts';
import { pencilOf } from '../pencil.ts';
import { requireDense } from '../size.ts';
import type { Rates } from '../source.ts';
import { bestStorage } from '../state-space.ts';
import { checkStepCount } from '../steps.ts';
import { cyclic, fromSteps, type StepMatrices } from './sequence.ts';

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

function periodsOf(noun: string, count: number, given: readonly number[] = [1]): number[] {
  if (given.length !== 1 && given.length !== count) {
    throw new InputError(
      `There are ${given.length} ${noun} periods: give one for all ${noun}s, or one for each of the model's ${count}.`,
    );
  }
  for (const period of given) checkStepCount(`An ${noun}'s period`, period);
  return range(count).map((channel) => cyclic(given, channel));
}

function explicitStep(model: Model): StepMatrices & { sampleTime: number } {
  if (model.kind !== 'state-space' || model.sampleTime === undefined) {
    throw new InputError('A multirate model is made from a discrete state-space model.');
  }
  const { A, B, C, D, E, sampleTime } = model;
  if (!E) return { A, B, C, D, sampleTime };
  requireDense([A], 'A multirate model with E', 'Reduce the model first.');
  return pencilOf(model).withInverseE((solve) => ({ A: solve(toDense(A)), B: solve(B), C, D, sampleTime }));
}

/**
 * Chahlaoui and Van Dooren (2002), §5. An input is read every so many steps and held in a new state meanwhile. An
 * output is zero between its samples.
 */
export function multirate(model: Model, { inputPeriods, outputPeriods }: Rates): TimeVarying {
  const { A, B, C, D, sampleTime } = explicitStep(model);
  const [n, m] = [B.rows, B.cols];
  const [inputs, outputs] = [periodsOf('input', m, inputPeriods), periodsOf('output', C.rows, outputPeriods)];
  const period = [...inputs, ...outputs].reduce((a, b) => (a * b) / greatestDivisor(a, b));
  checkStepCount('The common period', period);
  const steps = range(period).map((k): StepMatrices => {
    const [read, shown] = [inputs, outputs].map((periods) => periods.map((each) => Number(k % each === 0)));
    const held = read.map((isRead) => 1 - isRead);
    const augmented = sparseFromBlocks(n + m, n + m, [
      [A, 0, 0],
      [scaleColumns(B, held), 0, n],
      [diagonal(held), n, n],
    ]);
    return {
      A: bestStorage(augmented),
      B: stacked([scaleColumns(B, read), diagonal(read)]),
      C: scaleRows(beside([C, scaleColumns(D, held)]), shown),
      D: scaleRows(scaleColumns(D, read), shown),
    };
  });
  return fromSteps(steps, { sampleTime });
}
