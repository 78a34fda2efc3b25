// Telling what separates the cells of a table, from its first lines.

/** A space stands for any run of blanks. */
export type Separator = ',' | ';' | '\t' | '|' | ' ';

export interface Dialect {
  /** Absent if no line has more than one cell. */
  readonly separator?: Separator;
  /** A line such as 1,5, when every line may as well be one number with a decimal comma. */
  readonly doubtful?: string;
}

const DECLARED = /^"?sep=([,;\t|])/i;

/** Digits with nothing but what numbers and separators are made of, perhaps after a label. */
const NUMERIC = /^[\d\s.,;|"+\-\u2010-\u2013\u2212eEdD\uff01-\uff5e]*$/;

const ONE_NUMBER = /^[+\-\u2212]?\d+(,\d+)?([eE][+-]?\d+)?$/;

const unquoted = (line: string): string => line.replace(/"[^"]*"/g, '0.0');

/** The lines that hold the numbers, so that a title's punctuation does not count. */
function dataLines(lines: readonly string[]): string[] {
  const withDigits = lines.filter((line) => /[\d\uff10-\uff19]/.test(line) && !/^\s*[#%]/.test(line));
  const numeric = withDigits.filter((line) => NUMERIC.test(line));
  return (numeric.length > 0 ? numeric : withDigits.slice(-1)).map(unquoted);
}

export function detectDialect(lines: readonly string[]): Dialect {
  const declared = DECLARED.exec(lines[0] ?? '');
  if (declared) return { separator: declared[1] as Separator };
  const data = dataLines(lines);
  const has = (pattern: RegExp): boolean => data.some((line) => pattern.test(line));
  if (has(/;/)) return { separator: ';' };
  if (data.some((line) => line.trim().includes('\t')) && !has(/,\t/))
    return { separator: has(/\d +[-\d]/) ? ' ' : '\t' };
  if (has(/\|/)) return { separator: '|' };
  // Blanks between two digits part cells, so any comma there is a decimal mark.
  if (has(/[\d.] +[-+\u2212.\d]/)) return { separator: ' ' };
  if (!has(/,/)) return has(/\S\s+\S/) && !has(/\d[\u00a0\u2009\u202f]\d{3}(?!\d)/) ? { separator: ' ' } : {};
  const cells = data.map((line) => line.trim().replace(/[\u00a0\u2009\u202f](?=\d{3})/g, ''));
  if (!cells.every((cell) => ONE_NUMBER.test(cell))) return { separator: ',' };
  // Nobody writes the whole number 05.
  if (has(/,0\d/)) return { separator: ';' };
  return { separator: ',', doubtful: cells.find((cell) => cell.includes(',')) };
}
