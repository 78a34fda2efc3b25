import { inner, multiply } from '../linalg/dense.ts';
import { symmetricPart, zeros } from '../linalg/matrix.ts';
import { isSymmetric, toDense } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import type { SecondOrder } from './model.ts';

export interface SecondOrderParts {
  readonly M: AnyMatrix;
  readonly D: AnyMatrix;
  readonly K: AnyMatrix;
  readonly B: AnyMatrix;
  /** At least one of C and Cv is given. */
  readonly C?: AnyMatrix;
  readonly Cv?: AnyMatrix;
}

/** A second-order model from parts that are known to fit. Users' matrices go through `buildModel`. */
export function secondOrder({ M, D, K, B, C, Cv }: SecondOrderParts): SecondOrder {
  const output = (given?: AnyMatrix): Matrix => (given ? toDense(given) : zeros((C ?? Cv)!.rows, M.rows));
  return { kind: 'second-order', M, D, K, B: toDense(B), C: output(C), Cv: output(Cv) };
}

/** Projection of the coordinates onto V along W. Along V itself, a symmetric matrix stays exactly symmetric. */
export function projectCoordinates(
  { M, D, K, B, C, Cv }: SecondOrder,
  { V, W = V }: { V: Matrix; W?: Matrix },
): SecondOrder {
  const reduced = (X: AnyMatrix): Matrix => {
    const small = inner(W, multiply(X, V));
    return W === V && hasSymmetry(X) ? symmetricPart(small) : small;
  };
  return secondOrder({
    M: reduced(M),
    D: reduced(D),
    K: reduced(K),
    B: inner(W, B),
    C: multiply(C, V),
    Cv: multiply(Cv, V),
  });
}

/** Symmetric but for the rounding of assembly. */
export const hasSymmetry = memoize((X: AnyMatrix): boolean => isSymmetric(X));
