// An acceleration is a velocity that is differentiated once more. Most work is done on the velocities, and the
// derivative is taken last.
import { InputError } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { complexAdd, complexScale, mapParts } from '../../linalg/complex-matrix.ts';
import { multiply } from '../../linalg/dense.ts';
import { add, isZero, scaleRows, transpose, zeros } from '../../linalg/matrix.ts';
import { forEachEntry } from '../../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { denseForm } from '../dense-form.ts';
import type { SecondOrder } from '../model.ts';
import type { ProperPart } from '../descriptor/polynomial.ts';
import { stateSpace } from '../state-space.ts';

/** One for each row that has an entry, and zero for the others. */
function usedRows(X: Matrix): Float64Array {
  const used = new Float64Array(X.rows);
  forEachEntry(X, (i) => (used[i] = 1));
  return used;
}

export function checkAccelerations({ C, Cv, Ca }: SecondOrder): void {
  if (!Ca) return;
  const [position, velocity] = [C, Cv].map(usedRows);
  const mixed = usedRows(Ca).findIndex((used, i) => used * (position[i] + velocity[i]) > 0);
  if (mixed >= 0) {
    throw new InputError(
      `Output ${mixed + 1} adds an acceleration to a position or a velocity. Give the acceleration an output of its own.`,
    );
  }
}

/** The structure with each acceleration replaced by its velocity. */
export const withVelocities = memoize((model: SecondOrder): SecondOrder => {
  const { Ca, ...others } = model;
  return Ca ? { ...others, Cv: add(model.Cv, Ca) } : model;
});

/** The rows of X that belong to the model's accelerations, and those that do not, each with the rest zero. */
const partsOf = memoize((Ca: Matrix) => {
  const used = usedRows(Ca);
  const others = used.map((mark) => 1 - mark);
  return { own: (X: Matrix) => scaleRows(X, used), rest: (X: Matrix) => scaleRows(X, others) };
});

/** Undoes `withVelocities` on a projection of the model. */
export function withAccelerations({ Ca }: SecondOrder, projection: SecondOrder): SecondOrder {
  if (!Ca) return projection;
  const { own, rest } = partsOf(Ca);
  return { ...projection, Cv: rest(projection.Cv), Ca: own(projection.Cv) };
}

/** The model's response at s, from that of `withVelocities`. */
export function differentiated({ Ca }: SecondOrder, G: ComplexMatrix, s: Complex): ComplexMatrix {
  if (!Ca) return G;
  const { own, rest } = partsOf(Ca);
  return complexAdd(mapParts(G, rest), complexScale(mapParts(G, own), s));
}

export const differentiatedAt = (model: SecondOrder, G: ComplexMatrix, omega: number): ComplexMatrix =>
  differentiated(model, G, complex(0, omega));

/** A small model's first-order form, from that of `withVelocities`: sC(sI − A)⁻¹B = CA(sI − A)⁻¹B + CB. */
export function differentiatedForm({ Ca }: SecondOrder, velocities: ProperPart): Required<ProperPart> {
  const { own, rest } = partsOf(Ca!);
  const { A, B, C, D } = velocities.system.E ? denseForm(velocities.system) : velocities.system;
  const none = zeros(D.rows, D.cols);
  const given = velocities.polynomial ?? [D];
  const polynomial = [...given, none].map((term, k) =>
    add(rest(term), own(k === 0 ? multiply(C, B) : given[k - 1])),
  );
  const outputs = add(rest(C), own(transpose(multiply(A, transpose(C), true))));
  const degree = polynomial.findLastIndex((term, k) => k === 0 || !isZero(term));
  return { system: stateSpace({ A, B, C: outputs, D: none }), polynomial: polynomial.slice(0, degree + 1) };
}

/** For work that knows only C and Cv, and so would miss the accelerations. */
export function requireNoAccelerations({ Ca }: SecondOrder): void {
  if (!Ca) return;
  throw new InputError(
    'This takes a structure whose outputs are displacements or velocities. For accelerations use a method that works on the stand-in, such as auto.',
  );
}
