// What Abaqus writes for *MATRIX OUTPUT: rows of "node, dof, node, dof, value", or of "row, column, value".
import { Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import {
  DIRECTIONS_PER_NODE,
  GREATEST_NODE,
  type LabelledMatrix,
  labelOf,
  Triples,
} from '../structures/labelled.ts';
import { quote } from '../text/number.ts';
import { scanNumbers } from '../text/scan.ts';

const LOAD_KEYWORD = /^\s*\*CLOAD/i;
const ENTRY =
  /^\s*(?:-?\d+[\s,]+\d+[\s,]+-?\d+[\s,]+\d+|\d+[\s,]+\d+)[\s,]+([-+\u2212]?[\d.][-+\u2212\d.eEdD]*)[\s,]*$/;
const FULL_PRECISION = /\.\d{9,}[eE][-+]\d\d/;
const USUAL_NAME = /\.mtx(\.gz)?$|(STIF|MASS|DMPV|DMPS)\d/i;

const splitFields = (line: string): string[] =>
  line
    .replace(/,$/, '')
    .trim()
    .split(/\s*,\s*|\s+/);

/** A table of three or five columns looks the same, so Abaqus's long exponent form or its file name must tell. */
export function isAbaqus(sample: readonly string[], fileName: string): boolean {
  if (sample.some((line) => LOAD_KEYWORD.test(line))) return true;
  const values = sample.filter((line) => /^\s*-?\d/.test(line)).map((line) => ENTRY.exec(line)?.[1]);
  if (USUAL_NAME.test(fileName)) return values[0] !== undefined;
  return values.length > 1 && values.every((value) => value && FULL_PRECISION.test(value));
}

export function labelAt(lines: Lines, fields: readonly string[], position: 0 | 1, byNode: boolean): number {
  if (!byNode) return lines.integer(fields[position], 'the equation number', 1, GREATEST_NODE);
  // Abaqus gives its internal nodes negative numbers.
  const node = lines.integer(fields[2 * position], 'the node', -GREATEST_NODE, GREATEST_NODE);
  return labelOf(
    node,
    lines.integer(fields[2 * position + 1], 'the degree of freedom', 1, DIRECTIONS_PER_NODE - 1),
  );
}

/** The label that `labelAt` would give, or NaN where it would refuse. */
function scannedLabel(found: Float64Array, position: 0 | 1, byNode: boolean): number {
  const isWhole = (value: number, least: number, most: number): boolean =>
    Number.isInteger(value) && value >= least && value <= most;
  if (!byNode) return isWhole(found[position], 1, GREATEST_NODE) ? found[position] : NaN;
  const node = found[2 * position];
  const direction = found[2 * position + 1];
  return isWhole(node, -GREATEST_NODE, GREATEST_NODE) && isWhole(direction, 1, DIRECTIONS_PER_NODE - 1)
    ? labelOf(node, direction)
    : NaN;
}

/** Abaqus may say in a comment what it has written. */
const OPERATOR = /^\*\* Assembled operator (Stiffness|Mass|Viscous Damping)\b/i;

export function readAbaqus(source: ByteSource, name: string): LabelledMatrix {
  const lines = new Lines(source);
  const [triples, found] = [new Triples(), new Float64Array(5)];
  let meaning: LabelledMatrix['meaning'];
  let [width, loadCases, imaginary, firstLine] = [0, 0, false, ''];
  for (let line = lines.nextContent(); line !== undefined; line = lines.nextContent()) {
    if (loadCases === 0 && width > 0 && scanNumbers(line, found) === width) {
      const row = scannedLabel(found, 0, width === 5);
      const column = scannedLabel(found, 1, width === 5);
      if (!Number.isNaN(row + column)) {
        triples.push(row, column, found[width - 1]);
        continue;
      }
    }
    meaning ??= OPERATOR.exec(line)?.[1].toLowerCase().replace('viscous ', '') as typeof meaning;
    if (LOAD_KEYWORD.test(line)) {
      if (loadCases === 0 && width > 0)
        throw lines.error('a load follows a matrix: save each in a file of its own');
      imaginary = /IMAG/i.test(line);
      if (!imaginary || loadCases === 0) loadCases++;
    }
    // Keywords and comments stand anywhere, and a title before the first entry.
    if ('*%#'.includes(line[0]) || (width === 0 && !/^[-\d]/.test(line))) continue;
    const fields = splitFields(line);
    const widths = width > 0 ? [width] : loadCases > 0 ? [2, 3] : [3, 5];
    if (!widths.includes(fields.length))
      throw lines.error(`expected ${widths.join(' or ')} numbers, not ${quote(line)}`);
    [width, firstLine] = [fields.length, firstLine || line];
    const byNode = width === (loadCases > 0 ? 3 : 5);
    const value = lines.number(fields[width - 1]);
    if (imaginary && value !== 0) throw lines.error('the load is complex, and models must be real');
    triples.push(
      labelAt(lines, fields, 0, byNode),
      loadCases > 0 ? loadCases - 1 : labelAt(lines, fields, 1, byNode),
      value,
    );
  }
  if (triples.length === 0) throw lines.error('the file holds no entries');
  if (loadCases === 0 && new RegExp(`^\\d+\\s+\\d+\\s+${triples.length / 3 - 1}$`).test(firstLine)) {
    lines.lineNumber = 1;
    throw lines.error(
      'this looks like Matrix Market without its header, "%%MatrixMarket matrix coordinate real general"',
    );
  }
  const byNode = width === (loadCases > 0 ? 3 : 5);
  const part = { name, fileName: source.name, program: 'Abaqus', byNode, triples: triples.all() } as const;
  return loadCases > 0 ? { ...part, loadCases, meaning: 'load' } : { ...part, meaning };
}
