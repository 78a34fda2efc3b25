// From the lines of a file and of those that it includes to statements: no comments, continuations or control blocks.
import { formatCount } from '../../../counts.ts';
import { InputError } from '../../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { Lines } from '../../lines.ts';
import type { ByteSource } from '../../source.ts';
import { quote } from '../../text/number.ts';
import { CIRCUIT_LIMITS } from '../limits.ts';

export interface SpiceFile {
  readonly source: ByteSource;
  /** The same for one file, by whatever name it is reached. */
  readonly id: string;
  /** The file that this one names. Throws an `InputError` with a clause that says why it is not read. */
  include(path: string): SpiceFile;
}

export interface Place {
  readonly file: string;
  readonly line: number;
}

export const faultAt = ({ file, line }: Place, fault: string): InputError =>
  new InputError(`${file}, line ${line}: ${fault}.`);

export interface Listener {
  statement(text: string, place: Place): void;
  note(text: string): void;
}

const TRAILING_COMMENT = /;|\/\/|[\s,]\$|^\$/;
const CONTROL_CHARACTER = /[\p{Cc}\p{Zl}\p{Zp}]/u;

function bare(line: string): string {
  const end = line.search(TRAILING_COMMENT);
  const text = end < 0 ? line : line.slice(0, end);
  return (
    CONTROL_CHARACTER.test(text) ? text.replace(new RegExp(CONTROL_CHARACTER, 'gu'), ' ') : text
  ).trim();
}

