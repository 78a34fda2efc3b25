import { fromRows, tabulate } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { buildModel } from '../../core/models/kinds.ts';
import type { Network } from '../../core/models/model.ts';
import { dampingOf, type Edge, stiffnessOf } from '../../core/models/network/structure.ts';
import { combineAny, toDense } from '../../core/linalg/sparse.ts';

/** Connected, with two inputs, two outputs and the damping 0.6 I + 0.2 K. */
export function randomNetwork(seed: number, { nodes = 6, ground = 1 } = {}) {
  const random = seededRandom(seed);
  const edges = range(nodes - 1).flatMap((k) =>
    [k, Math.floor(k * random.uniform())].map((to): Edge => [k + 1, to, 0.2 + 2 * random.uniform()]),
  );
  const K = stiffnessOf(nodes, [[0, 0, ground], ...edges]);
  const D = dampingOf(K, { alpha: 0.6, beta: 0.2 });
  return buildModel('network', { K, D, B: random.matrix(nodes, 2), C: random.matrix(2, nodes) }) as Network;
}

/** With the Laplacian as its output matrix, for a network whose first node has a tie of weight one. */
function watchingEdges({ K, D, B }) {
  const tie = tabulate(K.rows, K.rows, (i, j) => Number(i + j === 0));
  return buildModel('network', { K, D, B, C: toDense(combineAny(1, K, -1, tie)) }) as Network;
}

/** Yu, Cheng, Scherpen and Xiong (2022), Example 1. */
export function fourNodes() {
  const K = fromRows([
    [4, -1, 0, -2],
    [-1, 4, -2, -1],
    [0, -2, 3, -1],
    [-2, -1, -1, 4],
  ]);
  return watchingEdges({ K, D: dampingOf(K, { alpha: 1, beta: 0 }), B: fromRows([[1], [0], [0], [0]]) });
}

export const watchedTree = (size: number) => watchingEdges(buildExample('tree-network', { size }) as Network);
