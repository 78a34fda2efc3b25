// The sheets of a workbook: each is one matrix, or holds blocks of numbers that have their names beside them.
import { InputError } from '../errors.ts';
import { range } from '../linalg/spacing.ts';
import { checkVariableCount } from './limits.ts';
import { isRoleWord } from './names.ts';
import { CellError } from './text/cell-error.ts';
import { Grid } from './text/grid.ts';
import { isData, parseTables } from './text/table.ts';
import type { Contents, Item } from './types.ts';

export interface Sheet {
  readonly name: string;
  /** Each cell as text, which is empty for an empty cell. */
  readonly rows: readonly (readonly string[])[];
}

/** Its last row and column are within it. */
interface Block {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly name?: string;
}

const columnName = (j: number): string =>
  (j < 26 ? '' : columnName(Math.floor(j / 26) - 1)) + String.fromCharCode(65 + (j % 26));

const address = (i: number, j: number): string => `${columnName(j)}${i + 1}`;

const between = (first: number, last: number): number[] => range(last - first + 1).map((k) => first + k);

/** The name in a label such as "A", "Matrix B", "Ts (s)" or "plant_C =". */
function nameIn(label: string): string | undefined {
  const words = label.replace(/\(.*\)|\bmatrix\b|[[\]:=]/gi, ' ').trim();
  return /^[A-Za-z][\w.]*$/.test(words) && (isRoleWord(words) || label.endsWith('=')) ? words : undefined;
}

/** The rectangles around numbers that touch. An empty cell inside one is then a fault, and not an end. */
function rectangles({ rows }: Sheet): Block[] {
  const open = rows.map((row) => row.map(isData));
  const found: Block[] = [];
  open.forEach((row, i) =>
    row.forEach((isOpen, j) => {
      if (!isOpen) return;
      const block = { top: i, left: j, bottom: i, right: j };
      const waiting = [[i, j]];
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        const [y, x] = next;
        if (!open[y]?.[x]) continue;
        open[y][x] = false;
        Object.assign(block, {
          left: Math.min(block.left, x),
          right: Math.max(block.right, x),
          bottom: Math.max(block.bottom, y),
        });
        waiting.push([y - 1, x], [y + 1, x], [y, x - 1], [y, x + 1]);
      }
      checkVariableCount('A sheet', found.push(block), 'blocks of numbers');
    }),
  );
  return found;
}

/** A name stands above its block, perhaps over a row of headers, or to its left. There it may start each of several. */
function named({ rows }: Sheet, block: Block): Block[] {
  const { top, left, bottom, right } = block;
  const cell = (i: number, j: number): string => rows[i]?.[j] ?? '';
  const aloneIn = (i: number): string | undefined => {
    const texts = between(left - 1, right)
      .map((j) => cell(i, j))
      .filter((text) => text && text !== '=');
    return texts.length === 1 ? nameIn(texts[0]) : undefined;
  };
  const above = aloneIn(top - 1) ?? nameIn(cell(top - 1, left - 1));
  const beside = between(top, bottom).flatMap((i) => {
    const label = cell(i, left - 1) === '=' ? `${cell(i, left - 2)}=` : cell(i, left - 1);
    return label ? [{ top: i, name: nameIn(label) }] : [];
  });
  const hasHeaders = between(left, right).every((j) => cell(top - 1, j));
  const name = above ?? (hasHeaders ? aloneIn(top - 2) : undefined);
  if (name !== undefined || beside.length === 0) return [{ ...block, name }];
  if (beside.length === 1 || beside[0].top > top)
    return [{ ...block, name: beside.length === 1 ? beside[0].name : undefined }];
  return beside.map((part, k) => {
    const last = (beside[k + 1]?.top ?? bottom + 1) - 1;
    const widest = between(left, right).findLast((j) => between(part.top, last).some((i) => cell(i, j)))!;
    return { ...block, ...part, bottom: last, right: widest };
  });
}

/** A fault in a cell stands in the way only of a model that needs the matrix. */
function orFault(name: string, place: (error: CellError) => string, read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    return [{ name, reason: `${place(error)}: ${error.fault}.` }];
  }
}

function blockItems({ rows }: Sheet, where: string, { top, left, bottom, right, name }: Block): Item[] {
  const place = ({ line, column }: CellError): string =>
    `${where}, cell ${address(line - 1, left + column - 1)}`;
  return orFault(name!, place, () => {
    const grid = new Grid();
    for (const i of between(top, bottom))
      grid.add(
        between(left, right).map((j) => rows[i][j] ?? ''),
        i + 1,
      );
    return [{ name: name!, matrix: grid.matrix() }];
  });
}

/** As a CSV file is read, with its titles, headers and row labels. */
function tableItems({ rows }: Sheet, where: string, name: string, notes: string[]): Item[] {
  const lines = rows.map((cells, i) => ({
    cells: cells.slice(0, cells.findLastIndex(Boolean) + 1),
    line: i + 1,
  }));
  return orFault(
    name,
    ({ line }) => `${where}, row ${line}`,
    () => {
      const tables = parseTables(lines, undefined);
      if (tables.some(({ labelled }) => labelled))
        notes.push(`${where}: the first column is taken as row labels.`);
      return tables.map((table) => ({ name: tables.length > 1 ? table.name! : name, matrix: table.matrix }));
    },
  );
}

export function readSheets(
  fileName: string,
  stem: string,
  sheets: readonly Sheet[],
): Pick<Contents, 'items' | 'notes'> {
  const filled = sheets.filter(({ rows }) => rows.some((row) => row.some(isData)));
  if (filled.length === 0) throw new InputError(`${fileName} holds no numbers.`);
  const notes: string[] = [];
  const bySheet = filled.map((sheet) => {
    const where = `${fileName}, sheet ${sheet.name}`;
    const blocks = rectangles(sheet).flatMap((block) => named(sheet, block));
    const labelled = blocks.filter(({ name }) => name !== undefined);
    const ownName = nameIn(sheet.name);
    if (labelled.length < 2 || (ownName && !labelled.some(({ name }) => name === ownName))) {
      const name = ownName ?? (filled.length === 1 ? stem : (labelled[0]?.name ?? sheet.name));
      return tableItems(sheet, where, name, notes);
    }
    const stray = blocks.find(({ name }) => name === undefined);
    if (stray)
      notes.push(
        `${where}: numbers without a matrix's name, as at ${address(stray.top, stray.left)}, are passed over.`,
      );
    const twice = labelled.find(({ name }, k) => labelled.findIndex((other) => other.name === name) < k);
    if (twice)
      throw new InputError(
        `${where} has more than one matrix ${twice.name}. Put each model on a sheet of its own.`,
      );
    return labelled.flatMap((block) => blockItems(sheet, where, block));
  });
  const names = bySheet.flat().map(({ name }) => name);
  checkVariableCount(fileName, names.length);
  const collide = new Set(names).size < names.length;
  const items = bySheet.flatMap((own, k) =>
    own.map((item) => (collide ? { ...item, name: `${filled[k].name}.${item.name}` } : item)),
  );
  return { items, notes };
}
