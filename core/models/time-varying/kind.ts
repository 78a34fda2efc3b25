import { InputError } from '../../errors.ts';
import { columnVector, pickColumns, pickRows, zeros } from '../../linalg/matrix.ts';
import { isSparse, toDense } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import type { ModelKind } from '../kind.ts';
import type { TimeVarying } from '../model.ts';
import { bestStorage } from '../state-space.ts';
import { checkStepCount, HORIZON, namedSteps, stepNames } from '../steps.ts';
import { lift } from './lift.ts';
import { isPeriodic, orderOf, spanOf } from './sequence.ts';

function horizonOf(matrix: AnyMatrix): number {
  if (matrix.rows * matrix.cols !== 1) throw new InputError(`${HORIZON} must be a single number of steps.`);
  return toDense(matrix).data[0];
}

export const timeVaryingKind: ModelKind<TimeVarying> = {
  build(matrices, sampleTime) {
    if (sampleTime === undefined) {
      throw new InputError(
        'A time-varying model needs the time between its steps: give the sample time. If numbered matrices are not steps in time, read them as a state-space model and choose among them.',
        {
          remedies: [
            { setting: 'sampleTime', value: 'T' },
            { setting: 'kind', value: 'state-space' },
            { setting: 'map', value: 'A=A1' },
          ],
        },
      );
    }
    const steps = (role: string): AnyMatrix[] =>
      stepNames(role, matrices).flatMap((name) => matrices[name] ?? []);
    const [B, C, D] = ['B', 'C', 'D'].map((role) => steps(role).map(toDense));
    const model: TimeVarying = {
      kind: 'time-varying',
      A: steps('A').map(bestStorage),
      B,
      C,
      D: D.length > 0 ? D : [zeros(C[0].rows, B[0].cols)],
      sampleTime,
      ...(matrices[HORIZON] && { horizon: horizonOf(matrices[HORIZON]) }),
    };
    checkStepCount(isPeriodic(model) ? 'The period' : 'The horizon', spanOf(model));
    return model;
  },
  matrices: ({ A, B, C, D, horizon }) => ({
    ...namedSteps('A', A),
    ...namedSteps('B', B),
    ...namedSteps('C', C),
    ...namedSteps('D', D),
    ...(horizon !== undefined && { [HORIZON]: columnVector([horizon]) }),
  }),
  summarize: (model) => ({
    kind: model.kind,
    order: orderOf(model),
    inputs: model.B[0].cols,
    outputs: model.C[0].rows,
    sampleTime: model.sampleTime,
    [isPeriodic(model) ? 'period' : 'horizon']: spanOf(model),
    sparse: model.A.every(isSparse),
  }),
  firstOrder: (model) => lift(model),
  selectChannels: (model, inputs, outputs) => ({
    ...model,
    B: model.B.map((B) => pickColumns(B, inputs)),
    C: model.C.map((C) => pickRows(C, outputs)),
    D: model.D.map((D) => pickRows(pickColumns(D, inputs), outputs)),
  }),
};
