// A fill-reducing ordering by approximate minimum degree: Amestoy, Davis and Duff (1996).
import type { Pattern } from '../backend/pattern.ts';
import { range } from '../spacing.ts';

/** The neighbours of each node in the graph of A + Aᵀ. */
function symmetricGraph({ order, colStart, rowIndex }: Pattern): number[][] {
  const lists = range(order).map((): number[] => []);
  for (let j = 0; j < order; j++) {
    for (const i of rowIndex.subarray(colStart[j], colStart[j + 1])) {
      if (i === j) continue;
      lists[i].push(j);
      lists[j].push(i);
    }
  }
  return lists.map((list) => [...new Set(list)]);
}

/** Nodes by degree. An entry whose node has since changed its degree, or gone, is skipped when it comes up. */
class DegreeQueue {
  private readonly buckets: number[][] = [];
  private readonly degrees: Int32Array;
  private lowest: number = 0;

  constructor(size: number) {
    this.degrees = new Int32Array(size).fill(-1);
  }

  set(node: number, degree: number): void {
    this.degrees[node] = degree;
    while (this.buckets.length <= degree) this.buckets.push([]);
    this.buckets[degree].push(node);
    this.lowest = Math.min(this.lowest, degree);
  }

  remove(node: number): void {
    this.degrees[node] = -1;
  }

  takeLowest(): number | undefined {
    while (this.lowest < this.buckets.length) {
      const node = this.buckets[this.lowest].pop();
      if (node === undefined) this.lowest++;
      else if (this.degrees[node] === this.lowest) {
        this.remove(node);
        return node;
      }
    }
    return undefined;
  }
}

/** The graph that elimination leaves. An eliminated node lives on as the clique of its neighbours. */
class QuotientGraph {
  /** For a node, its neighbours outside its cliques; for a clique, its members. */
  private readonly nodes: number[][];
  private readonly cliques: number[][];
  /** The original nodes that a node stands for, and their number, which is zero once it has gone. */
  private readonly merged: number[][];
  private readonly weight: Int32Array;
  /** A clique's weight, zero once it has been absorbed, and the part of that outside the newest clique. */
  private readonly size: Int32Array;
  private readonly outside: Int32Array;
  /** The pivot at whose elimination a node or clique was last met. */
  private readonly metAt: Int32Array;
  private readonly queue: DegreeQueue;

  constructor(neighbours: number[][], isLeftOut: (node: number) => boolean) {
    const n = neighbours.length;
    this.nodes = neighbours;
    this.cliques = neighbours.map(() => []);
    this.merged = range(n).map((node) => [node]);
    this.weight = Int32Array.from(range(n), (node) => (isLeftOut(node) ? 0 : 1));
    [this.size, this.outside, this.metAt] = [
      new Int32Array(n),
      new Int32Array(n),
      new Int32Array(n).fill(-1),
    ];
    this.queue = new DegreeQueue(n);
    for (let node = n - 1; node >= 0; node--) {
      if (this.weight[node]) this.queue.set(node, this.weightOf(neighbours[node]));
    }
  }

  /** Eliminates a node of least degree, and returns the original nodes that it stood for. */
  eliminateNext(): number[] | undefined {
    const pivot = this.queue.takeLowest();
    if (pivot === undefined) return undefined;
    const members = this.formClique(pivot);
    for (const node of members) this.prune(node, pivot);
    this.mergeTwins(members);
    for (const node of members) {
      if (this.weight[node] === 0) continue;
      const beyond = this.cliques[node].reduce((sum, clique) => sum + this.outside[clique], 0);
      const degree = beyond + this.weightOf(this.nodes[node]) + this.size[pivot] - this.weight[node];
      this.queue.set(node, Math.min(degree, this.nodes.length));
      this.cliques[node].push(pivot);
    }
    return this.merged[pivot];
  }

  private weightOf(nodes: readonly number[]): number {
    return nodes.reduce((sum, node) => sum + this.weight[node], 0);
  }

  private formClique(pivot: number): number[] {
    const { nodes, cliques, weight, size, outside, metAt } = this;
    const members: number[] = [];
    weight[pivot] = 0;
    for (const source of [pivot, ...cliques[pivot]]) {
      for (const node of nodes[source]) {
        if (weight[node] > 0 && metAt[node] !== pivot) members.push(node);
        metAt[node] = pivot;
      }
      [nodes[source], size[source]] = [[], 0];
    }
    [nodes[pivot], size[pivot]] = [members, this.weightOf(members)];
    const counted = new Set<number>();
    for (const node of members) {
      for (const clique of cliques[node]) {
        if (!counted.has(clique)) outside[clique] = size[clique];
        counted.add(clique);
        outside[clique] -= weight[node];
      }
    }
    return members;
  }

  /** Drops the edges and cliques of a node that the pivot's clique covers. */
  private prune(node: number, pivot: number): void {
    this.cliques[node] = this.cliques[node].filter((clique) => this.outside[clique] > 0);
    this.nodes[node] = this.nodes[node].filter(
      (other) => this.weight[other] > 0 && this.metAt[other] !== pivot,
    );
  }

  /** Nodes with the same neighbours are eliminated together, so one can stand for them all. */
  private mergeTwins(members: readonly number[]): void {
    const seen = new Map<string, number>();
    for (const node of members) {
      const key = Int32Array.from(this.cliques[node].concat(this.nodes[node])).sort().join();
      const twin = seen.get(key) ?? node;
      seen.set(key, twin);
      if (twin === node) continue;
      for (const original of this.merged[node]) this.merged[twin].push(original);
      this.weight[twin] += this.weight[node];
      this.weight[node] = 0;
      this.queue.remove(node);
    }
  }
}

/** The order in which to eliminate rows and columns. */
export function minimumDegreeOrder(pattern: Pattern): Int32Array {
  const neighbours = symmetricGraph(pattern);
  // Nodes joined to a large share of the rest would make every step slow, and belong at the end anyway.
  const crowded = Math.max(16, 10 * Math.sqrt(pattern.order));
  const dense = new Set(range(pattern.order).filter((node) => neighbours[node].length > crowded));
  const graph = new QuotientGraph(neighbours, (node) => dense.has(node));
  const groups: number[][] = [];
  for (let group = graph.eliminateNext(); group; group = graph.eliminateNext()) groups.push(group);
  return Int32Array.from([...groups.flat(), ...dense]);
}
