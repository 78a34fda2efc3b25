// ANSYS's text files beside its matrices: the .mapping of HBMAT, and the nodes and components of a CDWRITE deck.
import { type Dofs, type Mesh, TEMPERATURE } from '../../models/mesh/mesh.ts';
import { checkSize } from '../limits.ts';
import { fieldsOf, Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import { quote } from '../text/number.ts';
import { Deck } from './deck.ts';
import { GREATEST_NODE } from './labelled.ts';

export const MAPPING_HEADER = /^\s*Matrix\s+Eqn\s+Node\s+DOF/i;

/** In ANSYS's order, which numbers them from 1. */
const LABELS =
  'UX UY UZ ROTX ROTY ROTZ AX AY AZ VX VY VZ GFV1 GFV2 GFV3 WARP CONC HDSP PRES TEMP VOLT MAG ENKE ENDS EMF CURR'.split(
    ' ',
  );

/** A field that has no word in Ritz keeps ANSYS's number, with this added. */
const OTHER_FIELDS = 100;

export const directionOfAnsys = (number: number): number =>
  number <= 6 ? number : LABELS[number - 1] === 'TEMP' ? TEMPERATURE : OTHER_FIELDS + number;

export function readAnsysMapping(source: ByteSource): Dofs {
  const lines = new Lines(source);
  const [nodes, directions]: number[][] = [[], []];
  for (let line = lines.nextContent('%#!'); line !== undefined; line = lines.nextContent('%#!')) {
    if (MAPPING_HEADER.test(line)) continue;
    const fields = fieldsOf(line);
    if (fields.length < 2 || fields.length > 3)
      throw lines.error(`expected an equation, a node and a direction, not ${quote(line)}`);
    if (lines.integer(fields[0], 'the equation') !== nodes.length + 1)
      throw lines.error(`expected equation ${nodes.length + 1}, not ${fields[0]}`);
    nodes.push(lines.integer(fields[1], 'the node', -GREATEST_NODE, GREATEST_NODE));
    const known = LABELS.indexOf(fields[2]?.toUpperCase());
    directions.push(known < 0 ? OTHER_FIELDS : directionOfAnsys(known + 1));
    checkSize(source.name, nodes.length, 1);
  }
  if (nodes.length === 0) throw lines.error('the map lists no equations');
  return { node: Int32Array.from(nodes), direction: Int32Array.from(directions) };
}

/** The widths of the whole numbers that start a block's lines, and of each real after them, from its (3i9,6e21.13e3). */
function widthsOf(lines: Lines): { integers: number[]; real: number } {
  const text = lines.nextContent() ?? '';
  const integers = [...text.matchAll(/(?<!\d)(\d{0,2})i(\d{1,2})/gi)].flatMap(([, count, width]) =>
    Array<number>(Number(count || 1)).fill(Number(width)),
  );
  if (!text.startsWith('(') || !(integers[0] > 0))
    throw lines.error(`${quote(text)} is not a Fortran format such as (3i9,6e21.13e3)`);
  return { integers, real: Number(/[efg](\d{1,2})\./i.exec(text)?.[1] ?? 0) };
}

function readNodeBlock(lines: Lines, deck: Deck): void {
  const { integers, real } = widthsOf(lines);
  const start = integers.reduce((a, b) => a + b);
  while (/^\s*\d/.test(lines.peek() ?? '')) {
    const line = lines.next()!;
    // Trailing zeros are left out.
    const fields = [0, 1, 2].map((k) => line.slice(start + k * real, start + (k + 1) * real).trim() || '0');
    deck.addNode(
      deck.nodeNumber(line.slice(0, integers[0]).trim()),
      fields.map((field) => lines.number(field)),
    );
  }
}

/** A negative number ends a range that the number before it starts. */
function readComponent(lines: Lines, deck: Deck, name: string): void {
  const [width] = widthsOf(lines).integers;
  let last = 0;
  while (/^\s*-?\d/.test(lines.peek() ?? '')) {
    const line = lines.next()!.trimEnd();
    for (let at = 0; at < line.length; at += width) {
      const number = lines.integer(
        line.slice(at, at + width).trim(),
        'the node',
        -GREATEST_NODE,
        GREATEST_NODE,
      );
      deck.addRange(name, number < 0 ? last : number, Math.abs(number));
      last = Math.abs(number);
    }
  }
}

export function readAnsysDeck(source: ByteSource): Mesh {
  const lines = new Lines(source);
  const deck = new Deck(lines);
  for (let line = lines.nextContent('!'); line !== undefined; line = lines.nextContent('!')) {
    if (/^NBLOCK\s*,/i.test(line)) readNodeBlock(lines, deck);
    const component = /^CMBLOCK\s*,([^,]+),\s*NODE/i.exec(line);
    if (component) readComponent(lines, deck, component[1].trim());
  }
  return deck.mesh();
}
