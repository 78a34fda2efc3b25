// A user's basis is in the model's own states, and the descent mostly works in those of another realisation.
import { energyForm } from '../../../analysis/passivity/energy-form.ts';
import { lyapunov } from '../../../equations/dense.ts';
import { sparseSylvester } from '../../../equations/sparse-sylvester.ts';
import { InputError } from '../../../errors.ts';
import { inner, numericalRank, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  column,
  combine,
  fromRows,
  identity,
  norm,
  scaleColumns,
  transpose,
} from '../../../linalg/matrix.ts';
import { toDense } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model, System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { portHamiltonianSystem } from '../../../models/port-hamiltonian/kind.ts';
import type { Structure } from './structure-matrix.ts';

/** Of columns of unit length, a singular value below this share of the largest is rounding error. */
const DEPENDENT = 1e-14;
/** States whose outputs have less than this share of the energy cannot be told apart by them. */
const UNSEEN = 1e-14;

/** Checked against the model before any work. */
export function givenBasis(model: Model, rows: readonly (readonly number[])[], order?: number): Matrix {
  if (model.kind !== 'state-space' && model.kind !== 'port-hamiltonian')
    throw new InputError(
      'A starting basis needs a state-space or port-Hamiltonian model, whose states it refers to.',
    );
  const [V, states] = [fromRows(rows), firstOrder(model).A.rows];
  if (V.rows !== states)
    throw new InputError(`The starting basis has ${V.rows} rows, but the model has ${states} states.`);
  if (V.cols !== (order ?? V.cols))
    throw new InputError(`The starting basis has ${V.cols} columns, but the order is ${order}.`);
  const unit = scaleColumns(
    V,
    Float64Array.from(rows[0], (_, j) => 1 / (norm(column(V, j)) || 1)),
  );
  if (numericalRank(kernel().singularValues(unit), DEPENDENT) < V.cols)
    throw new InputError('The columns of the starting basis are not independent.');
  return unit;
}

/** The states of `small` from which its output runs, with no input, as that of `full` does from the columns of V. */
function statesAlike(full: System, small: System, V: Matrix): Matrix {
  const [pencil, A] = [pencilOf(full), toDense(small.A)];
  const cross = sparseSylvester(pencil, A, inner(full.C, small.C), true);
  const own = lyapunov(transpose(A), inner(small.C, small.C));
  return solve(combine(1, own, UNSEEN * norm(own), identity(A.rows)), inner(cross, pencil.applyE(V)));
}

export function inStatesOf({ system }: Structure, model: Model, V: Matrix): Matrix {
  const [full, own] = [firstOrder(model), energyForm(model)];
  const keepsStates = own && system === portHamiltonianSystem(own) && system.A.rows === V.rows;
  // With xᵀEx/2 as its energy, a state-space model has the port-Hamiltonian states Ex.
  return keepsStates ? pencilOf(full).applyE(V) : statesAlike(full, system, V);
}
