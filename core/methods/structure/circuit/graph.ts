// Conductances and capacitances between nodes, in typed arrays, so that a million edges are quick to find and to change.

/** Edge e has the ends 2e and 2e + 1. */
export class Graph {
  count: number = 0;
  conductance: Float64Array = new Float64Array(0);
  capacitance: Float64Array = new Float64Array(0);
  /** The node at each end. */
  ends: Int32Array = new Int32Array(0);
  /** Of each node: how many of its neighbours are still there. */
  readonly degree: Int32Array;
  readonly isGone: Uint8Array;
  /** The ends at one node are a linked list. */
  private readonly first: Int32Array;
  private next: Int32Array = new Int32Array(0);
  /** An open hash table of edges by their nodes. */
  private slots: Int32Array = new Int32Array(0);

  constructor(nodes: number, edges: number) {
    this.degree = new Int32Array(nodes);
    this.isGone = new Uint8Array(nodes);
    this.first = new Int32Array(nodes).fill(-1);
    this.makeRoom(2 ** Math.ceil(Math.log2(edges + 1)));
  }

  private makeRoom(room: number): void {
    const grown = <T extends Int32Array | Float64Array>(old: T, larger: T): T => (larger.set(old), larger);
    this.conductance = grown(this.conductance, new Float64Array(room));
    this.capacitance = grown(this.capacitance, new Float64Array(room));
    this.ends = grown(this.ends, new Int32Array(2 * room));
    this.next = grown(this.next, new Int32Array(2 * room));
    this.slots = new Int32Array(2 * room).fill(-1);
    for (let edge = 0; edge < this.count; edge++)
      this.slots[this.slotOf(this.ends[2 * edge], this.ends[2 * edge + 1])] = edge;
  }

  private slotOf(a: number, b: number): number {
    const { slots, ends } = this;
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    const mixed = Math.imul(Math.imul(low, 0x9e3779b1) ^ high, 0x85ebca6b);
    let slot = (mixed ^ (mixed >>> 15)) & (slots.length - 1);
    while (slots[slot] >= 0 && (ends[2 * slots[slot]] !== low || ends[2 * slots[slot] + 1] !== high))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  /** −1 if there is none. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(a, b)];
  }

  /** In parallel with what is there. */
  add(a: number, b: number, conductance: number, capacitance: number): void {
    if (this.count === this.conductance.length) this.makeRoom(2 * this.count);
    const slot = this.slotOf(a, b);
    if (this.slots[slot] < 0) {
      this.slots[slot] = this.count++;
      this.link(2 * this.count - 2, Math.min(a, b));
      this.link(2 * this.count - 1, Math.max(a, b));
    }
    this.conductance[this.slots[slot]] += conductance;
    this.capacitance[this.slots[slot]] += capacitance;
  }

  private link(end: number, node: number): void {
    this.ends[end] = node;
    this.next[end] = this.first[node];
    this.first[node] = end;
    this.degree[node]++;
  }

  /** The far ends of a node's edges. Those whose node has gone are unlinked on the way. */
  around(node: number): number[] {
    const found: number[] = [];
    for (let end = this.first[node], before = -1; end >= 0; end = this.next[end]) {
      if (!this.isGone[this.ends[end ^ 1]]) {
        found.push(end ^ 1);
        before = end;
      } else if (before < 0) this.first[node] = this.next[end];
      else this.next[before] = this.next[end];
    }
    return found;
  }

  remove(node: number): void {
    for (const end of this.around(node)) this.degree[this.ends[end]]--;
    this.isGone[node] = 1;
  }
}
