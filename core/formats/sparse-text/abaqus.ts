// What Abaqus writes for *MATRIX OUTPUT: rows of "node, dof, node, dof, value", or of "row, column, value".
import { Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import { quote } from '../text/number.ts';

/** A matrix or a load whose rows are known only by label, until the whole set has been read. */
export interface LabelledMatrix {
  readonly name: string;
  readonly fileName: string;
  /** Whether labels are nodes with their degrees of freedom, or else equation numbers. */
  readonly byNode: boolean;
  /** For a load, the number of load cases, which its column labels count from 0. */
  readonly loadCases?: number;
  /** The row's label, the column's label and the value of each entry in turn. */
  readonly triples: Float64Array;
}

/** Labels sort by node, and then by degree of freedom. */
const DOFS_PER_NODE = 1024;
const GREATEST_NODE = 2 ** 31;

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

class Triples {
  private data: Float64Array = new Float64Array(3 * 64);
  length: number = 0;

  push(row: number, column: number, value: number): void {
    if (this.length === this.data.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length++] = row;
    this.data[this.length++] = column;
    this.data[this.length++] = value;
  }

  all(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}

function labelAt(lines: Lines, fields: readonly string[], position: 0 | 1, byNode: boolean): number {
  if (!byNode) return lines.integer(fields[position], 'the equation number', 1, GREATEST_NODE);
  // Abaqus gives its internal nodes negative numbers.
  const node = lines.integer(fields[2 * position], 'the node', -GREATEST_NODE, GREATEST_NODE);
  return (
    node * DOFS_PER_NODE +
    lines.integer(fields[2 * position + 1], 'the degree of freedom', 1, DOFS_PER_NODE - 1)
  );
}

export function readAbaqus(source: ByteSource, name: string): LabelledMatrix {
  const lines = new Lines(source);
  const triples = new Triples();
  let [width, loadCases, imaginary, firstLine] = [0, 0, false, ''];
  for (let line = lines.nextContent(); line !== undefined; line = lines.nextContent()) {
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
  return { name, fileName: source.name, byNode, triples: triples.all(), ...(loadCases > 0 && { loadCases }) };
}
