// The Standard Parasitic Exchange Format of IEEE 1481: the detailed nets, with their pins and elements.
import { formatCount } from '../../../counts.ts';
import { BranchList } from '../../../models/circuit/netlist.ts';
import type { Corner } from '../../circuit-choices.ts';
import { Lines } from '../../lines.ts';
import type { ByteSource } from '../../source.ts';
import { quote } from '../../text/number.ts';
import { SHORT } from '../draft.ts';
import { CIRCUIT_LIMITS } from '../limits.ts';
import type { PassiveKind } from '../spice/cell.ts';

export interface Net {
  readonly name: string;
  readonly pins: number[];
}

/** Elements of one kind. `values` of the list are the typical ones, and the other two are kept only where given. */
export interface Listed {
  readonly list: BranchList;
  readonly corners: Map<number, Readonly<Record<Corner, number>>>;
}

export interface Parasitics extends Readonly<Record<PassiveKind, Listed>> {
  design: string;
  readonly nets: Net[];
  /** Node 0 is ground. */
  readonly nodeNames: string[];
  /** The net of each node, or −1 for one that only coupling capacitors name. */
  readonly netOf: number[];
  readonly drivers: Set<number>;
  /** How many nets are given as reduced models, and how many without resistors. */
  reduced: number;
  lumped: number;
}

const UNITS: Readonly<
  Partial<Record<string, readonly [PassiveKind, Readonly<Partial<Record<string, number>>>]>>
> = {
  '*C_UNIT': ['capacitors', { F: 1, UF: 1e-6, NF: 1e-9, PF: 1e-12, FF: 1e-15 }],
  '*R_UNIT': ['resistors', { OHM: 1, KOHM: 1e3 }],
  '*L_UNIT': ['inductors', { HENRY: 1, H: 1, MH: 1e-3, UH: 1e-6, NH: 1e-9, PH: 1e-12 }],
};

const SECTIONS: Readonly<Partial<Record<string, PassiveKind>>> = {
  '*CAP': 'capacitors',
  '*RES': 'resistors',
  '*INDUC': 'inductors',
};

/** The words of each line, without comments. */
function* wordLines(lines: Lines): Generator<string[]> {
  let inComment = false;
  for (let line of lines) {
    if (inComment || line.includes('/')) {
      // Inside a name, /* is a divider and then an index of the name map.
      const text: string = (inComment ? `/* ${line}` : line).replace(
        /(?<!\S)\/\*(?:(?!\*\/).)*(\*\/|$)|(?<!\\)\/\/.*/g,
        (comment, end) => (end === '' && comment.startsWith('/*') ? '\0' : ' '),
      );
      inComment = text.endsWith('\0');
      line = inComment ? text.slice(0, -1) : text;
    }
    const words = line.match(/(?:\\.|\S)+/g);
    if (words) yield words;
  }
}

class Reader {
  readonly found: Parasitics;
  private readonly lines: Lines;
  private readonly units: Partial<Record<PassiveKind, number>> = {};
  private readonly names: Map<string, string> = new Map();
  private readonly nodes: Map<string, number> = new Map();
  /** For each pair of nodes with a coupling capacitor: the net that listed it first. */
  private readonly listedBy: Map<number, number> = new Map();
  private section: string = '';
  /** Of the open net: its total, and the counts before it. */
  private open: { total: string; resistors: number; capacitors: number; firstNode: number } | undefined;

  constructor(lines: Lines) {
    const listed = (): Listed => ({ list: new BranchList(), corners: new Map() });
    this.lines = lines;
    this.found = {
      design: '',
      nets: [],
      nodeNames: ['0'],
      netOf: [-1],
      drivers: new Set(),
      reduced: 0,
      lumped: 0,
      resistors: listed(),
      capacitors: listed(),
      inductors: listed(),
    };
  }

  read(): void {
    for (const words of wordLines(this.lines)) {
      if (/^\*[A-Z]/i.test(words[0])) this.keyword(words[0].toUpperCase(), words);
      else if (this.section === '*NAME_MAP')
        this.names.set(words[0], this.needed(words, 2, 'an index and a name')[1]);
      else if (SECTIONS[this.section]) this.element(SECTIONS[this.section]!, words);
      else if (this.open)
        throw this.lines.error(`${quote(words.join(' '))} belongs to no section of the net`);
    }
    if (this.open) throw this.lines.error('the file ends inside a net');
  }

  private needed(words: string[], count: number, what: string): string[] {
    if (words.length < count) throw this.lines.error(`${quote(words.join(' '))} needs ${what}`);
    return words;
  }

  private expanded(word: string): string {
    if (!word.includes('*')) return word;
    return word.replace(/(?<!\\)\*\d+/g, (index) => {
      const name = this.names.get(index);
      if (name === undefined) throw this.lines.error(`${quote(index)} is not in the name map`);
      return name;
    });
  }

