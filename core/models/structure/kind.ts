import { InputError } from '../../errors.ts';
import { isZero, pickColumns, pickRows } from '../../linalg/matrix.ts';
import { isSparse } from '../../linalg/sparse.ts';
import type { ModelKind } from '../kind.ts';
import type { SecondOrder } from '../model.ts';
import { secondOrder } from '../second-order.ts';
import { bestStorage } from '../state-space.ts';
import { structureForms } from './first-order.ts';

export const secondOrderKind: ModelKind<SecondOrder> = {
  build({ M, D, K, B, C, Cv }) {
    if (!C && !Cv) {
      throw new InputError(
        'C (position outputs) and Cv (velocity outputs) are both missing. Give one of them, or take C = Bᵀ (--collocated) if the outputs are at the inputs.',
      );
    }
    return secondOrder({ M: bestStorage(M!), D: bestStorage(D!), K: bestStorage(K!), B: B!, C, Cv });
  },
  matrices: ({ M, D, K, B, C, Cv }) => ({ M, D, K, B, C, ...(!isZero(Cv) && { Cv }) }),
  summarize: ({ kind, M, D, K, B, C }) => ({
    kind,
    order: M.rows,
    states: 2 * M.rows,
    inputs: B.cols,
    outputs: C.rows,
    sparse: [M, D, K].every(isSparse),
  }),
  firstOrder: (model) => structureForms(model).whole,
  selectChannels: (model, inputs, outputs) => ({
    ...model,
    B: pickColumns(model.B, inputs),
    C: pickRows(model.C, outputs),
    Cv: pickRows(model.Cv, outputs),
  }),
};