/** A library starts with no title, and nobody gives a deck one of these. */
const NO_TITLE = /^\s*\.(subckt|param|model|inc|include|lib|global)\s/i;
const LIKE_AN_ELEMENT = /^[rclkvix]\S*\s+\S+\s+\S+\s+[-\d.{']\S*\s*$/i;

/** `visit` ends the reading by returning false. */
function forEachStatement(lines: Lines, visit: (text: string, place: Place) => boolean): void {
  const file = lines.source.name;
  let [text, start, inControl] = ['', 0, false];
  for (let raw = lines.next(); raw !== undefined; raw = lines.next()) {
    const line = bare(raw);
    if (inControl) inControl = !/^\.endc\b/i.test(line);
    else if (line === '' || line[0] === '*' || line[0] === '#') continue;
    else if (line[0] === '+') {
      if (text === '') throw lines.error('this line continues nothing');
      text += ` ${line.slice(1).trimStart()}`;
      if (text.length > LIMITS.lineLength) throw lines.error('the statement is too long');
    } else {
      if (text !== '' && !visit(text, { file, line: start })) return;
      text = line;
      start = lines.lineNumber;
      inControl = line[0] === '.' && /^\.control/i.test(line);
    }
  }
  if (text !== '') visit(text, { file, line: start });
}

const argumentsOf = (text: string): string[] =>
  Array.from(text.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g), (found) => found[1] ?? found[2] ?? found[3]).slice(
    1,
  );

export function readStatements(main: SpiceFile, listener: Listener): void {
  const [open, seen]: [string[], Set<string>] = [[], new Set()];
  let [included, repeatedBytes] = [0, 0];

  function include(from: SpiceFile, place: Place, path: string | undefined, section?: string): void {
    const refuse = (why: string): never => {
      throw faultAt(place, `${quote(path ?? '')} is not included: ${why}`);
    };
    if (!path) throw faultAt(place, 'the name of the file to include is missing');
    let file: SpiceFile;
    try {
      file = from.include(path);
    } catch (error) {
      if (error instanceof InputError) refuse(error.message.replace(/\.$/, ''));
      throw error;
    }
    const { includes, includeDepth, repeatedBytes: most } = CIRCUIT_LIMITS;
    if (open.includes(`${file.id}\n${section}`)) refuse('the files include each other in a cycle');
    if (open.length > includeDepth) refuse(`includes are nested deeper than the limit of ${includeDepth}`);
    if (++included > includes) refuse(`there are more includes than the limit of ${formatCount(includes)}`);
    if (seen.has(file.id) && (repeatedBytes += file.source.size) > most)
      refuse(`files are included again and again, past the limit of ${most / 2 ** 20} MiB`);
    if (!read(file, new Lines(file.source), section)) refuse(`it has no section ${quote(section!)}`);
  }

  /** Only `section` of a library, if one is named. Says whether that was there. */
  function read(file: SpiceFile, lines: Lines, section?: string): boolean {
    open.push(`${file.id}\n${section}`);
    seen.add(file.id);
    let within: string | undefined;
    let [found, hasEnded] = [section === undefined, false];
    forEachStatement(lines, (text, place) => {
      if (hasEnded) {
        listener.note(`What follows .end in ${place.file}, from line ${place.line} on, was not read.`);
        return false;
      }
      const command = text[0] === '.' ? text.split(' ', 1)[0].toLowerCase() : '';
      const [first, second] = /^\.(lib|inc)/.test(command) ? argumentsOf(text) : [];
      const opensSection = command === '.lib' && second === undefined && /^[^./\\]+$/.test(first ?? '');
      if (opensSection) found ||= (within = first.toLowerCase()) === section;
      if (opensSection) within = first.toLowerCase();
      else if (command === '.endl') within = undefined;
      else if (within !== section) return true;
      else if (command === '.end') hasEnded = open.length === 1;
      else if (command === '.lib') include(file, place, first, second?.toLowerCase());
      else if (command.startsWith('.inc')) include(file, place, first);
      else listener.statement(text, place);
      return true;
    });
    open.pop();
    return found;
  }

  const lines = new Lines(main.source);
  const title = NO_TITLE.test(lines.peek() ?? '') ? '' : (lines.next() ?? '');
  if (LIKE_AN_ELEMENT.test(title))
    listener.note(
      `Line 1 of ${main.source.name} looks like an element, but SPICE takes it for the title, and so does Ritz.`,
    );
  read(main, lines);
}

const CLOSERS: Readonly<Partial<Record<string, string>>> = { '{': '}', "'": "'", '"': '"' };

/** The words of a statement. An expression in braces or quotes stays in one, and so does `name = value`. */
export function wordsOf(text: string, place: Place): string[] {
  if (!/[{'"(,=]| {2}|[^ -~]/.test(text)) return text.split(' ');
  const words: string[] = [];
  let [word, brackets] = ['', 0];
  for (let at = 0; at < text.length; at++) {
    const [character, closer] = [text[at], CLOSERS[text[at]]];
    if (closer) {
      let end = at + 1;
      for (let depth = 1; end < text.length; end++) {
        if (text[end] === closer && --depth === 0) break;
        if (text[end] === character) depth++;
      }
      if (end === text.length) throw faultAt(place, `a ${character} is not closed`);
      word += text.slice(at, end + 1);
      at = end;
    } else if (brackets === 0 && /[\s,()]/.test(character) && !(character === '(' && word.includes('='))) {
      if (word.endsWith('=') || word === '') continue;
      words.push(word);
      word = '';
    } else {
      if (character === '=' && word === '') word = words.pop() ?? '';
      if (character === '(' || character === ')') brackets += character === '(' ? 1 : -1;
      word += character;
    }
  }
  return word === '' ? words : [...words, word];
}

/** The pairs name=value of a line in which a value may have spaces. Names are in lower case. */
export function assignmentsOf(words: readonly string[], place: Place): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  for (const word of words) {
    const [, name, value] = /^(?:params:)?([a-z_][\w.]*)=(?!=)(.*)$/is.exec(word) ?? [];
    if (name !== undefined) pairs.push([name.toLowerCase(), value]);
    else if (/^params?:$/i.test(word)) continue;
    else if (pairs.length > 0) pairs.at(-1)![1] += ` ${word}`;
    else throw faultAt(place, `${quote(word)} is not of the form name=value`);
  }
  return pairs;
}
