// What the readers of decks share: collecting nodes and sets.
import { formatCount } from '../../counts.ts';
import type { Mesh } from '../../models/mesh/mesh.ts';
import { checkVariableCount, LIMITS } from '../limits.ts';
import type { Lines } from '../lines.ts';
import { GREATEST_NODE } from './labelled.ts';

/** A short line may name a long range, so all sets together get this many members for each byte of the deck, and a million. */
const MEMBERS = { perByte: 4, anyway: 1e6 };

export class Deck {
  private readonly lines: Lines;
  private readonly nodes: number[] = [];
  private readonly positions: number[] = [];
  /** By name in capitals. A set of which some members are not known is null, since a part of it would mislead. */
  private readonly sets = new Map<string, { name: string; nodes: number[] } | null>();
  private members: number = 0;

  constructor(lines: Lines) {
    this.lines = lines;
  }

  nodeNumber(field: string): number {
    return this.lines.integer(field, 'the node', 1, GREATEST_NODE);
  }

  addNode(node: number, [x = 0, y = 0, z = 0]: readonly number[]): void {
    if (this.nodes.length === LIMITS.dimension)
      throw this.lines.error(`there are more than the limit of ${formatCount(LIMITS.dimension)} nodes`);
    this.nodes.push(node);
    this.positions.push(x, y, z);
  }

  /** Adds the nodes from `first` to `last` to a set. */
  addRange(name: string, first: number, last: number = first, step: number = 1): void {
    if (last < first) throw this.lines.error(`the range from ${first} to ${last} runs backwards`);
    this.members += Math.floor((last - first) / step) + 1;
    const most = Math.min(LIMITS.dimension, MEMBERS.anyway + MEMBERS.perByte * this.lines.source.size);
    if (this.members > most)
      throw this.lines.error(`the sets have more than the limit of ${formatCount(most)} members`);
    const key = name.toUpperCase();
    if (!this.sets.has(key)) this.sets.set(key, { name, nodes: [] });
    checkVariableCount(this.lines.source.name, this.sets.size, 'sets');
    const nodes = this.sets.get(key)?.nodes;
    for (let node = first; node <= last; node += step) nodes?.push(node);
  }

  addSet(name: string, other: string): void {
    const nodes = this.sets.get(other.toUpperCase())?.nodes;
    if (!nodes) this.forget(name);
    for (const node of nodes?.slice() ?? []) this.addRange(name, node);
  }

  forget(name: string): void {
    this.sets.set(name.toUpperCase(), null);
  }

  mesh(): Mesh {
    return {
      nodes: Int32Array.from(this.nodes),
      positions: Float64Array.from(this.positions),
      sets: [...this.sets.values()].flatMap((set) =>
        set ? [{ name: set.name, nodes: Int32Array.from(new Set(set.nodes)) }] : [],
      ),
    };
  }
}
