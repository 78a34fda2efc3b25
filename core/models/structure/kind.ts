import { InputError } from '../../errors.ts';
import { columnVector, isZero, pickColumns, pickRows } from '../../linalg/matrix.ts';
import { isSparse, largestEntry, toDense } from '../../linalg/sparse.ts';
import type { ModelKind } from '../kind.ts';
import type { SecondOrder } from '../model.ts';
import { secondOrder } from '../second-order.ts';
import { bestStorage } from '../state-space.ts';
import { checkAccelerations } from './accelerations.ts';
import { DAMPING_RATIO } from './damping.ts';
import { structureForms, withDampingRatio } from './first-order.ts';

export const secondOrderKind: ModelKind<SecondOrder> = {
  build({ M, D, K, B, C, Cv, Ca, [DAMPING_RATIO]: ratio }) {
    if (!C && !Cv && !Ca) {
      throw new InputError(
        'C (position outputs) and Cv (velocity outputs) are both missing. Give one of them, or take C = Bᵀ if the outputs are at the inputs.',
        { remedies: [{ setting: 'collocated' }] },
      );
    }
    const outputs = { C, Cv, Ca: Ca && (largestEntry(Ca) > 0 || (!C && !Cv)) ? Ca : undefined };
    const model = secondOrder({
      M: bestStorage(M!),
      D: bestStorage(D!),
      K: bestStorage(K!),
      B: B!,
      ...outputs,
    });
    checkAccelerations(model);
    return ratio ? withDampingRatio(model, toDense(ratio).data[0]) : model;
  },
  matrices: ({ M, D, K, B, C, Cv, Ca, dampingRatio }) => ({
    M,
    D,
    K,
    B,
    C,
    ...(!isZero(Cv) && { Cv }),
    ...(Ca && { Ca }),
    ...(dampingRatio !== undefined && { [DAMPING_RATIO]: columnVector([dampingRatio]) }),
  }),
  summarize: ({ kind, M, D, K, B, C }) => ({
    kind,
    order: M.rows,
    states: 2 * M.rows,
    inputs: B.cols,
    outputs: C.rows,
    sparse: [M, D, K].every(isSparse),
  }),
  firstOrder: (model) => structureForms(model).whole,
  selectChannels: ({ Ca, ...model }, inputs, outputs) => ({
    ...model,
    B: pickColumns(model.B, inputs),
    C: pickRows(model.C, outputs),
    Cv: pickRows(model.Cv, outputs),
    ...(Ca && !isZero(pickRows(Ca, outputs)) && { Ca: pickRows(Ca, outputs) }),
  }),
};
