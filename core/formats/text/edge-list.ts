// A network as text: a line for each edge, input and output, and one for the damping.
import { InputError } from '../../errors.ts';
import { assemble, diagonalOf, forEachEntry, largestEntry, transposeAny } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import {
  dampingOf,
  type Edge,
  edgesOf,
  groundsOf,
  type Proportional,
  proportionalDamping,
  stiffnessOf,
} from '../../models/network/structure.ts';
import { significant } from '../../significant.ts';
import { edgeFields, type Fields } from './edge-fields.ts';
import { MAYBE_THOUSANDS } from './grid.ts';
import { notANumber, parseNumber, quote } from './number.ts';

export type NetworkMatrices = Readonly<Record<'K' | 'D' | 'B' | 'C', AnyMatrix>>;

type Channel = (readonly [node: number, gain: number])[];

const HEADER = /^(source|from) (target|to)\b/i;
const STATEMENT = /^((input|output) \d+(:|$)|damping( [\d.][\d.,eE+-]*){2}$)/i;
const EDGE = /^\d+([.,]0+)? \d+([.,]0+)?( [\d.#][^ ]*)?$/;

/** A bare list of edges looks like a matrix, so only its file's name can tell. */
export function isEdgeList(sample: readonly string[], fileName: string): boolean {
  if (/\.(edges|edgelist)(\.gz)?$/i.test(fileName)) return true;
  // Ritz's own table of matrices names its inputs and outputs too.
  if (/^"?Model"?[,;\t]/.test(sample[0]) && /^"?Input 1"?[,;\t]/.test(sample[1])) return false;
  if (!sample.some((line) => /source|from|put|damping/i.test(line))) return false;
  const lines = sample.map((line) => edgeFields(line).fields.join(' '));
  return (
    lines.some((line) => EDGE.test(line)) && lines.some((line) => HEADER.test(line) || STATEMENT.test(line))
  );
}

const numberIn = (text: string): number | undefined => parseNumber(text, text.includes(',') ? ',' : '.');

class Reader {
  readonly edges: Edge[] = [];
  readonly channels: Record<'input' | 'output', Channel[]> = { input: [], output: [] };
  damping?: Proportional;
  /** The lines of text above the header. */
  readonly titles: number[] = [];
  private line: number = 0;
  private row?: Fields;
  private margin?: number;
  private isWeighted: boolean = false;
  /** The first edge whose cell for the weight is empty. */
  private blank?: number;
  /** A fault before the first edge, which is none if a header follows. */
  private early?: InputError;
  private highest = { node: -1, line: 0 };
  private readonly fileName?: string;

  constructor(fileName?: string) {
    this.fileName = fileName;
  }

  take(text: string): void {
    this.line++;
    this.row = edgeFields(text);
    const { fields, margin } = this.row;
    if (fields.length === 0) return;
    if (this.edges.length === 0 && HEADER.test(fields.join(' '))) {
      [this.early, this.margin, this.isWeighted] = [undefined, margin, fields.length > 2];
      return;
    }
    // Such as a row of units.
    if (
      this.margin !== undefined &&
      this.edges.length === 0 &&
      !/\d|^(in|out)put|^damping/i.test(fields.join())
    )
      return;
    try {
      this.statement(this.row);
    } catch (error) {
      const mayBeTitle =
        this.margin === undefined && !/^\d|^(input|output|damping) \S*\d/i.test(fields.join(' '));
      if (!(error instanceof InputError && mayBeTitle)) throw this.early ?? error;
      this.early ??= error;
      this.titles.push(this.line);
    }
  }

  finish(): void {
    if (this.early) throw this.early;
    if (this.blank && this.isWeighted) this.refuse('the cell for the weight is empty', this.blank);
  }

  /** A gap in the numbers is most likely a slip, which would otherwise add nodes without end. */
  nodeCount(): number {
    if (this.edges.length === 0) throw new InputError(`${this.fileName ?? 'The list'} has no edges.`);
    const joined = new Set(this.edges.flatMap(([from, to]) => [from, to]));
    let gap = 0;
    while (joined.has(gap)) gap++;
    const { node, line } = this.highest;
    if (gap <= node) {
      const beside = gap < node ? `there is a node ${node + 1}, but ` : '';
      this.refuse(`${beside}node ${gap + 1} is on no edge`, line);
    }
    return gap;
  }

  private statement({ fields: [first, ...rest], margin, hasGap, endsEmpty }: Fields): void {
    const word = first.toLowerCase();
    if (word === 'input' || word === 'output') this.channels[word].push(this.channel(word, rest));
    else if (word === 'damping') this.setDamping(rest);
    else if (hasGap || margin !== (this.margin ?? margin)) this.refuse('a cell of the edge is empty');
    else if (rest.length === 1 || rest.length === 2) {
      this.edges.push([this.node(first), this.node(rest[0]), this.size(rest[1] ?? '1', 'the weight')]);
      this.margin = margin;
      this.isWeighted ||= rest.length === 2;
      if (rest.length === 1 && endsEmpty) this.blank ??= this.line;
    } else this.refuse('an edge is two nodes and an optional weight, as in "1 2 0.5"');
  }

  private refuse(fault: string, line: number = this.line): never {
    throw new InputError(`${this.fileName ? `${this.fileName}, line` : 'Line'} ${line}: ${fault}.`);
  }

  private number(text: string): number {
    if (MAYBE_THOUSANDS.test(text) && !this.row?.hasDecimalCommas)
      this.refuse(`the comma in ${quote(text)} may mark decimals or thousands: use a point, or nothing`);
    return numberIn(text) ?? this.refuse(notANumber(text));
  }

  private size(text: string, what: string): number {
    const value = this.number(text);
    return value < 0 ? this.refuse(`${what} is ${value}, but must not be negative`) : value;
  }

  private node(text: string): number {
    const node = (numberIn(text) ?? NaN) - 1;
    if (!Number.isInteger(node) || node < 0)
      this.refuse(`${quote(text)} is no node: they are numbered 1, 2, 3, …`);
    if (node > this.highest.node) this.highest = { node, line: this.line };
    return node;
  }

  private channel(word: string, terms: readonly string[]): Channel {
    if (terms.length === 0) this.refuse(`name the ${word}’s node, as in "${word} 1" or "${word} 1:1 2:-1"`);
    return terms.map((term) => {
      const [node, gain = '1'] = term.split(/:(.*)/);
      return [this.node(node), this.number(gain)];
    });
  }

  private setDamping(values: readonly string[]): void {
    if (this.damping) this.refuse('the damping is given a second time');
    if (values.length !== 2) this.refuse('the damping αI + βK takes two numbers, as in "damping 1 0.1"');
    this.damping = { alpha: this.size(values[0], 'α'), beta: this.size(values[1], 'β') };
  }
}

/** K, and those of D, B and C that the lines give. An error names its line, and `titles` gets those passed over. */
export function parseEdgeList(
  lines: Iterable<string>,
  fileName?: string,
  titles: number[] = [],
): Pick<NetworkMatrices, 'K'> & Partial<NetworkMatrices> {
  const reader = new Reader(fileName);
  for (const line of lines) reader.take(line);
  reader.finish();
  for (const line of reader.titles) titles.push(line);
  const { edges, damping, channels } = reader;
  const K = stiffnessOf(reader.nodeCount(), edges);
  const asColumns = (list: readonly Channel[]): AnyMatrix =>
    assemble(K.rows, list.length, (put) =>
      list.forEach((terms, j) => terms.forEach(([node, gain]) => put(node, j, gain))),
    );
  return {
    K,
    ...(damping && { D: dampingOf(K, damping) }),
    ...(channels.input.length > 0 && { B: asColumns(channels.input) }),
    ...(channels.output.length > 0 && { C: transposeAny(asColumns(channels.output)) }),
  };
}

/** What is found by subtraction has rounding in its last digits: 0.97 should not read 0.9700000000000002. */
const tidy = (value: number, scale: number): number => {
  const digits = 14 + Math.round(Math.log10(Math.abs(value) / scale));
  return digits >= 1 ? significant(value, Math.min(digits, 15)) : 0;
};

function channelLines(word: string, columns: AnyMatrix): string[] {
  const terms = Array.from({ length: columns.cols }, (): string[] => []);
  forEachEntry(columns, (node, j, gain) => terms[j].push(`${node + 1}${gain === 1 ? '' : `:${gain}`}`));
  return terms.map((own) => `${word} ${own.join(' ') || '1:0'}`);
}

/** A damping that is not αI + βK with α, β ≥ 0 gets no line. */
function dampingLines(K: AnyMatrix, D: AnyMatrix): string[] {
  const found = proportionalDamping(K, D);
  if (!found) return [];
  const [stiff, damped] = [K, D].map(largestEntry);
  const values = [tidy(found.alpha, damped), tidy(found.beta, damped / stiff)];
  return values.every((value) => value >= 0) ? [`damping ${values.join(' ')}`] : [];
}

export function formatEdgeList({ K, D, B, C }: NetworkMatrices): string {
  const diagonal = diagonalOf(K);
  // A node without any edge is listed too, with a tie of no weight.
  const grounds = [...groundsOf(K)].flatMap((weight, node): Edge[] =>
    weight > 0 || diagonal[node] === 0 ? [[node, node, tidy(weight, diagonal[node])]] : [],
  );
  return [
    ...dampingLines(K, D),
    ...channelLines('input', B),
    ...channelLines('output', transposeAny(C)),
    ...[...grounds, ...edgesOf(K)].map(([from, to, weight]) => `${from + 1} ${to + 1} ${weight}`),
    '',
  ].join('\n');
}
