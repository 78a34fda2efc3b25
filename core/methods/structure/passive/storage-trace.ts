// The trace of a storage matrix in the model's own states, by which solutions of the KYP inequality are compared.
import type { Storage } from '../../../analysis/passivity/storage-form.ts';
import { kypResidual, solveKyp } from '../../../equations/kyp.ts';
import { NumericalError } from '../../../errors.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { identity } from '../../../linalg/matrix.ts';
import { diagonalOf } from '../../../linalg/sparse.ts';
import type { AnyMatrix } from '../../../linalg/types.ts';
import { memoize } from '../../../memo.ts';
import { massMatrix, project } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model } from '../../../models/model.ts';

/** The methods work in other states, so the inequality is solved once more for this. Up to here that is cheap. */
const MOST_STATES = 200;
/** A solution that misses the inequality by more than this, relatively, is not trusted to six digits. */
const SOLVED = 1e-10;
/** Nor is the inverse of a matrix whose eigenvalues spread wider than this. */
const INVERTIBLE = 1e-9;

const traceOf = (X: AnyMatrix): number => diagonalOf(X).reduce((sum, entry) => sum + entry, 0);

const extremalTraces = memoize((model: Model): Partial<Record<Storage, number>> => {
  const system = firstOrder(model);
  if (system.A.rows > MOST_STATES) return {};
  try {
    const plain = project(system, { V: identity(system.A.rows) });
    const { X, Y } = solveKyp(plain);
    if (!(kypResidual(plain, X) <= SOLVED)) return {};
    const { values } = kernel().symmetricEigen(Y);
    const maximal =
      values[0] > INVERTIBLE * values.at(-1)! ? values.reduce((sum, value) => sum + 1 / value, 0) : undefined;
    return { minimal: traceOf(X), maximal };
  } catch (error) {
    if (error instanceof NumericalError) return {};
    throw error;
  }
});

/** No note where the model has no states of its own, or the trace cannot be had. */
export function storageTraceNotes(model: Model, storage: Storage): string[] {
  if (model.kind !== 'state-space' && model.kind !== 'port-hamiltonian') return [];
  const trace =
    storage === 'energy'
      ? traceOf(model.kind === 'state-space' ? massMatrix(model) : model.Q)
      : extremalTraces(model)[storage];
  return trace === undefined
    ? []
    : [`In the model’s own states, the trace of the storage matrix is ${trace.toPrecision(6)}.`];
}
