// Matrices as Abaqus writes them for *SUBSTRUCTURE MATRIX OUTPUT and *ELEMENT MATRIX OUTPUT: linear user elements,
// whose nodes are listed in a comment.
import type { Lines } from '../lines.ts';
import { DIRECTIONS_PER_NODE, GREATEST_NODE, labelOf, type Triples } from './labelled.ts';

export class UserElements {
  private readonly lines: Lines;
  private nodes: number[] = [];
  /** From which of the element's nodes on, counted from 0, each list of directions holds. */
  private directions = new Map<number, number[]>();
  private isListing: boolean = false;
  private isUnsymmetric: boolean = false;
  private isUnfinished: boolean = false;

  constructor(lines: Lines) {
    this.lines = lines;
  }

  get hasNodes(): boolean {
    return this.nodes.length > 0;
  }

  /** Returns the reader of the directions. The first line is the first node's, and any other starts with its node's place. */
  begin(isUnsymmetric: boolean): (fields: string[]) => void {
    [this.nodes, this.directions, this.isUnsymmetric] = [[], new Map<number, number[]>(), isUnsymmetric];
    return (fields) => {
      const place =
        this.directions.size === 0 ? 1 : this.lines.integer(fields.shift()!, 'the node’s place', 1);
      const given = fields
        .filter(Boolean)
        .map((field) => this.lines.integer(field, 'a direction', 0, DIRECTIONS_PER_NODE - 1));
      if (new Set(given).size < given.length) throw this.lines.error('a direction is listed twice');
      this.directions.set(place - 1, given.filter(Boolean));
    };
  }

  comment(text: string): void {
    if (this.isListing && /^[-\d\s,]+$/.test(text)) {
      for (const field of text.split(/[\s,]+/).filter(Boolean))
        this.nodes.push(this.lines.integer(field, 'the node', -GREATEST_NODE, GREATEST_NODE));
    } else this.isListing = /^\s*ELEMENT NODES\s*$/i.test(text);
  }

  /** Returns the reader of the values. They come column by column: down to the diagonal, unless they are unsymmetric. */
  matrix(triples: Triples): (fields: string[]) => void {
    const { lines, isUnsymmetric } = this;
    let own: number[] = [];
    const labels = this.nodes.flatMap((node, place) => {
      own = this.directions.get(place) ?? own;
      // A substructure's modal coordinates have no node, so each is told by its place, as an internal node.
      return own.map((direction) => labelOf(node || -(place + 1), direction));
    });
    let [i, j] = [0, 0];
    this.isUnfinished = true;
    return (fields) => {
      for (const field of fields) {
        if (j === labels.length)
          throw lines.error(`there are more values than ${labels.length} directions take`);
        const value = lines.number(field);
        if (value !== 0 || i === j) triples.push(labels[i], labels[j], value);
        if (value !== 0 && i !== j && !isUnsymmetric) triples.push(labels[j], labels[i], value);
        [i, j] = i === (isUnsymmetric ? labels.length - 1 : j) ? [0, j + 1] : [i + 1, j];
      }
      this.isUnfinished = j < labels.length;
    };
  }

  endMatrix(): void {
    if (this.isUnfinished) throw this.lines.error('the matrix before this line lacks some of its values');
  }
}
