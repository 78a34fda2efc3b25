// A passive model of another kind, read as a port-Hamiltonian one.
import { ownStorage, storageForm, suppliedStorageForm } from '../analysis/passivity/storage-form.ts';
import { InputError } from '../errors.ts';
import { summarize } from '../models/kinds.ts';
import type { Model, PortHamiltonian } from '../models/model.ts';
import { isVariable } from './items.ts';
import type { Item } from './types.ts';

/** The variable that may stand beside A, B and C with a solution of the KYP inequality. */
export const STORAGE_MATRIX = 'X';

export function asPortHamiltonian(
  model: Model,
  supplied: Item | undefined,
  notes: string[],
): PortHamiltonian {
  const user = 'The port-Hamiltonian form';
  if (summarize(model).sampleTime !== undefined || model.kind === 'descriptor') {
    throw new InputError(`${user} needs a continuous-time model whose E is invertible.`);
  }
  if (summarize(model).delays) throw new InputError(`${user} needs a model without delays.`);
  const form =
    supplied && isVariable(supplied)
      ? suppliedStorageForm(model, supplied.matrix)
      : storageForm(model, ownStorage(model), user);
  notes.push(
    `The model has been converted to port-Hamiltonian form, with ${form.model.J.rows} states.`,
    ...form.notes,
    ...form.warnings,
  );
  return form.model;
}
