// From a Nastran deck or punch file: DMIG matrices, GRID points, SET1 sets, and the EXTRN list of a superelement's rows.
import type { Dofs } from '../../models/mesh/mesh.ts';
import { complexItem } from '../items.ts';
import { checkSize, checkVariableCount } from '../limits.ts';
import { Lines } from '../lines.ts';
import type { FileContents } from '../sets.ts';
import type { ByteSource } from '../source.ts';
import { quote } from '../text/number.ts';
import { Deck } from './deck.ts';
import { GREATEST_NODE, type LabelledMatrix, labelOf, nodeOfLabel, Triples } from './labelled.ts';
import { entriesOf, nastranNumber } from './nastran-cards.ts';

const FORM = { square: 1, rectangular: 2, symmetric: 6, columns: 9 };

interface Dmig {
  header?: { readonly form: number; readonly type: number; readonly cols: number };
  readonly triples: Triples;
}

function labelAt(lines: Lines, node: string = '', component: string = ''): number {
  return labelOf(
    lines.integer(node, 'the point', 1, GREATEST_NODE),
    lines.integer(component || '0', 'the component', 0, 6),
  );
}

/** A header has 0 for its point. A column has its own point and component, and then four fields for each row. */
function takeDmig(lines: Lines, fields: readonly string[], matrix: Dmig): void {
  const [name, point, third, type] = fields;
  if (point === '0') {
    if (matrix.header) throw lines.error(`${name} has a second header`);
    const form = lines.integer(third, `the form of ${name}`);
    if (!Object.values(FORM).includes(form)) throw lines.error(`${name} has the unknown form ${form}`);
    const cols = lines.integer(fields[7] || '0', `the number of columns of ${name}`);
    matrix.header = { form, type: lines.integer(type, `the type of ${name}`, 1, 4), cols };
    return;
  }
  const column = labelAt(lines, point, third);
  for (let at = 4; at < fields.length; at += 4) {
    if (!fields[at] && !fields[at + 1] && !fields[at + 2]) continue;
    matrix.triples.push(
      labelAt(lines, fields[at], fields[at + 1]),
      column,
      nastranNumber(lines, fields[at + 2] ?? ''),
    );
  }
}

/** The columns of a rectangular matrix are its points' numbers if those fit its header, and else in their order. */
function numberColumns(triples: Float64Array, announced: number): number {
  const labels = [...new Set(triples.filter((_, k) => k % 3 === 1))].sort((a, b) => a - b);
  const points = labels.map(nodeOfLabel);
  const isNumbered = new Set(points).size === points.length && points.every((point) => point <= announced);
  const places = new Map(labels.map((label, k) => [label, isNumbered ? points[k] - 1 : k]));
  for (let k = 1; k < triples.length; k += 3) triples[k] = places.get(triples[k])!;
  return isNumbered ? announced : labels.length;
}

/** Pairs of a point and its components, such as 123456. THRU runs from one pair's point to the next's. */
function takeBoundary(lines: Lines, fields: readonly string[], rows: [number, number][]): void {
  let isRange = false;
  for (let at = 0; at < fields.length; at += 2) {
    if (!fields[at]) continue;
    if (fields[at].toUpperCase() === 'THRU') {
      isRange = rows.length > 0;
      // The last point stands in the place of the components, or in a pair of its own.
      if (fields[at + 1]) at--;
      continue;
    }
    const last = lines.integer(fields[at], 'the point', 1, GREATEST_NODE);
    const [before] = rows.at(-1) ?? [0];
    const given = isRange ? '' : fields[at + 1] || '0';
    if (!/^[0-6]{0,6}$/.test(given)) throw lines.error(`${quote(given)} is no list of components`);
    const components = isRange
      ? rows.slice(-6).flatMap(([point, component]) => (point === before ? [component] : []))
      : Array.from(given, Number).sort();
    const first = isRange ? before + 1 : last;
    if (rows.length + (last - first) * components.length > 1e5 + lines.source.size)
      throw lines.error('the range of points is too long');
    for (let point = first; point <= last; point++)
      for (const component of components) rows.push([point, component]);
    if (isRange && at % 2 === 1) at--;
    isRange = false;
  }
}

function takeSet(deck: Deck, [number, ...members]: readonly string[]): void {
  const given = members.filter(Boolean);
  const name = `SET${number}`;
  if (!given.every((field) => /^(\d+|THRU)$/i.test(field))) return deck.forget(name);
  given.forEach((field, k) => {
    if (/^THRU$/i.test(field)) return;
    const first = /^THRU$/i.test(given[k - 1] ?? '') ? (given[k - 2] ?? '') : field;
    deck.addRange(name, deck.nodeNumber(first), deck.nodeNumber(field));
  });
}

const ENTRIES = new Set(['DMIG', 'GRID', 'SET1', 'EXTRN']);

export function readNastranBulk(source: ByteSource): Omit<FileContents, 'fileName' | 'format'> {
  const lines = new Lines(source);
  const [deck, matrices, boundary] = [new Deck(lines), new Map<string, Dmig>(), [] as [number, number][]];
  const local = { positions: 0, directions: 0 };
  for (const { name, fields } of entriesOf(lines, ENTRIES)) {
    if (name === 'DMIG') {
      const key = fields[0].toUpperCase();
      if (!matrices.has(key)) matrices.set(key, { triples: new Triples() });
      checkVariableCount(source.name, matrices.size);
      takeDmig(lines, fields, matrices.get(key)!);
    } else if (name === 'GRID') {
      const [number, system, x, y, z, axes] = fields;
      if (Number(axes ?? 0) !== 0) local.directions++;
      if (Number(system) !== 0) local.positions++;
      else
        deck.addNode(
          deck.nodeNumber(number),
          [x, y, z].map((field) => nastranNumber(lines, field || '0')),
        );
    } else if (name === 'SET1') takeSet(deck, fields);
    else takeBoundary(lines, fields, boundary);
  }
  const found = [...matrices].map(([name, { header, triples }]) => {
    if (!header) throw lines.error(`${name} has columns, but no header`);
    return { name, ...header, triples: triples.all() };
  });
  const labelled = found
    .filter(({ type, triples }) => type <= 2 && triples.length > 0)
    .map(({ name, form, cols, triples }): LabelledMatrix => {
      const part = { name, fileName: source.name, program: 'Nastran', byNode: true, triples } as const;
      if (form === FORM.square || form === FORM.symmetric)
        return { ...part, isHalf: form === FORM.symmetric };
      checkSize(`${name} in ${source.name}`, 1, cols);
      return { ...part, loadCases: numberColumns(triples, cols) };
    });
  const dofs: Dofs = {
    node: Int32Array.from(boundary, ([point]) => point),
    direction: Int32Array.from(boundary, ([, component]) => component),
  };
  const notes = [
    local.positions > 0 &&
      `${source.name} places ${local.positions} of its points in other coordinate systems. They are not drawn.`,
    local.directions > 0 &&
      `In ${source.name}, ${local.directions} of the points have axes of their own. There x, y and z mean those axes, which also mixes the effective masses.`,
  ];
  return {
    items: found.filter(({ type }) => type > 2).map(({ name }) => complexItem(name)),
    labelled,
    layout: { mesh: deck.mesh(), ...(boundary.length > 0 && labelled.length === 0 && { dofs }) },
    notes: notes.filter((note) => note !== false),
  };
}
