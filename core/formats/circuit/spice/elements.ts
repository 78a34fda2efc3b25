// The lines of elements. R, C, L and K are taken apart, and all others are kept as text.
import { quote } from '../../text/number.ts';
import type { Cell, PassiveKind } from './cell.ts';
import { type Formula, isBehavioural } from './expression.ts';
import { isAmbiguous, spiceNumber } from './number.ts';
import { assignmentsOf, faultAt, type Place, wordsOf } from './statements.ts';

/** What was assumed, with the first place where it was. */
export type Remark = (kind: 'ambiguous' | 'temperature', place: Place, word: string) => void;

const KINDS: Readonly<Partial<Record<string, PassiveKind>>> = {
  r: 'resistors',
  c: 'capacitors',
  l: 'inductors',
};

const VALUE_KEYS = ['r', 'res', 'resistance', 'c', 'cap', 'capacitance', 'l'];
/** These change nothing once the value is given, at the nominal temperature. */
const IDLE_KEYS = ['w', 'l', 'noisy', 'noise', 'tc', 'tc1', 'tc2'];

/** The elements with two nodes and no more. */
const TWO_NODES = 'rclvibfhw';

export function addDevice(cell: Cell, words: readonly string[], text: string, place: Place): void {
  const name = words[0].toLowerCase();
  const positional = words
    .slice(1, TWO_NODES.includes(name[0]) ? 3 : undefined)
    .filter((word) => !word.includes('='));
  const probed = Array.from(text.matchAll(/\bv\s*\(([^()]*)\)/gi), (found) => found[1].split(',')).flat();
  const listed = name[0] === 'a' ? positional.flatMap((word) => word.split(/[[\]~]/)) : [];
  const terminals =
    name[0] === 'k' ? [] : [...positional, ...probed, ...listed].map((word) => word.trim().toLowerCase());
  if (name[0] !== 'v') return void cell.devices.push({ text, place, name, terminals });
  const settings = words
    .slice(3)
    .join(' ')
    .replace(/^dc[ =]?/i, '');
  const supply = [cell.node(words[1]), cell.node(words[2])] as const;
  cell.devices.push({
    text,
    place,
    name,
    terminals,
    supply,
    isShort: settings === '' || spiceNumber(settings) === 0,
  });
}

interface Value {
  readonly factors: readonly string[];
  readonly copies?: string;
}

