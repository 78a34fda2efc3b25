// The parts of a network that nothing ties to the ground: Yu, Cheng, Scherpen and Xiong (2022), (22) and (23).
import { InputError } from '../../../errors.ts';
import { isPositiveDefinite } from '../../../linalg/definite.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { column, norm, subtract, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { assemble, combineAny, isIdentity, largestEntry, toDense } from '../../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../../linalg/types.ts';
import { memoize } from '../../../memo.ts';
import type { Model, SecondOrder } from '../../../models/model.ts';
import { floatingParts, secondOrderOf } from '../../../models/network/kind.ts';
import { asymmetry } from '../../../models/network/structure.ts';

export interface Split {
  readonly whole: SecondOrder;
  /** An orthonormal basis of ker K, with a column for each floating component. */
  readonly S: Matrix;
  /** `whole` with inputs that move no component as one body, so that all its responses decay. */
  readonly decaying: SecondOrder;
}

/** Each is a dense column, and a node of the result. */
const MOST_FLOATING = 200;
/** A remainder below this share of its source is rounding. */
const ROUNDING = 1e-12;

function kernelOf(K: AnyMatrix): Matrix {
  const floating = floatingParts(K);
  if (floating.length > MOST_FLOATING) {
    throw new InputError(
      `The network has ${floating.length} separate parts with no tie to the ground; at most ${MOST_FLOATING} can be kept.`,
    );
  }
  return toDense(
    assemble(K.rows, floating.length, (put) =>
      floating.forEach((nodes, j) => nodes.forEach((node) => put(node, j, nodes.length ** -0.5))),
    ),
  );
}

function checkDefinite(name: string, X: AnyMatrix): void {
  const fault =
    asymmetry(name, X) ?? (isPositiveDefinite(X) === false && `${name} is not positive definite.`);
  if (fault) throw new InputError(`${fault} This method needs that; so-bt and modal do not.`);
}

/** Definite exactly if the semidefinite D damps every motion outside the span of S. */
function heldAtOneNode(D: AnyMatrix, S: Matrix): AnyMatrix {
  const nodes = range(S.cols).map((j) => column(S, j).data.findIndex(Boolean));
  const holds = assemble(D.rows, D.rows, (put) => nodes.forEach((node) => put(node, node, 1)));
  return combineAny(1, D, largestEntry(D), holds);
}

export const withoutKernel = (S: Matrix, X: Matrix): Matrix => subtract(X, multiply(S, inner(S, X)));

export const splitFloating = memoize((model: Model): Split => {
  const whole = secondOrderOf(model)!;
  const { M, D, K, B, Cv } = whole;
  if (norm(Cv) > 0) throw new InputError('A network’s outputs are positions, but Cv is not zero. Use so-bt.');
  if (!isIdentity(M)) checkDefinite('M', M);
  if (model.kind !== 'network') checkDefinite('K', K);
  const S = model.kind === 'network' ? kernelOf(K) : zeros(K.rows, 0);
  // Damping that acts only along the edges leaves a floating component undamped, which is kept as it is.
  checkDefinite('D', S.cols > 0 ? heldAtOneNode(D, S) : D);
  if (norm(withoutKernel(S, multiply(D, S))) > ROUNDING * largestEntry(D)) {
    throw new InputError(
      'The network floats, and its damping couples that motion with the others. Give it a damping αI + βK, or use bt.',
    );
  }
  const decaying = S.cols > 0 ? { ...whole, B: withoutKernel(S, B) } : whole;
  if (!(norm(decaying.B) > ROUNDING * norm(B)))
    throw new InputError('No input excites a motion that decays, so there is nothing to reduce.');
  return { whole, S, decaying };
});
