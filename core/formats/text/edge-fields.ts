// The fields of a line of an edge list, whether it was typed or a spreadsheet saved it.
import { splitCells } from './table.ts';

/** Such as #DIV/0! and #N/A, in any language, or the ### of a narrow column. */
const SHEET_ERROR = /^#([\p{Lu}¡¿/\d_]+[!?]|N\/?[AVD]\b|##+\s*$)/u;

/** A sign that follows a number, as in 50%, or that starts an error in a cell, starts no comment. */
function withoutComment(line: string): string {
  for (const { 0: sign, index } of line.matchAll(/[#%]/g)) {
    const isData =
      sign === '%' ? /^\d%\s*("|[,;]|$)/.test(line.slice(index - 1)) : SHEET_ERROR.test(line.slice(index));
    if (!isData || index === 0) return line.slice(0, index);
  }
  return line;
}

export interface Fields {
  readonly fields: readonly string[];
  /** The empty cells before the first field. */
  readonly margin: number;
  /** Whether an empty cell lies between two fields, and whether one follows the last. */
  readonly hasGap: boolean;
  readonly endsEmpty: boolean;
  /** Whether a comma in a field is surely a decimal mark, and no separator of thousands. */
  readonly hasDecimalCommas: boolean;
}

export function edgeFields(line: string): Fields {
  const text = /^\s*("?sep=|```)/i.test(line) ? '' : withoutComment(line);
  const isSpaced = /\d\t+[^\t]/.test(text) || /^\s*\d+ +\d+ +\d+,\d+\s*$/.test(text);
  const separator = text.includes(';') ? ';' : /,\s/.test(text) || !isSpaced ? ',' : undefined;
  const cells = !separator
    ? [text]
    : (text.includes('"') && splitCells(text, separator)) || text.split(separator);
  const words = cells.map((cell) => cell.match(/[^\s"]+/g) ?? []);
  const [first, last] = [
    words.findIndex(({ length }) => length > 0),
    words.findLastIndex(({ length }) => length > 0),
  ];
  return {
    fields: words.flat(),
    margin: first,
    hasGap: words.slice(first, last).some(({ length }) => length === 0),
    endsEmpty: last < cells.length - 1 || line.endsWith('\t'),
    hasDecimalCommas: separator === ';',
  };
}
