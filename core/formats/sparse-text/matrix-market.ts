// Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats: Initial Design" (1996).
import { formatCount } from '../../counts.ts';
import { zeros } from '../../linalg/matrix.ts';
import type { Matrix, SparseMatrix } from '../../linalg/types.ts';
import { complexItem } from '../items.ts';
import { checkSize } from '../limits.ts';
import { fieldsOf, Lines } from '../lines.ts';
import type { ByteSource } from '../source.ts';
import { quote } from '../text/number.ts';
import type { Item } from '../types.ts';
import { Entries, type Mirror } from './entries.ts';

const BANNER = /^\s*%+\s*matrix ?market\s+(?=matrix|vector)/i;
const COMMENT = '%#';
const LAYOUTS = ['coordinate', 'array'];
const FIELDS = ['real', 'double', 'integer', 'unsigned-integer', 'pattern', 'complex'];
const MIRRORS = new Map<string, Mirror>([
  ['general', 0],
  ['symmetric', 1],
  ['hermitian', 1],
  ['skew-symmetric', -1],
]);

export const isMatrixMarket = (sample: readonly string[]): boolean =>
  sample.some((line) => BANNER.test(line));

function readBanner(lines: Lines): { layout: string; field: string; mirror: Mirror } {
  let line = lines.next();
  while (line !== undefined && !BANNER.test(line)) line = lines.next();
  const [, layout = '', field = '', symmetry = ''] = fieldsOf((line ?? '').replace(BANNER, '').toLowerCase());
  const expected: [string, string[]][] = [
    [layout, LAYOUTS],
    [field, FIELDS],
    [symmetry, [...MIRRORS.keys()]],
  ];
  for (const [word, known] of expected) {
    if (!known.includes(word))
      throw lines.error(`the header has ${quote(word)} where one of ${known.join(', ')} belongs`);
  }
  return { layout, field, mirror: MIRRORS.get(symmetry)! };
}

export function readMatrixMarket(source: ByteSource, name: string): Item {
  const lines = new Lines(source);
  const { layout, field, mirror } = readBanner(lines);
  if (field === 'complex') return complexItem(name);
  const sizes = fieldsOf(lines.nextContent(COMMENT) ?? '');
  if (sizes.length !== (layout === 'array' ? 2 : 3)) {
    throw lines.error(
      `expected the numbers of rows${layout === 'array' ? ' and columns' : ', columns and entries'}`,
    );
  }
  const [rows, cols, count] = sizes.map((size) => lines.integer(size, 'a size'));
  checkSize(source.name, rows, cols, count);
  if (mirror !== 0 && rows !== cols)
    throw lines.error(`a ${rows} × ${cols} matrix cannot be symmetric or skew`);
  const matrix =
    layout === 'array'
      ? readArray(lines, rows, cols, mirror)
      : readCoordinates(lines, { rows, cols, count }, field === 'pattern', mirror);
  if (lines.nextContent(COMMENT) !== undefined) throw tooMany(lines);
  return { name, matrix };
}

const tooMany = (lines: Lines): Error => lines.error('there are more entries than the header promises');

function nextFields(lines: Lines, found: number, promised: number): string[] {
  const line = lines.nextContent(COMMENT);
  if (line !== undefined) return fieldsOf(line);
  throw lines.error(
    `the file ends after ${formatCount(found)} of the ${formatCount(promised)} entries that its header promises`,
  );
}

function readCoordinates(
  lines: Lines,
  { rows, cols, count }: { rows: number; cols: number; count: number },
  isPattern: boolean,
  mirror: Mirror,
): SparseMatrix {
  lines.checkPromise(count, '1 1\n'.length);
  const entries = new Entries(count);
  for (let k = 0; k < count; k++) {
    const fields = nextFields(lines, k, count);
    if (fields.length !== (isPattern ? 2 : 3)) {
      throw lines.error(
        `expected a row${isPattern ? ' and a column' : ', a column and a value'}, not ${quote(fields.join(' '))}`,
      );
    }
    const i = lines.integer(fields[0], 'the row', 1, rows) - 1;
    const j = lines.integer(fields[1], 'the column', 1, cols) - 1;
    const value = isPattern ? 1 : lines.number(fields[2]);
    if (mirror === -1 && i === j && value !== 0)
      throw lines.error('the diagonal of a skew matrix must be zero');
    entries.put(i, j, value);
  }
  return entries.matrix(lines.source.name, rows, cols, mirror);
}

/** Column by column: the lower triangle only if symmetric, and without the diagonal if skew. */
function readArray(lines: Lines, rows: number, cols: number, mirror: Mirror): Matrix {
  const count = mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2;
  lines.checkPromise(count, '1\n'.length);
  const M = zeros(rows, cols);
  let [pending, found] = [[] as string[], 0];
  for (let j = 0; j < cols; j++) {
    for (let i = mirror === 0 ? 0 : mirror === 1 ? j : j + 1; i < rows; i++, found++) {
      if (pending.length === 0) pending = nextFields(lines, found, count).reverse();
      const value = lines.number(pending.pop()!);
      if (mirror !== 0) M.data[j + i * rows] = mirror * value;
      M.data[i + j * rows] = value;
    }
  }
  if (pending.length > 0) throw tooMany(lines);
  return M;
}