/** Undefined for an element that is more than its value: one with a model alone, a law of its own or a start. */
function valueOf(cell: Cell, words: readonly string[], place: Place, remark: Remark): Value | undefined {
  const letter = words[0][0].toLowerCase();
  const firstPair = words.findIndex((word, k) => k > 2 && /^[a-z_]\w*=/i.test(word));
  const plain = words.slice(3, firstPair < 0 ? undefined : firstPair);
  const isValue = (word: string): boolean => !/^[a-z_[]/i.test(word) || /[*/+]/.test(word);
  const isParameter = (word: string, owner: Cell | undefined = cell): boolean =>
    owner.formulas.has(word.toLowerCase()) || (owner.parent !== undefined && isParameter(word, owner.parent));
  let value = plain.find(isValue) ?? plain.find((word) => isParameter(word));
  if (plain.length > 2) return undefined;
  if (plain.filter(isValue).length > 1) throw faultAt(place, `${quote(words[0])} has two values`);
  const more: { scale?: string; m?: string } = {};
  let followsTemperature = plain.length > 1;
  for (const [key, given] of firstPair < 0 ? [] : assignmentsOf(words.slice(firstPair), place)) {
    if (VALUE_KEYS.includes(key) && key[0] === letter) value = given;
    else if (key === 'inductance') value = given;
    else if (key === 'm' || key === 'scale') more[key] = given;
    else if (!IDLE_KEYS.includes(key) && !(key === 'ic' && spiceNumber(given) === 0)) return undefined;
    followsTemperature ||= key.startsWith('tc') && spiceNumber(given) !== 0;
  }
  if (value === undefined || isBehavioural(value)) return undefined;
  if (followsTemperature) remark('temperature', place, words[0]);
  return { factors: more.scale ? [value, more.scale] : [value], copies: more.m };
}

function numberOf(word: string, place: Place, remark: Remark): number | undefined {
  const value = spiceNumber(word);
  if (value === undefined) return undefined;
  if (!Number.isFinite(value)) throw faultAt(place, `${quote(word)} is not a finite number`);
  if (isAmbiguous(word)) remark('ambiguous', place, word);
  return value;
}

/** A plain number means here what it does as an element's value, where 1mil is not 1m. */
const formulaOf = (text: string, place: Place, remark: Remark): Formula => ({
  text: String(numberOf(text, place, remark) ?? text),
  place,
});

function addPassive(
  cell: Cell,
  kind: PassiveKind,
  words: readonly string[],
  text: string,
  place: Place,
  remark: Remark,
): void {
  if (words.length < 4) throw faultAt(place, `${quote(words[0])} needs two nodes and a value`);
  const number = words.length === 4 ? numberOf(words[3], place, remark) : undefined;
  const value = number === undefined ? valueOf(cell, words, place, remark) : { factors: [] };
  if (!value) return addDevice(cell, words, text, place);
  const index = cell[kind].length;
  const fixed =
    number ??
    (value.factors.length === 1 && !value.copies ? numberOf(value.factors[0], place, remark) : undefined);
  cell[kind].add(cell.node(words[1]), cell.node(words[2]), fixed ?? NaN);
  if (fixed === undefined) {
    const factors = value.factors.map((factor) => formulaOf(factor, place, remark));
    cell.variables.push({
      kind,
      index,
      factors,
      copies: value.copies ? formulaOf(value.copies, place, remark) : undefined,
    });
  }
  if (kind !== 'inductors') return;
  if (cell.inductorLines.has(words[0].toLowerCase()))
    throw faultAt(place, `there is another ${quote(words[0])}`);
  cell.inductorLines.set(words[0].toLowerCase(), { text, place, index });
}

function addInstance(cell: Cell, words: readonly string[], text: string, place: Place): void {
  const end = words.findIndex((word) => word.includes('=') || /^params?:/i.test(word));
  // Schematic tools put a slash before the subcircuit's name.
  const [name, ...nodes] = (end < 0 ? words : words.slice(0, end)).filter((word) => word !== '/');
  const cellName = nodes.pop();
  if (cellName === undefined) throw faultAt(place, `${quote(words[0])} names no subcircuit`);
  const parameters = end < 0 ? [] : assignmentsOf(words.slice(end), place);
  cell.instances.push({
    text,
    place,
    name,
    cellName,
    parameters,
    nodes: nodes.map((node) => cell.node(node)),
  });
}

export function addElement(cell: Cell, text: string, place: Place, remark: Remark): void {
  const words = wordsOf(text, place);
  const letter = text[0].toLowerCase();
  const kind = KINDS[letter];
  if (kind) return addPassive(cell, kind, words, text, place, remark);
  if (!/^[a-z]/i.test(text)) throw faultAt(place, `${quote(text)} is neither an element nor a command`);
  if (/^simulator lang ?= ?spectre/i.test(text))
    throw faultAt(place, 'this is Spectre’s syntax. Export the netlist for SPICE');
  if (letter === 'x') return addInstance(cell, words, text, place);
  if (words.length < (letter === 'k' ? 4 : 3))
    throw faultAt(
      place,
      `${quote(words[0])} needs ${letter === 'k' ? 'two inductors and a value' : 'at least two nodes'}`,
    );
  if (letter !== 'k') return addDevice(cell, words, text, place);
  const value = formulaOf(words.at(-1)!.replace(/^(k|coefficient)=/i, ''), place, remark);
  cell.couplings.push({
    text,
    place,
    inductors: words.slice(1, -1).map((word) => word.toLowerCase()),
    value,
  });
}
