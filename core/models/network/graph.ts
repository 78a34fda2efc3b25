// A network as plain data for drawing. Needs no kernel.
import { range } from '../../linalg/spacing.ts';
import { forEachEntry, toSparse } from '../../linalg/sparse.ts';
import type { AnyMatrix, SparseMatrix } from '../../linalg/types.ts';
import type { Edge } from './structure.ts';

export interface Graph {
  readonly name: string;
  /** Of the whole network, of which a large one has only a part in `nodes` and `edges`. */
  readonly nodeCount: number;
  readonly edgeCount: number;
  /** `number` counts from 1. */
  readonly nodes: readonly {
    readonly number: number;
    readonly driven: boolean;
    readonly observed: boolean;
  }[];
  /** Between places in `nodes`. */
  readonly edges: readonly Edge[];
}

/** More cannot be told apart in a drawing. */
const MOST_NODES = 200;
const MOST_EDGES = 1000;

function neighbours({ colStart, rowIndex, values }: SparseMatrix, node: number): [number, number][] {
  return range(colStart[node + 1] - colStart[node])
    .map((k): [number, number] => [rowIndex[colStart[node] + k], -values[colStart[node] + k]])
    .filter(([other, weight]) => other !== node && weight > 0);
}

/** Breadth first from a node, and on into other components if there is room. */
function nearestNodes(K: SparseMatrix, start: number): number[] {
  const found = new Set([start]);
  let unvisited = 0;
  let visited = 0;
  for (const node of found) {
    for (const [other] of neighbours(K, node)) if (found.size < MOST_NODES) found.add(other);
    if (++visited < found.size || found.size === Math.min(K.rows, MOST_NODES)) continue;
    while (found.has(unvisited)) unvisited++;
    found.add(unvisited);
  }
  return [...found].sort((a, b) => a - b);
}

/** Of a large network, the nodes nearest to the first driven one and their heaviest edges. */
export function graphOf(name: string, { K, B, C }: Readonly<Record<'K' | 'B' | 'C', AnyMatrix>>): Graph {
  const [driven, observed] = [new Set<number>(), new Set<number>()];
  let edgeCount = 0;
  forEachEntry(B, (node) => driven.add(node));
  forEachEntry(C, (_, node) => observed.add(node));
  forEachEntry(K, (i, j, value) => i > j && value < 0 && edgeCount++);
  const [sparse, [first = 0]] = [toSparse(K), driven];
  const shown = nearestNodes(sparse, first);
  const places = new Map(shown.map((node, place) => [node, place]));
  const edges = shown.flatMap((node, from) =>
    neighbours(sparse, node).flatMap(([other, weight]): Edge[] =>
      other > node && places.has(other) ? [[from, places.get(other)!, weight]] : [],
    ),
  );
  return {
    name,
    nodeCount: K.rows,
    edgeCount,
    nodes: shown.map((node) => ({
      number: node + 1,
      driven: driven.has(node),
      observed: observed.has(node),
    })),
    edges: edges.sort((a, b) => b[2] - a[2]).slice(0, MOST_EDGES),
  };
}
