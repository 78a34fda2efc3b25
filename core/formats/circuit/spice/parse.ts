// From statements to the definitions of a deck. Commands are never run, and none is kept.
import { formatCount } from '../../../counts.ts';
import { isGroundName, mayBeCarried } from '../../../models/circuit/netlist.ts';
import { quote } from '../../text/number.ts';
import { CIRCUIT_LIMITS } from '../limits.ts';
import { Cell, type Deck } from './cell.ts';
import { addElement, type Remark } from './elements.ts';
import { spiceNumber } from './number.ts';
import { assignmentsOf, faultAt, type Place, readStatements, type SpiceFile, wordsOf } from './statements.ts';

const REMARKS: Readonly<Record<Parameters<Remark>[0], (word: string) => string>> = {
  ambiguous: (word) =>
    `${quote(word)} is read as ${spiceNumber(word)}, as ngspice reads it. Other simulators differ.`,
  temperature: (word) =>
    `${quote(word)} is taken at its nominal value: temperature coefficients are not kept.`,
};

const COMMANDS_SHOWN = 8;

function openCell(parent: Cell, text: string, place: Place): Cell {
  const [, name, ...rest] = wordsOf(text, place);
  if (name === undefined) throw faultAt(place, 'the subcircuit has no name');
  const end = rest.findIndex((word) => word.includes('=') || /^params?:/i.test(word));
  const cell = new Cell(name, end < 0 ? rest : rest.slice(0, end), place, parent);
  const named = cell.pinNames.filter((pin) => !isGroundName(pin));
  if (cell.nodeNames.length <= named.length)
    throw faultAt(place, `${quote(name)} names one of its pins twice`);
  for (const [key, value] of end < 0 ? [] : assignmentsOf(rest.slice(end), place)) {
    cell.formulas.set(key, { text: value, place });
    cell.defaults.push(`${key}=${value}`);
  }
  // Of two definitions ngspice keeps the first.
  if (!parent.cells.has(name.toLowerCase())) parent.cells.set(name.toLowerCase(), cell);
  return cell;
}

function define(cell: Cell, text: string, place: Place): void {
  const body = text.replace(/^\S+\s*/, '');
  const [, name, list, formula] = /^([a-z_]\w*)\s*\(([^()]*)\)\s*=?(.*)$/is.exec(body) ?? [];
  if (name !== undefined) {
    const names = list.toLowerCase().match(/[^\s,]+/g) ?? [];
    cell.formulas.set(`${name.toLowerCase()}(`, { text: formula, place, arguments: names });
    return;
  }
  const starts = [...body.matchAll(/(?<![^\s,])([a-z_][\w.]*)\s*=(?!=)/gi)];
  if (starts[0]?.index !== 0) throw faultAt(place, `${quote(body)} is not of the form name=value`);
  for (const [k, start] of starts.entries()) {
    const value = body
      .slice(start.index + start[0].length, starts[k + 1]?.index)
      .trim()
      .replace(/,$/, '');
    cell.formulas.set(start[1].toLowerCase(), { text: value, place });
  }
}

export function parseDeck(file: SpiceFile): Deck {
  const top = new Cell('', [], { file: file.source.name, line: 1 });
  const [open, globals, skipped] = [[top], new Set<string>(), new Set<string>()];
  const notes: string[] = [];
  const remarks = new Map<string, { text: string; count: number }>();
  const remark: Remark = (kind, { file, line }, word) => {
    const known = remarks.get(kind);
    if (known) known.count++;
    else remarks.set(kind, { text: `${file}, line ${line}: ${REMARKS[kind](word)}`, count: 1 });
  };
  let count = 0;

  /** Returns the line to keep, if it is a definition. */
  function command(cell: Cell, text: string, place: Place): string | undefined {
    const word = /^\.\w*/.exec(text)![0].toLowerCase();
    if (word === '.subckt' || word === '.macro') {
      if (open.push(openCell(cell, text, place)) > CIRCUIT_LIMITS.depth)
        throw faultAt(place, `definitions are nested deeper than the limit of ${CIRCUIT_LIMITS.depth}`);
      return `.subckt${text.slice(word.length)}`;
    }
    if (word === '.ends' || word === '.eom') {
      if (cell === top) throw faultAt(place, 'there is no subcircuit to end');
      return '.ends';
    }
    if (['.if', '.elseif', '.else', '.endif'].includes(word)) {
      cell.condition ??= place;
      return text;
    }
    // The only option that belongs to the devices, and not to the simulation: it is the unit of their sizes.
    const scale = word.startsWith('.opt') ? /\bscale\s*=\s*([\w.+-]+)/i.exec(text)?.[1] : undefined;
    if (scale) top.definitions.push(`.option scale=${scale}`);
    else if (word === '.global') {
      for (const name of wordsOf(text, place).slice(1)) globals.add(name.toLowerCase());
      top.definitions.push(text);
    } else if (['.param', '.func', '.model'].includes(word)) {
      if (word !== '.model') define(cell, text, place);
      cell.definitions.push(text);
      return text;
    } else if (word !== '.title') skipped.add(word.slice(0, 20));
    return undefined;
  }

  readStatements(file, {
    note: (text) => notes.push(text),
    statement(text, place) {
      if (++count > CIRCUIT_LIMITS.elements)
        throw faultAt(
          place,
          `there are more elements than the limit of ${formatCount(CIRCUIT_LIMITS.elements)}`,
        );
      const cell = open.at(-1)!;
      const line =
        text[0] === '.' ? command(cell, text, place) : (addElement(cell, text, place, remark), text);
      if (line === undefined) return;
      for (let k = 1; k < open.length; k++) {
        const lines = open[k].text;
        if (lines && mayBeCarried(line) && lines.push(line) > CIRCUIT_LIMITS.carried)
          open[k].text = undefined;
      }
      if (line === '.ends') open.pop();
    },
  });
  if (open.length > 1)
    throw faultAt(open.at(-1)!.place, `the subcircuit ${quote(open.at(-1)!.name)} has no .ends`);
  for (const { text, count } of remarks.values())
    notes.push(count > 1 ? `${text} There are ${formatCount(count - 1)} more such places.` : text);
  if (skipped.size > 0)
    notes.push(`Commands are neither run nor copied: ${[...skipped].slice(0, COMMANDS_SHOWN).join(', ')}.`);
  return { top, globals, notes };
}
