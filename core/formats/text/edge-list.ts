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
import { notANumber, parseNumber, quote } from './number.ts';

export type NetworkMatrices = Readonly<Record<'K' | 'D' | 'B' | 'C', AnyMatrix>>;

type Channel = (readonly [node: number, gain: number])[];

const HEADER = /^\s*"?(source|from)"?[\s,;]+"?(target|to)\b/i;
const STATEMENT =
  /^\s*((input|output)[\s,;]+\d+(:|[\s,;]*(#|$))|damping([\s,;]+[\d.][\d.eE+-]*){2}\s*(#|$))/i;
const EDGE = /^\s*\d+[\s,;]+\d+([\s,;]+[\d.][\d.eE+-]*)?\s*(#|$)/;

/** A bare list of edges looks like a matrix, so only its file's name can tell. */
export const isEdgeList = (sample: readonly string[], fileName: string): boolean =>
  /\.(edges|edgelist)(\.gz)?$/i.test(fileName) ||
  (sample.some((line) => EDGE.test(line)) &&
    sample.some((line) => HEADER.test(line) || STATEMENT.test(line)));

class Reader {
  readonly edges: Edge[] = [];
  readonly channels: Record<'input' | 'output', Channel[]> = { input: [], output: [] };
  damping?: Proportional;
  private line: number = 0;
  private highest = { node: -1, line: 0 };
  private readonly fileName?: string;

  constructor(fileName?: string) {
    this.fileName = fileName;
  }

  take(text: string): void {
    this.line++;
    const [first, ...rest] = text.replace(/[#%].*/, '').match(/[^\s,;]+/g) ?? [];
    if (first === undefined || (this.edges.length === 0 && HEADER.test(text))) return;
    const word = first.toLowerCase();
    if (word === 'input' || word === 'output') this.channels[word].push(this.channel(word, rest));
    else if (word === 'damping') this.setDamping(rest);
    else if (rest.length === 1 || rest.length === 2)
      this.edges.push([this.node(first), this.node(rest[0]), this.size(rest[1] ?? '1', 'the weight')]);
    else this.refuse('an edge is two nodes and an optional weight, as in "1 2 0.5"');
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

  private refuse(fault: string, line: number = this.line): never {
    throw new InputError(`${this.fileName ? `${this.fileName}, line` : 'Line'} ${line}: ${fault}.`);
  }

  private number(text: string): number {
    return parseNumber(text) ?? this.refuse(notANumber(text));
  }

  private size(text: string, what: string): number {
    const value = this.number(text);
    return value < 0 ? this.refuse(`${what} is ${value}, but must not be negative`) : value;
  }

  private node(text: string): number {
    const node = (parseNumber(text) ?? NaN) - 1;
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

/** K, and those of D, B and C that the lines give. An error names its line. */
export function parseEdgeList(
  lines: Iterable<string>,
  fileName?: string,
): Pick<NetworkMatrices, 'K'> & Partial<NetworkMatrices> {
  const reader = new Reader(fileName);
  for (const line of lines) reader.take(line);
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
