import { inner, multiply } from '../linalg/dense.ts';
import { symmetricPart, zeros } from '../linalg/matrix.ts';
import { toDense } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import type { SecondOrder } from './model.ts';
import { modalDampingMatrix } from './structure/damping.ts';
import { hasSymmetry } from './structure/symmetry.ts';

export interface SecondOrderParts {
  readonly M: AnyMatrix;
  readonly D: AnyMatrix;
  readonly K: AnyMatrix;
  readonly B: AnyMatrix;
  /** At least one of C, Cv and Ca is given. */
  readonly C?: AnyMatrix;
  readonly Cv?: AnyMatrix;
  readonly Ca?: AnyMatrix;
}

/** A second-order model from parts that are known to fit. Users' matrices go through `buildModel`. */
export function secondOrder({ M, D, K, B, C, Cv, Ca }: SecondOrderParts): SecondOrder {
  const output = (given?: AnyMatrix): Matrix =>
    given ? toDense(given) : zeros((C ?? Cv ?? Ca)!.rows, M.rows);
  return {
    kind: 'second-order',
    M,
    D,
    K,
    B: toDense(B),
    C: output(C),
    Cv: output(Cv),
    ...(Ca && { Ca: toDense(Ca) }),
  };
}

/**
 * Projection of the coordinates onto V along W. Along V itself, a symmetric matrix stays exactly symmetric.
 * A damping ratio goes to the projection's own modes.
 */
export function projectCoordinates(
  { M, D, K, B, C, Cv, Ca, dampingRatio }: SecondOrder,
  { V, W = V }: { V: Matrix; W?: Matrix },
): SecondOrder {
  const reduced = (X: AnyMatrix): Matrix => {
    const small = inner(W, multiply(X, V));
    return W === V && hasSymmetry(X) ? symmetricPart(small) : small;
  };
  const undamped = { M: reduced(M), K: reduced(K) };
  return secondOrder({
    ...undamped,
    D: dampingRatio ? modalDampingMatrix(undamped, dampingRatio) : reduced(D),
    B: inner(W, B),
    C: multiply(C, V),
    Cv: multiply(Cv, V),
    Ca: Ca && multiply(Ca, V),
  });
}

export { hasSymmetry };
