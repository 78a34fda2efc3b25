// Projection onto a rational Krylov space along the observability Gramian: Gugercin (2008), (3.2).
import { InputError } from '../../../errors.ts';
import { minus, plus, times } from '../../../linalg/complex.ts';
import {
  complexAt,
  complexConjugate,
  complexMultiply,
  complexTabulate,
  mapParts,
} from '../../../linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, identity, scale } from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import type { PoleSensitivity } from '../../common/shifts/problem.ts';
import type { Tangent } from '../../common/krylov/tangents.ts';

/** A basis of the span of QEV, for Q = L Lᵀ, that does not square the condition of LᵀEV. */
export function gramianSide(system: System, L: Matrix, V: Matrix): Matrix {
  if (L.cols < V.cols) {
    throw new InputError(
      `The observability Gramian has only rank ${L.cols}, so the order can be at most that, and not ${V.cols}.`,
    );
  }
  return multiply(L, orthonormalize(inner(L, pencilOf(system).applyE(V))));
}

/** vⱼ = (σⱼE − A)⁻¹b and its derivative by σⱼ, as columns in the order of `shiftsOf`. */
function rawColumns(system: System, tangents: readonly Tangent[]): ComplexMatrix[] {
  const pencil = pencilOf(system);
  const solved = Array.from(pencil.resolvents(tangents.map(({ shift }) => shift)), (resolvent) => {
    const v = resolvent.solve(system.B);
    const both = [v, resolvent.solve(mapParts(v, (part) => scale(pencil.applyE(part), -1)))];
    return resolvent.shift.im === 0 ? [both] : [both, both.map(complexConjugate)];
  }).flat();
  return [0, 1].map((k) => ({
    re: beside(solved.map((both) => both[k].re)),
    im: beside(solved.map((both) => both[k].im)),
  }));
}

/** (3.15) and (3.16), with the left eigenvector and the sign that the printed formulas lack. */
export function poleSensitivity(
  system: System,
  L: Matrix,
  tangents: readonly Tangent[],
  { V, model }: { V: Matrix; model: ReducedModel },
): PoleSensitivity {
  const pencil = pencilOf(system);
  const weighedE = (X: Matrix): Matrix => inner(L, pencil.applyE(X));
  const weighedA = (X: Matrix): Matrix => inner(L, pencil.applyA(X));
  const [E, A] = [weighedE(V), weighedA(V)];
  const { values: poles, vectors: X } = kernel().eigen(model.A);
  // The left eigenvectors of the pencil (EᵀA, EᵀE), scaled so that yᵀEᵀEx = 1.
  const { R } = kernel().qr(E);
  const dual = kernel().complexLu(X).solve(identity(V.cols), true);
  const Y = mapParts(dual, (part) => solve(R, solve(R, part, true)));
  const [raw, slopes] = rawColumns(system, tangents);
  const toRaw = kernel().complexLu(complexMultiply(V, raw, true));
  const [x, y] = [X, Y].map((vectors) => toRaw.solve(vectors));
  const [dE, dA] = [mapParts(slopes, weighedE), mapParts(slopes, weighedA)];
  const [AX, EX, EY] = [complexMultiply(A, X), complexMultiply(E, X), complexMultiply(E, Y)];
  const [xAd, xEd, yAd, yEd] = [
    [AX, dE],
    [EX, dE],
    [EY, dA],
    [EY, dE],
  ].map(([left, right]) => complexMultiply(left, right, true));
  const jacobian = complexTabulate(V.cols, V.cols, (i, j) => {
    const shifted = (withA: ComplexMatrix, withE: ComplexMatrix): Complex =>
      minus(complexAt(withA, i, j), times(poles[i], complexAt(withE, i, j)));
    return plus(times(complexAt(y, j, i), shifted(xAd, xEd)), times(complexAt(x, j, i), shifted(yAd, yEd)));
  });
  return { poles, jacobian };
}
