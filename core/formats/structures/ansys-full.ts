// ANSYS's assembled matrices, JOB.full: "Description of the Full Stiffness-Mass File" in its Programmer's Reference.
import { InputError } from '../../errors.ts';
import { columnVector, isZero } from '../../linalg/matrix.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import type { Dofs } from '../../models/mesh/mesh.ts';
import { progress } from '../../progress.ts';
import { checkEntryCount, checkSize } from '../limits.ts';
import { type ByteSource, damaged, viewOf } from '../source.ts';
import { Entries } from '../sparse-text/entries.ts';
import type { Contents, Variable } from '../types.ts';
import { directionOfAnsys } from './ansys-text.ts';
import type { Meaning } from './types.ts';

/** Positions and lengths count words of this many bytes. */
const WORD = 4;
const STANDARD_HEADER = { length: 100, fullFile: 4 };

/** The bits of a record's second word. */
const FLAG = { masked: 1 << 27, windowed: 1 << 28, zipped: 1 << 29, short: 1 << 30, integer: 1 << 31 };

/** Places in the file's own header, from 1. A pair is the low and the high word of a long number. */
const HEADER = {
  assembly: 1,
  equations: 2,
  analysis: 5,
  lumped: 11,
  unsymmetric: 14,
  active: 12,
  constraints: 21,
  dependents: [31, 32],
  nodes: 33,
  dofs: [36, 37],
  load: [38, 39],
  stiffness: { start: [19, 20], terms: [9, 10] },
  mass: { start: [27, 28], terms: [34, 22] },
  damping: { start: [29, 30], terms: [35, 40] },
} as const;

/** In this analysis the place of the mass holds the stress stiffness. */
const BUCKLING = 1;

const INSTEAD = 'Export the matrices with HBMAT, with its mapping file.';

export function isAnsysFull(head: Uint8Array): boolean {
  const word = (at: number): number => viewOf(head).getInt32(WORD * at, true);
  return (
    head.length >= 3 * WORD && word(0) === STANDARD_HEADER.length && word(2) === STANDARD_HEADER.fullFile
  );
}

class Records {
  /** Of the next record, in words. */
  position: number = 0;
  private readonly source: ByteSource;

  constructor(source: ByteSource) {
    this.source = source;
  }

  fault(detail: string): InputError {
    return damaged(this.source.name, detail);
  }

  /** A record is its length, its flags, its data and its length again. It may hold at most `most` numbers. */
  next(most: number): Float64Array {
    const head = this.take(2);
    const [words, flags] = [head.getInt32(0, true), head.getInt32(WORD, true)];
    const data = this.take(words);
    this.position++;
    if (flags & (FLAG.zipped | FLAG.short)) {
      throw new InputError(
        `${this.source.name} is compressed in a way that Ritz does not read. Write it after /FCOMP,FULL,0. Or else: ${INSTEAD}`,
      );
    }
    let at = 0;
    const read = (bytes: number): number => {
      if (at + bytes > data.byteLength) throw this.fault('a record is shorter than it says');
      at += bytes;
      return bytes === WORD ? data.getInt32(at - bytes, true) : data.getFloat64(at - bytes, true);
    };
    const width = flags & FLAG.integer ? WORD : 2 * WORD;
    const count = flags & (FLAG.masked | FLAG.windowed) ? read(WORD) : Math.floor(data.byteLength / width);
    if (count < 0 || count > most) throw this.fault('a record is longer than it can be');
    const values = new Float64Array(count);
    if (flags & FLAG.windowed) {
      for (let [left, end] = [read(WORD), 0]; left > 0; left--) {
        const place = read(WORD);
        const [start, length] = place > 0 ? [place, 1] : [-place, read(WORD)];
        if (start < end || (end = start + Math.abs(length)) > count)
          throw this.fault('a record’s parts do not fit it');
        if (length < 0) values.fill(read(width), start, end);
        else for (let k = start; k < end; k++) values[k] = read(width);
      }
    } else {
      const mask = flags & FLAG.masked ? read(WORD) : -1;
      for (let k = 0; k < count; k++) if (mask & (1 << k)) values[k] = read(width);
    }
    return values;
  }

  private take(words: number): DataView {
    if (!(words >= 0 && this.position >= 0 && WORD * (this.position + words) <= this.source.size))
      throw this.fault('it ends before all that its header promises');
    this.position += words;
    return viewOf(this.source.read(WORD * (this.position - words), WORD * words));
  }
}

interface Numbering {
  /** For each equation, its row in the model, or −1 if it is held. */
  readonly rowOf: Int32Array;
  readonly dofs: Dofs;
}

