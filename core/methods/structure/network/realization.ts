// From a reduced second-order model of unit mass to a network with the same transfer function.
import { InputError } from '../../../errors.ts';
import { inner, multiply, outer } from '../../../linalg/dense.ts';
import { at, tabulate, transpose } from '../../../linalg/matrix.ts';
import { largestEntry, toDense } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { Network, SecondOrder } from '../../../models/model.ts';
import {
  couplingFault,
  dampingOf,
  type Edge,
  edgesOf,
  type Proportional,
  proportionalDamping,
  stiffnessOf,
} from '../../../models/network/structure.ts';
import { secondOrder } from '../../../models/second-order.ts';
import { fromTransform, helmert, householderChain, spectrumOf, stiffnessIn } from './reconstruction.ts';
import { type Pair, withoutEdges, withRightSigns } from './sparse-graph.ts';

export interface Layout {
  readonly graph: 'complete' | 'chain' | 'none';
  readonly missing?: readonly Pair[];
  readonly transform?: readonly number[];
  readonly seed: number;
}

export interface Realization {
  readonly model: Network | SecondOrder;
  /** Why it is no network. */
  readonly note?: string;
}

/** An entry below this share of the largest is a zero, rounded. */
const ROUNDING = 1e-14;

/** K from its edges and one tie for every node, so that signs, zeros and row sums are exact. */
function exactNetwork(K: Matrix, ground: number, missing: readonly Pair[]): Matrix {
  const least = ROUNDING * largestEntry(K);
  const edges = edgesOf(K).filter(
    ([i, j, weight]) => weight > least && !missing.some(([a, b]) => a === i && b === j),
  );
  const ties = Array.from({ length: K.rows }, (_, node): Edge => [node, node, ground]);
  return toDense(stiffnessOf(K.rows, [...ties, ...edges]));
}

/** The model in the coordinates Ur·q, in which its stiffness is K. */
function transformed({ B, C }: Network | SecondOrder, Ur: Matrix, K: Matrix, damping: Proportional): Network {
  return { kind: 'network', K, D: dampingOf(K, damping), B: multiply(Ur, B), C: outer(C, Ur) };
}

function asChain(network: Network, mass: SecondOrder['M'], damping: Proportional): Realization {
  const Q = householderChain(toDense(network.K));
  const full = inner(Q, multiply(network.K, Q));
  const K = tabulate(Q.rows, Q.rows, (i, j) =>
    Math.abs(i - j) > 1 ? 0 : at(full, Math.max(i, j), Math.min(i, j)),
  );
  const chain = transformed(network, transpose(Q), K, damping);
  const fault = couplingFault(K);
  if (!fault) return { model: chain };
  return {
    model: secondOrder({ ...chain, M: mass }),
    note: `The chain is not diagonally dominant, so the result is a second-order model and no network. ${fault}`,
  };
}

function coordinatesFor(values: readonly number[], { missing, transform, seed }: Layout): Matrix {
  if (missing) return withoutEdges(values, missing, seed);
  return transform ? withRightSigns(fromTransform(values.length, transform), values) : helmert(values.length);
}

/** `floats` says that K's least eigenvalue is zero. */
export function realize(reduced: SecondOrder, floats: boolean, layout: Layout): Realization {
  const { graph, missing, transform } = layout;
  if (graph === 'none') return { model: reduced };
  const damping = proportionalDamping(reduced.K, reduced.D);
  if (!damping) {
    const why = 'The reduced damping is not of the form αI + βK, which a graph needs';
    if (missing || transform || graph === 'chain') throw new InputError(`${why}.`);
    return { model: reduced, note: `${why}, so the result is a second-order model.` };
  }
  const { values, U } = spectrumOf(toDense(reduced.K));
  const V = coordinatesFor(values, layout);
  const K = stiffnessIn(V, values);
  const network = transformed(
    reduced,
    outer(V, U),
    exactNetwork(K, floats ? 0 : values[0], missing ?? []),
    damping,
  );
  return graph === 'chain' ? asChain(network, reduced.M, damping) : { model: network };
}
