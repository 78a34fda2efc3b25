// Which of a set's matrices are the stiffness, the mass, the damping, the loads and the map, by what programs call them.
import { InputError } from '../../errors.ts';
import { at } from '../../linalg/matrix.ts';
import { largestEntry, toDense } from '../../linalg/sparse.ts';
import { type Dofs, TEMPERATURE } from '../../models/mesh/mesh.ts';
import { isVariable, RIGHT_HAND_SIDE } from '../items.ts';
import type { Item, Variable } from '../types.ts';
import { GREATEST_NODE } from './labelled.ts';
import { DOF_TABLE, type Meaning, NASTRAN_NAMES } from './types.ts';

/** A letter with Nastran's name of a set of coordinates, as in KGG and MAAX, or with a word, as in KMatrix. */
const lettered = (letters: string): string =>
  `(?<![a-z])[${letters}](?:2gg|2pp|(?:aa|gg|xx|hh|ff|ll|nn|dd|jj)x?|_?mat(?:rix)?|_?global)(?![a-z])`;

const WORDS: readonly (readonly [Meaning, RegExp])[] = [
  ['stiffness', new RegExp(`stif|conduct|${lettered('k')}`, 'gi')],
  ['mass', new RegExp(`mass|${lettered('m')}`, 'gi')],
  [
    'damping',
    new RegExp(`damp|dmpv|capacit|${lettered('cd')}|^b(?:2gg|2pp|(?:aa|gg|xx|hh|dd)x?)\\d*$`, 'gi'),
  ],
  ['load', /load|^p(?:ax?|g|x|h|2g)\d*$/gi],
];

/** The last word counts, so that mass_spring_STIF1 is a stiffness. */
export function meaningOf({ name, meaning }: Pick<Variable, 'name' | 'meaning'>): Meaning | undefined {
  if (meaning || name.endsWith(RIGHT_HAND_SIDE)) return meaning;
  const own = name.slice(name.lastIndexOf('/') + 1);
  // Structural damping is the imaginary part of a stiffness, and no viscous damping.
  if (/dmps\d*$/i.test(own)) return undefined;
  const named = (Object.keys(NASTRAN_NAMES) as Meaning[]).find((key) => NASTRAN_NAMES[key] === own);
  const found = WORDS.map(([key, word]) => ({ key, place: [...own.matchAll(word)].at(-1)?.index ?? -1 }));
  const last = found.reduce((a, b) => (b.place > a.place ? b : a));
  return named ?? (last.place < 0 ? undefined : last.key);
}

/** Each list has one member, unless the set holds several models or several loads. */
export type Meanings = Readonly<Record<Meaning, readonly Variable[]>>;

/** Only matrices that fit the first stiffness count. Undefined if there is none. */
export function meaningsOf(items: readonly Item[]): Meanings | undefined {
  const all = items.filter(isVariable).map((item) => ({ item, meaning: meaningOf(item) }));
  const meaning = (wanted: Meaning): Variable[] =>
    all.flatMap((each) => (each.meaning === wanted ? [each.item] : []));
  const stiffness = meaning('stiffness').filter(
    ({ matrix }) => matrix.rows === matrix.cols && matrix.rows > 1,
  );
  if (stiffness.length === 0) return undefined;
  const fitting = (found: readonly Variable[]): Variable[] =>
    found.filter(({ matrix }) => matrix.rows === stiffness[0].matrix.rows && largestEntry(matrix) > 0);
  const square = ({ matrix }: Variable): boolean => matrix.rows === matrix.cols && matrix.rows > 1;
  const side = all.flatMap(({ item }) => (item.name === stiffness[0].name + RIGHT_HAND_SIDE ? [item] : []));
  return {
    stiffness,
    // One of another size is a fault to be named, and not a reason to go without.
    mass: meaning('mass').filter(square),
    damping: meaning('damping').filter(square),
    load: fitting([...meaning('load'), ...side]),
    displacement: fitting(meaning('displacement')),
    velocity: fitting(meaning('velocity')),
    acceleration: fitting(meaning('acceleration')),
  };
}

/** The directions that a node has, by their number. */
const USUAL_DIRECTIONS = new Map([
  [2, [1, 2]],
  [3, [1, 2, 3]],
  [6, [1, 2, 3, 4, 5, 6]],
]);

/** A table of nodes and directions, or ANSYS's list of the nodes in the order of its equations. */
export const isMapItem = (item: Item): item is Variable =>
  isVariable(item) &&
  (item.name.toLowerCase() === DOF_TABLE
    ? item.matrix.cols === 2
    : item.matrix.cols === 1 && /mapping|map_?back|nod2/i.test(item.name));

export function dofsOfItem(
  { name, matrix }: Variable,
  order: number,
  isHeat: boolean,
  notes: string[],
): Dofs | undefined {
  const table = toDense(matrix);
  const isWhole = (value: number, k: number): boolean =>
    Number.isInteger(value) && Math.abs(value) <= GREATEST_NODE && (k < table.rows || value >= 0);
  const each = isHeat && table.rows === order ? [TEMPERATURE] : USUAL_DIRECTIONS.get(order / table.rows);
  if (!table.data.every(isWhole) || (table.cols === 2 ? table.rows !== order : !each)) {
    notes.push(
      `${name} is not used as the map of nodes: it does not give a node and a direction for each of the ${order} rows.`,
    );
    return undefined;
  }
  const column = (entry: (row: number) => number): Int32Array =>
    Int32Array.from({ length: order }, (_, row) => entry(row));
  if (table.cols === 2)
    return { node: column((row) => at(table, row, 0)), direction: column((row) => at(table, row, 1)) };
  notes.push(`${name} is taken as the nodes in the order of the rows, with ${each!.length} rows for each.`);
  return {
    node: column((row) => table.data[Math.floor(row / each!.length)]),
    direction: column((row) => each![row % each!.length]),
  };
}

export function onlyOne(found: readonly Variable[], meaning: Meaning, role: string): Variable | undefined {
  if (found.length < 2) return found[0];
  throw new InputError(
    `There is more than one ${meaning} matrix here: ${found[0].name} and ${found[1].name}. Import the files of one model, or choose.`,
    { remedies: [{ setting: 'map', value: `${role}=${found[0].name}` }] },
  );
}