/** Each node has a run of equations. An equation's direction is negative if it is held. `tied` lists others to leave out. */
function readNumbering(
  records: Records,
  nodes: Float64Array,
  equations: number,
  tied: ReadonlySet<number>,
): Numbering {
  const [counts, directions] = [records.next(equations), records.next(equations)];
  const isCount = (count: number): boolean => Number.isInteger(count) && count >= 0;
  const total = counts.reduce((a, b) => a + b, 0);
  if (
    counts.length > nodes.length ||
    !counts.every(isCount) ||
    total !== equations ||
    directions.length !== total
  )
    throw records.fault('its nodes do not match its equations');
  const [rowOf, node, direction] = [0, 1, 2].map(() => new Int32Array(equations).fill(-1));
  let [equation, free] = [0, 0];
  counts.forEach((count, k) => {
    for (const end = equation + count; equation < end; equation++) {
      if (directions[equation] < 0 || tied.has(equation + 1)) continue;
      [node[free], direction[free]] = [nodes[k], directionOfAnsys(directions[equation])];
      rowOf[equation] = free++;
    }
  });
  return { rowOf, dofs: { node: node.slice(0, free), direction: direction.slice(0, free) } };
}

/** Two records for each equation: the other equations of one triangle, and the values. A lumped mass is one record. */
function readMatrix(
  records: Records,
  name: string,
  { rowOf, dofs }: Numbering,
  isLumped: boolean,
): SparseMatrix {
  const [entries, { length: equations }] = [new Entries(rowOf.length), rowOf];
  const diagonal = isLumped ? records.next(equations) : undefined;
  if (diagonal && diagonal.length !== equations)
    throw records.fault('its lumped mass does not match its equations');
  for (let j = 0; j < equations; j++) {
    if (j % 4096 === 0) progress(`Reading ${name}`, j / equations);
    const [rows, values] = diagonal
      ? [[j + 1], [diagonal[j]]]
      : [records.next(equations), records.next(equations)];
    if (rows.length !== values.length) throw records.fault(`equation ${j + 1} lacks some of its values`);
    for (let k = 0; k < rows.length; k++) {
      const i = rowOf[rows[k] - 1];
      if (i === undefined) throw records.fault(`an entry of equation ${j + 1} lies outside the matrix`);
      if (i >= 0 && rowOf[j] >= 0 && values[k] !== 0) entries.put(i, rowOf[j], values[k]);
    }
  }
  return entries.matrix(name, dofs.node.length, dofs.node.length, 1);
}

export function readAnsysFull(source: ByteSource): Omit<Contents, 'format'> {
  const [records, { name }] = [new Records(source), source];
  records.next(STANDARD_HEADER.length);
  const header = records.next(10 * STANDARD_HEADER.length);
  const item = (place: number): number => header[place - 1] ?? 0;
  const long = ([low, high]: readonly number[]): number => (item(low) >>> 0) + 2 ** 32 * item(high);
  const refusal =
    item(HEADER.assembly) > 0
      ? 'was assembled by the frontal solver'
      : item(HEADER.unsymmetric) !== 0 && 'holds unsymmetric matrices';
  if (refusal) throw new InputError(`${name} ${refusal}, which Ritz does not read. ${INSTEAD}`);
  const equations = item(HEADER.equations);
  checkSize(name, equations, equations, 0);
  if (equations > source.size) throw records.fault('it is too short for its equations');
  records.next(STANDARD_HEADER.length);
  const nodes = records.next(source.size);
  // Each constraint equation has been used to eliminate one equation, which stays in the file as an empty row.
  records.position = long(HEADER.dependents);
  const tied = new Set(item(HEADER.constraints) > 0 ? records.next(equations) : []);
  records.position = long(HEADER.dofs);
  const numbering = readNumbering(records, nodes, equations, tied);
  if (tied.size > 0 && numbering.dofs.node.length !== item(HEADER.active))
    throw new InputError(`${name} holds constraint equations in a form that Ritz does not read. ${INSTEAD}`);
  const named = (meaning: Meaning, matrix: Variable['matrix']): Variable => ({
    name: meaning,
    meaning,
    matrix,
  });
  const items = (['stiffness', 'mass', 'damping'] as const).flatMap((meaning) => {
    const [start, terms] = [long(HEADER[meaning].start), long(HEADER[meaning].terms)];
    const isLumped = meaning === 'mass' && item(HEADER.lumped) !== 0;
    if (start === 0 || (terms === 0 && !isLumped)) return [];
    if (meaning === 'mass' && item(HEADER.analysis) === BUCKLING) return [];
    checkEntryCount(name, terms);
    records.position = start;
    return [named(meaning, readMatrix(records, name, numbering, isLumped))];
  });
  records.position = long(HEADER.load);
  const forces = records.position > 0 ? records.next(2 * equations) : [];
  const load = columnVector(forces.filter((_, k) => numbering.rowOf[k] >= 0));
  return {
    items: forces.length !== equations || isZero(load) ? items : [...items, named('load', load)],
    layout: { dofs: numbering.dofs },
  };
}
