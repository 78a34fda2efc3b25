// A time-varying model as a sequence of steps, counted from 0.
import { multiply } from '../../linalg/dense.ts';
import { add, identity, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { checkCancelled } from '../../progress.ts';
import type { TimeVarying } from '../model.ts';

export interface StepMatrices {
  readonly A: AnyMatrix;
  readonly B: Matrix;
  readonly C: Matrix;
  readonly D: Matrix;
}

export const cyclic = <T>(values: readonly T[], k: number): T => values[k % values.length];

export const stepOf = ({ A, B, C, D }: TimeVarying, k: number): StepMatrices => ({
  A: cyclic(A, k),
  B: cyclic(B, k),
  C: cyclic(C, k),
  D: cyclic(D, k),
});

export const isPeriodic = (model: Pick<TimeVarying, 'horizon'>): boolean => model.horizon === undefined;

/** The horizon, or one period. */
export const spanOf = ({ A, B, C, D, horizon }: TimeVarying): number =>
  horizon ?? Math.max(A.length, B.length, C.length, D.length);

export const orderOf = (model: TimeVarying): number => model.A[0].rows;

/** From steps that are known to fit. A matrix that is the same object at every step is kept once. */
export function fromSteps(
  steps: readonly StepMatrices[],
  { sampleTime, horizon }: Pick<TimeVarying, 'sampleTime' | 'horizon'>,
): TimeVarying {
  const list = <Role extends keyof StepMatrices>(role: Role): StepMatrices[Role][] =>
    steps.every((step) => step[role] === steps[0][role]) ? [steps[0][role]] : steps.map((step) => step[role]);
  const [A, B, C, D] = [list('A'), list('B'), list('C'), list('D')];
  return { kind: 'time-varying', A, B, C, D, sampleTime, ...(horizon !== undefined && { horizon }) };
}

/** Φ(from + steps, from)·X. */
export function transition(model: TimeVarying, from: number, steps: number, X?: Matrix): Matrix {
  return range(steps).reduce(
    (state, k) => {
      checkCancelled();
      return multiply(cyclic(model.A, from + k), state);
    },
    X ?? identity(orderOf(model)),
  );
}

/** The outputs from rest at each of `steps` steps. Each column of the input is an experiment of its own. */
export function respond(model: TimeVarying, steps: number, input: (k: number) => Matrix): Matrix[] {
  let x = zeros(orderOf(model), input(0).cols);
  return range(steps).map((k) => {
    checkCancelled();
    const [{ A, B, C, D }, u] = [stepOf(model, k), input(k)];
    const y = add(multiply(C, x), multiply(D, u));
    x = add(multiply(A, x), multiply(B, u));
    return y;
  });
}