  private node(word: string, isOwn: boolean): number {
    const [name, { nodeNames, netOf, nets }] = [this.expanded(word), this.found];
    let node = this.nodes.get(name);
    if (node === undefined) {
      this.nodes.set(name, (node = nodeNames.push(name) - 1));
      netOf.push(-1);
    }
    if (isOwn && netOf[node] < 0) netOf[node] = nets.length - 1;
    return node;
  }

  private add(kind: PassiveKind, a: number, b: number, word: string): void {
    const [unit, { list, corners }] = [this.units[kind], this.found[kind]];
    if (unit === undefined) throw this.lines.error(`the header gives no unit for ${kind}`);
    if (list.length >= CIRCUIT_LIMITS.elements / 2)
      throw this.lines.error(
        `there are more ${kind} than the limit of ${formatCount(CIRCUIT_LIMITS.elements / 2)}`,
      );
    const values = word.split(':').map((part) => unit * this.lines.number(part));
    if (values.length !== 1 && values.length !== 3)
      throw this.lines.error(`${quote(word)} is neither one value nor min:typ:max`);
    if (values.length === 3) corners.set(list.length, { min: values[0], typ: values[1], max: values[2] });
    list.add(a, b, values[values.length >> 1]);
  }

  private element(kind: PassiveKind, given: string[]): void {
    const sensitivities = given.indexOf('*SC');
    const words = sensitivities < 0 ? given : given.slice(0, sensitivities);
    if (kind === 'capacitors' && words.length === 3)
      return this.add(kind, this.node(words[1], true), 0, words[2]);
    if (words.length !== 4)
      throw this.lines.error(`${quote(words.join(' '))} needs a number, its nodes and a value`);
    const [a, b] = [this.node(words[1], kind !== 'capacitors'), this.node(words[2], kind !== 'capacitors')];
    if (kind === 'capacitors') {
      // It is listed under both of its nets, with either node first.
      const [pair, net] = [Math.min(a, b) * 2 ** 26 + Math.max(a, b), this.found.nets.length];
      if ((this.listedBy.get(pair) ?? net) !== net) return;
      this.listedBy.set(pair, net);
    }
    this.add(kind, a, b, words[3]);
  }

  /** A net without resistors is one node, and has its total capacitance if it lists none. */
  private close(): void {
    const { nets, resistors, capacitors, inductors, netOf } = this.found;
    const [open, { pins }] = [this.open!, nets.at(-1)!];
    if (pins.length === 0 || resistors.list.length + inductors.list.length > open.resistors) return;
    const inner = netOf
      .slice(open.firstNode)
      .flatMap((net, k) => (net === nets.length - 1 ? [open.firstNode + k] : []));
    const others = new Set([...pins, ...inner].filter((node) => node !== pins[0]));
    for (const node of others) resistors.list.add(pins[0], node, SHORT);
    if (others.size > 0) this.found.lumped++;
    if (capacitors.list.length === open.capacitors) this.add('capacitors', pins[0], 0, open.total);
  }

  private keyword(keyword: string, words: string[]): void {
    const { found, lines } = this;
    const [kind, factors] = UNITS[keyword] ?? [];
    if (kind && factors) {
      const [, multiplier, name] = this.needed(words, 3, 'a multiplier and a unit');
      const factor = factors[name.toUpperCase()];
      if (factor === undefined)
        throw lines.error(`${quote(name)} is not one of the units ${Object.keys(factors).join(', ')}`);
      this.units[kind] = lines.number(multiplier) * factor;
    } else if (keyword === '*DESIGN') found.design = words.slice(1).join(' ').replaceAll('"', '');
    else if (keyword === '*D_NET' || keyword === '*D_PNET') {
      if (this.open) throw lines.error('the net before this one has no *END');
      found.nets.push({
        name: this.expanded(this.needed(words, 3, 'a name and a total capacitance')[1]),
        pins: [],
      });
      this.open = {
        total: words[2],
        resistors: found.resistors.list.length + found.inductors.list.length,
        capacitors: found.capacitors.list.length,
        firstNode: found.nodeNames.length,
      };
      this.section = keyword;
    } else if (this.open && (keyword === '*P' || keyword === '*I')) {
      const [, name, direction] = this.needed(words, 2, 'a name');
      const node = this.node(name, true);
      found.nets.at(-1)!.pins.push(node);
      if (direction === (keyword === '*P' ? 'I' : 'O')) found.drivers.add(node);
    } else if (keyword === '*END') {
      if (this.open) this.close();
      [this.open, this.section] = [undefined, ''];
    } else if (SECTIONS[keyword] && !this.open) throw lines.error(`${keyword} stands outside a net`);
    else if (keyword !== '*SC') {
      if (keyword === '*R_NET' || keyword === '*R_PNET') found.reduced++;
      this.section = keyword;
    }
  }
}

export function parseSpef(source: ByteSource): Parasitics {
  const reader = new Reader(new Lines(source));
  reader.read();
  return reader.found;
}
