// Nastran's bulk data as entries with fields: in small, large or free format, with their continuations.
import type { Lines } from '../lines.ts';
import { parseNumber } from '../text/number.ts';

const SMALL = { width: 8, count: 8 };
const LARGE = { width: 16, count: 4 };

/** Nastran may leave out the exponent's letter, as in 1.5-3. */
export const nastranNumber = (lines: Lines, field: string): number =>
  parseNumber(field.trim()) ?? lines.number(field.trim().replace(/(?<=[\d.])(?=[+-]\d+$)/, 'E'));

function withoutTabs(line: string): string {
  const [first, ...others] = line.split('\t', 2 * SMALL.count);
  return others.reduce(
    (text, part) => text.padEnd(SMALL.width * (Math.floor(text.length / SMALL.width) + 1)) + part,
    first,
  );
}

/** A line's first field, and its data fields with the blank ones. The last field only marks a continuation. */
function split(line: string): [head: string, fields: string[]] {
  const free = line.includes(',') ? line.split(',').map((field) => field.trim()) : undefined;
  const text = line.includes('\t') ? withoutTabs(line) : line;
  const head = (free?.[0] ?? text.slice(0, SMALL.width).trim()).toUpperCase();
  const { width, count } = head.includes('*') ? LARGE : SMALL;
  // A free line may also run on for as long as it likes.
  if (free && free.length > count + 2) return [head, free.slice(1)];
  const fields: string[] = [];
  for (let k = 0; k < count; k++)
    fields.push(
      free ? (free[k + 1] ?? '') : text.slice(SMALL.width + k * width, SMALL.width + (k + 1) * width).trim(),
    );
  return [head, fields];
}

export interface Entry {
  /** In capitals, without the star of the large format. */
  readonly name: string;
  readonly fields: string[];
}

const isContinuation = (line: string): boolean => /^[+*,\t]|^ {8}|^ +[+*,]/.test(line);

/** The entries with these names. While one is handled, the current line is its last or a comment after that. */
export function* entriesOf(lines: Lines, names: ReadonlySet<string>): Generator<Entry> {
  let entry: Entry | undefined;
  for (let whole = lines.peek(); whole !== undefined; lines.next(), whole = lines.peek()) {
    const line = whole.includes('$') ? whole.slice(0, whole.indexOf('$')) : whole;
    if (line.trim() === '') continue;
    if (isContinuation(line)) {
      for (const field of entry ? split(line)[1] : []) entry!.fields.push(field);
      continue;
    }
    if (entry) yield entry;
    const [head, fields] = split(line);
    const name = head.replace(/\s*\*$/, '');
    if (name === 'ENDDATA') return;
    entry = names.has(name) ? { name, fields } : undefined;
  }
  if (entry) yield entry;
}
