// Names that a simulator reads as names, whatever the user's text was.
import { isGroundName } from '../../models/circuit/netlist.ts';
import { oneLine } from './text.ts';

/** Quoted, since a backslash at the end of a comment would swallow the next line. */
export const quoted = (text: string): string => JSON.stringify(oneLine(text));

const LONGEST_NAME = 40;

export function subcircuitName(title: string): string {
  const word = title
    .replace(/[^A-Za-z\d]+/g, '_')
    .slice(0, LONGEST_NAME)
    .replace(/^_|_$/g, '');
  return /^[A-Za-z]/.test(word) ? word : `model${word && '_'}${word}`;
}

/** What would end a name, or start a comment, an expression or a list of parameters. */
const SYNTAX = /[\s\p{Cc}\p{Cs}=(),;{}'"]|^[$*+]|\/(?=\/)|\\$|(?<=params):/giu;

export const asWord = (name: string): string => name.replace(SYNTAX, '_') || '_';

/** One word for each node, none of them ground, and no two alike but for their case. */
export function nodeWords(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name, k) => {
    let word = asWord(name);
    while (taken.has(word.toLowerCase()) || isGroundName(word)) word += `_${k + 1}`;
    taken.add(word.toLowerCase());
    return word;
  });
}

/** A start for new names which, followed by a digit or an underscore, occurs nowhere in these texts. */
export function freeStem(wanted: string, texts: readonly string[]): string {
  const all = texts.join(' ').toLowerCase();
  let stem = wanted;
  for (let k = 0; new RegExp(`${stem}[\\d_]`, 'i').test(all); k++) stem = `${wanted}${k}z`;
  return stem;
}

const LINE_WIDTH = 110;

/** A statement, continued over as many lines as it needs. */
export function* continued(words: readonly string[]): Generator<string> {
  let line = words[0];
  for (const word of words.slice(1)) {
    if (line.length > LINE_WIDTH) {
      yield line;
      line = '+';
    }
    line += ` ${word}`;
  }
  yield line;
}
