// The subspaces that a network is projected onto. Each basis is orthonormal in the mass, and orthogonal to ker K.
import { gramians, USUAL_RESIDUAL } from '../../../analysis/gramians/gramians.ts';
import { stableSplit } from '../../../analysis/stability/unstable-part.ts';
import { InputError } from '../../../errors.ts';
import { Basis } from '../../../linalg/basis.ts';
import { multiply, outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { column, columns, halves, scale, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { combineAny, forEachEntry, largestEntry } from '../../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../../linalg/types.ts';
import { memoize } from '../../../memo.ts';
import { companionForm } from '../../../models/companion.ts';
import type { System } from '../../../models/model.ts';
import { schurOf } from '../../../models/size.ts';
import { type Split, withoutKernel } from './floating.ts';

/** The first `size` independent candidates, filled up with other directions if they run out. */
function spanOf({ whole, S }: Split, candidates: Iterable<Matrix>, size: number): Matrix {
  const basis = new Basis(S.rows, S.cols + size, (x) => multiply(whole.M, x));
  const isFull = (): boolean => basis.matrix.cols === S.cols + size;
  for (const j of range(S.cols)) basis.add(column(S, j));
  for (const candidate of candidates) {
    if (isFull()) break;
    basis.add(candidate);
  }
  while (!isFull()) basis.extend(zeros(S.rows, 1));
  return columns(basis.matrix, S.cols);
}

/** The chosen nodes, then the driven ones, then the rest by their numbers. All count from 0. */
export function nodeRanking({ whole }: Split, chosen: readonly number[] = []): number[] {
  const ranked = new Set(chosen);
  forEachEntry(whole.B, (node) => ranked.add(node));
  return [...ranked, ...range(whole.B.rows).filter((node) => !ranked.has(node))];
}

/** W = [I; 0], with the nodes in this order. */
export function nodeBasis(split: Split, ranking: readonly number[], size: number): Matrix {
  const n = ranking.length;
  function* unitVectors(): Generator<Matrix> {
    for (const node of ranking) yield { rows: n, cols: 1, data: new Float64Array(n).fill(1, node, node + 1) };
  }
  return spanOf(split, unitVectors(), size);
}

/** Checks the user's 1-based nodes. */
export function chosenNodes(nodes: readonly number[] | undefined, count: number): number[] | undefined {
  const stray = nodes?.find((node) => node > count);
  if (stray) throw new InputError(`There is no node ${stray}: the nodes are 1 to ${count}.`);
  const twice = nodes?.find((node, k) => nodes.indexOf(node) < k);
  if (twice) throw new InputError(`The node ${twice} is listed twice.`);
  return nodes?.map((node) => node - 1);
}

/** A stable system whose positions, apart from ker K, move as those of the split's decaying part. */
function stableStandIn({ whole, S, decaying }: Split, system: System): System {
  if (S.cols === 0) return system;
  if (!schurOf(system)) return stableSplit(system).stable;
  const tied = (X: AnyMatrix): AnyMatrix => combineAny(1, X, 1, scale(outer(S, S), largestEntry(X)));
  return companionForm({ ...decaying, K: tied(whole.K), D: tied(whole.D) });
}

const positionDirections = memoize((split: Split): { U: Matrix; converged: boolean } => {
  const { R, residual } = gramians(stableStandIn(split, companionForm(split.whole)));
  return { U: kernel().svd(withoutKernel(split.S, halves(R)[0])).U, converged: residual <= USUAL_RESIDUAL };
});

/** The leading eigenvectors of the position block of the controllability Gramian. */
export function gramianBasis(split: Split, size: number): { W: Matrix; converged: boolean } {
  const { U, converged } = positionDirections(split);
  const leading = range(U.cols).map((j) => column(U, j));
  return { W: spanOf(split, leading, size), converged };
}
