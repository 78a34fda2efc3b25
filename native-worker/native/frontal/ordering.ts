// A fill-reducing order of a symmetric pattern. It is found on the graph of the mesh's nodes, and only once.
import { createHash } from 'node:crypto';
import type { Pattern } from '../../../core/linalg/backend/pattern.ts';
import { cholmodCommon, cholmodHeader } from '../cholmod.ts';
import { bind } from '../libraries.ts';
import { memoryError } from '../solver.ts';

const minimumDegree = bind('cholmod', 'cholmod_amd', 'i:ppzpp');
const dissection = bind('cholmod', 'cholmod_metis', 'i:ppzipp');
const countColumns = bind('cholmod', 'cholmod_analyze_ordering', 'i:pippzpppppp');
const freeWork = bind('cholmod', 'cholmod_free_work', 'i:p');
const GIVEN_ORDER = 1;

export interface Ordering {
  /** The original index of each pivot. */
  readonly permutation: Int32Array;
  /** The operations of Cholesky's method for each entry of its factor: about the rows of a typical front. */
  readonly density: number;
}

/** The coordinates of a node, in a solid and in a plane. METIS itself merges further ones whose rows are alike. */
const NODE_SIZES = [3, 2];
/**
 * Nodes are taken for real if their blocks have at most this many places for each entry. Couplings that cancel in a
 * regular mesh of hexahedra give 1.6, and merging unrelated coordinates gives 2 or more.
 */
const PLACES_PER_ENTRY = 1.7;

/** The pattern of the blocks of this size, if they are well filled, or all diagonal as in a mass matrix. */
function nodeGraph({ order, colStart, rowIndex }: Pattern, size: number): Pattern | undefined {
  const nodes = order / size;
  if (!Number.isInteger(nodes)) return undefined;
  const [start, seen] = [new Int32Array(nodes + 1), new Int32Array(nodes).fill(-1)];
  const neighbours = new Int32Array(Math.ceil(rowIndex.length / size));
  const most = (PLACES_PER_ENTRY * rowIndex.length) / size ** 2;
  let [count, isCoupled] = [0, false];
  for (let node = 0; node < nodes; node++) {
    for (let j = size * node; j < size * (node + 1); j++) {
      for (let k = colStart[j]; k < colStart[j + 1]; k++) {
        const other = (rowIndex[k] / size) | 0;
        if (rowIndex[k] - size * other !== j - size * node) isCoupled = true;
        if (seen[other] === node) continue;
        seen[other] = node;
        neighbours[count++] = other;
      }
    }
    if (count > (isCoupled ? most : neighbours.length)) return undefined;
    start[node + 1] = count;
    neighbours.subarray(start[node], count).sort();
  }
  return { order: nodes, colStart: start, rowIndex: neighbours.subarray(0, count) };
}

/** CHOLMOD's own rule: below this density, nested dissection takes longer than it saves. */
const DISSECTED_DENSITY = 500;

function orderGraph(graph: Pattern, size: number): Ordering {
  const [header, common] = [cholmodHeader(graph), cholmodCommon()];
  const indices = (): Int32Array => new Int32Array(graph.order);
  function judged(find: (permutation: Int32Array) => number): (Ordering & { flops: number }) | undefined {
    const [permutation, counts] = [indices(), indices()];
    const tree = [indices(), indices(), counts, indices(), indices()];
    if (!find(permutation) || !countColumns(header, GIVEN_ORDER, permutation, null, 0, ...tree, common))
      return undefined;
    let [entries, flops] = [0, 0];
    for (let j = 0; j < counts.length; j++) {
      entries += counts[j];
      flops += counts[j] * counts[j];
    }
    return { permutation, flops, density: (size * flops) / entries };
  }
  try {
    const first = judged((into) => minimumDegree(header, null, 0, into, common));
    if (!first) throw memoryError();
    if (first.density < DISSECTED_DENSITY) return first;
    const second = judged((into) => dissection(header, null, 0, 0, into, common));
    return second && second.flops < first.flops ? second : first;
  } finally {
    freeWork(common);
  }
}

function expanded({ permutation: nodes, density }: Ordering, size: number): Ordering {
  const permutation = new Int32Array(size * nodes.length);
  for (let p = 0; p < permutation.length; p++) permutation[p] = size * nodes[(p / size) | 0] + (p % size);
  return { permutation, density };
}

/** A structure's mass, damping and stiffness, and their combinations, come in many families with one graph. */
const known = new Map<string, Ordering>();
const MOST_KNOWN = 8;

function orderingOfNodes(graph: Pattern, size: number): Ordering {
  const key = size + createHash('sha256').update(graph.colStart).update(graph.rowIndex).digest('hex');
  const ordering = known.get(key) ?? expanded(orderGraph(graph, size), size);
  known.delete(key);
  known.set(key, ordering);
  if (known.size > MOST_KNOWN) known.delete(known.keys().next().value!);
  return ordering;
}

export function orderingOf(pattern: Pattern): Ordering {
  for (const size of NODE_SIZES) {
    const graph = nodeGraph(pattern, size);
    if (graph) return orderingOfNodes(graph, size);
  }
  return orderingOfNodes(pattern, 1);
}
