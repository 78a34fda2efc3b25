// Duff, Grimes and Lewis, "Users' Guide for the Harwell-Boeing Sparse Matrix Collection" (1992).
import { formatCount } from '../../counts.ts';
import { isZero } from '../../linalg/matrix.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import { complexItem, RIGHT_HAND_SIDE } from '../items.ts';
import { checkSize } from '../limits.ts';
import { fieldsOf, Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import { parseNumber, quote } from '../text/number.ts';
import type { Item, Variable } from '../types.ts';
import { Entries, type Mirror } from './entries.ts';

const TYPE_LINE = /^\s*([RIPC])([SHZUR])([AE])\s+(\d+)\s+(\d+)\s+(\d+)/i;

const ANSYS_TITLE = /^\s*(Stiffness|Mass|Damping) matrix from (?:ANSYS|MAPDL)/i;

/** Such as (16I5), (1P,4D20.12), (1P3E25.17) and (3(1P,E24.16)), without blanks. */
const FORMAT =
  /^\((?:([+-]?\d+)P,?)?(?:(\d+)\()?(?:([+-]?\d+)P,?)?(\d*)(I|E[SN]?|D|F|G)(\d+)(?:\.\d+(?:E\d+)?)?\){1,2}$/i;

interface FortranFormat {
  readonly perLine: number;
  readonly width: number;
  /** The power of ten by which the F descriptor multiplies what it writes. */
  readonly scale: number;
}

export const isHarwellBoeing = (sample: readonly string[]): boolean =>
  sample
    .filter((line) => line.trim())
    .slice(0, 8)
    .some((line, k, lines) => TYPE_LINE.test(line) && /^\s*\(/.test(lines[k + 1] ?? ''));

function parseFormat(lines: Lines, text: string = ''): FortranFormat {
  const match = FORMAT.exec(text);
  const [, outerScale, groups, innerScale, repeat, letter = '', width] = match ?? [];
  const perLine = Number(groups ?? 1) * Number(repeat || 1);
  if (!(perLine * Number(width) > 0))
    throw lines.error(`${quote(text)} is not a Fortran format such as (16I5) or (3E24.16)`);
  const scale = letter.toUpperCase() === 'F' ? Number(innerScale ?? outerScale ?? 0) : 0;
  return { perLine, width: Number(width), scale };
}

/** Fortran drops the letter before a three-digit exponent. */
const withExponentLetter = (field: string): string => field.replace(/(?<=[\d.])(?=[+-]\d{3}$)/, 'E');

/** Fields may touch, and only their width parts them. But some writers pad less than they declare, and leave blanks. */
function splitLine(line: string, count: number, { width }: FortranFormat): string[] {
  const spaced = fieldsOf(line).map(withExponentLetter);
  const fitting = spaced.every((field) => field.length <= width && parseNumber(field) !== undefined);
  if (fitting) return spaced;
  const { length } = line.trimEnd();
  const fixed = Array.from({ length: Math.ceil(length / width) }, (_, k) =>
    line.slice(k * width, (k + 1) * width).trim(),
  );
  return spaced.length === count && fixed.length !== count ? spaced : fixed.map(withExponentLetter);
}

function readBlock(
  lines: Lines,
  format: FortranFormat,
  count: number,
  what: string,
  take: (field: string, k: number) => void,
): void {
  for (let k = 0; k < count;) {
    const line = lines.next();
    if (line === undefined)
      throw lines.error(`the file ends after ${formatCount(k)} of its ${formatCount(count)} ${what}`);
    if (line.trim() === '') continue;
    const expected = Math.min(format.perLine, count - k);
    const fields = splitLine(line, expected, format);
    if (fields.length > count - k)
      throw lines.error(`expected ${expected} ${what}, ${format.width} characters each`);
    for (const field of fields) take(field, k++);
  }
}

function readValues(lines: Lines, format: FortranFormat, count: number, what: string): Float64Array {
  lines.checkPromise(count, 1);
  const values = new Float64Array(count);
  readBlock(lines, format, count, what, (field, k) => (values[k] = lines.number(field) / 10 ** format.scale));
  return values;
}

interface Header {
  readonly field: string;
  readonly mirror: Mirror;
  readonly rows: number;
  readonly cols: number;
  readonly count: number;
  /** Of pointers, rows, values and right-hand sides. */
  readonly formats: readonly FortranFormat[];
  readonly rightHandSides: number;
}

function readHeader(lines: Lines): Header {
  let [counts, line] = ['', lines.nextContent()];
  while (line !== undefined && !(TYPE_LINE.test(line) && /^[\d\s]+$/.test(counts)))
    [counts, line] = [line, lines.nextContent()];
  if (line === undefined)
    throw lines.error('the header lacks its line of counts, or the line with the type and size');
  const [field, symmetry, storage, ...sizes] = TYPE_LINE.exec(line.toUpperCase())!.slice(1);
  const [rows, cols, count] = sizes.map(Number);
  const mirror = symmetry === 'Z' ? -1 : 'SH'.includes(symmetry) ? 1 : 0;
  if (storage === 'E') throw lines.error('the matrix is given by elements: export the assembled matrix');
  if (mirror !== 0 && rows !== cols)
    throw lines.error(`a ${rows} × ${cols} matrix cannot be symmetric or skew`);
  checkSize(lines.source.name, rows, cols, count);
  lines.checkPromise(count + cols, 1);
  const texts = (lines.nextContent() ?? '').replace(/\s/g, '').split(/(?<=\))(?=\()/);
  const hasRightHandSide = Number(fieldsOf(counts)[4]) > 0;
  const used = field === 'P' ? [texts[0], texts[1]] : [texts[0], texts[1], texts[2]];
  const formats = (hasRightHandSide ? [...used, texts.at(-1)] : used).map((text) => parseFormat(lines, text));
  return {
    field,
    mirror,
    rows,
    cols,
    count,
    formats,
    rightHandSides: hasRightHandSide ? countRightHandSides(lines) : 0,
  };
}

function countRightHandSides(lines: Lines): number {
  const match = /^([FM])[A-Z\s]*(\d+)/i.exec(lines.nextContent() ?? '');
  if (!match) throw lines.error('expected the type and the number of right-hand sides');
  if (match[1].toUpperCase() === 'M')
    throw lines.error('the right-hand sides are sparse: export them in full, or leave them out');
  return Number(match[2]);
}

function readMatrix(lines: Lines, { field, mirror, rows, cols, count, formats }: Header): SparseMatrix {
  const [colStart, rowIndex] = [new Int32Array(cols + 1), new Int32Array(count)];
  readBlock(lines, formats[0], cols + 1, 'column pointers', (text, j) => {
    const least = j === cols ? count + 1 : (colStart[j - 1] ?? 0) + 1;
    colStart[j] = lines.integer(text, `the pointer to column ${j + 1}`, least, j === 0 ? 1 : count + 1) - 1;
  });
  readBlock(
    lines,
    formats[1],
    count,
    'row indices',
    (text, k) => (rowIndex[k] = lines.integer(text, 'the row', 1, rows) - 1),
  );
  const values = field === 'P' ? undefined : readValues(lines, formats[2], count, 'values');
  const entries = new Entries(count);
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) entries.put(rowIndex[k], j, values?.[k] ?? 1);
  }
  return entries.matrix(lines.source.name, rows, cols, mirror);
}

function readRightHandSides(
  lines: Lines,
  name: string,
  { rows, rightHandSides: cols, formats }: Header,
): Variable[] {
  if (cols === 0) return [];
  checkSize(`The right-hand side in ${lines.source.name}`, rows, cols);
  const matrix = {
    rows,
    cols,
    data: readValues(lines, formats.at(-1)!, rows * cols, 'right-hand side values'),
  };
  return isZero(matrix) ? [] : [{ name: `${name}${RIGHT_HAND_SIDE}`, matrix }];
}

/** The matrix, and its right-hand sides unless they are zero. */
export function readHarwellBoeing(source: ByteSource, name: string): Item[] {
  const lines = new Lines(source);
  const meaning = ANSYS_TITLE.exec(lines.peek() ?? '')?.[1].toLowerCase() as Variable['meaning'];
  const header = readHeader(lines);
  if (header.field === 'C') return [complexItem(name)];
  return [
    { name, matrix: readMatrix(lines, header), ...(meaning && { meaning }) },
    ...readRightHandSides(lines, name, header),
  ];
}
