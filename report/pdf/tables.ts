// Tables that run on over pages, with their header on each.
import { range } from '../../core/linalg/spacing.ts';
import { LIGHT, SWATCH_WIDTH, swatchShapes } from '../../views/plots/ink.ts';
import type { Look } from '../../views/plots/plot.ts';
import { paintScene, SCENE_SCALE } from './figures.ts';
import { lineHeight, SMALL, type Pages, type TextStyle } from './pages.ts';

export interface TableCell {
  readonly text: string;
  readonly color?: string;
  readonly bold?: boolean;
  /** Drawn before the text. */
  readonly swatch?: Look;
}

export interface Table {
  readonly header?: readonly string[];
  readonly align?: readonly ('left' | 'right')[];
  readonly rows: readonly (readonly TableCell[])[];
  readonly style: TextStyle;
  /** Shares of the page's width. Without them, the columns follow their contents. */
  readonly shares?: readonly number[];
}

const GAP = 9;
/** Columns further apart than this are hard to read across. */
const MOST_SPARE = 24;
const PADDING = 2.5;

/** A row with more lines than this may be split between pages. */
const MOST_LINES_KEPT_TOGETHER = 8;

export const SWATCH_ROOM = SWATCH_WIDTH * SCENE_SCALE + 4;

const indentOf = (cell: TableCell): number => (cell.swatch ? SWATCH_ROOM : 0);

const styleOf = (cell: TableCell, base: TextStyle): TextStyle => ({
  ...base,
  color: cell.color ?? base.color,
  face: cell.bold ? 'bold' : base.face,
});

export function paintSwatch(pages: Pages, look: Look, left: number, middle: number): void {
  const shapes = swatchShapes({ ...look, line: 'straight', marker: 'own' }, 0, 0, LIGHT);
  paintScene(pages, { shapes }, left, middle);
}

/** Narrow columns get what they need, and the widest share what is left. */
function shareOut(needs: readonly number[], room: number): number[] {
  const spare = room - needs.reduce((sum, need) => sum + need, 0);
  if (spare >= 0) return needs.map((need) => need + Math.min(MOST_SPARE, spare / needs.length));
  const widths = [...needs];
  let left = room;
  range(needs.length)
    .sort((a, b) => needs[a] - needs[b])
    .forEach((column, served) => {
      widths[column] = Math.min(needs[column], left / (needs.length - served));
      left -= widths[column];
    });
  return widths;
}

function columnWidths(pages: Pages, table: Table, rows: Table['rows']): number[] {
  const count = Math.max(0, ...rows.map((row) => row.length));
  const room = pages.width - GAP * (count - 1);
  if (table.shares) return table.shares.map((share) => share * room);
  // Half a point keeps a text that fits exactly from being wrapped by rounding.
  const need = (cell: TableCell | undefined): number =>
    cell ? indentOf(cell) + pages.measure(cell.text, styleOf(cell, table.style)) + 0.5 : 0;
  const needs = range(count).map((column) =>
    rows.reduce((most, row) => Math.max(most, need(row[column])), 0),
  );
  return shareOut(needs, room);
}

export function addTable(pages: Pages, table: Table): void {
  const header = table.header?.map((text) => ({ text, color: SMALL.color, bold: true }));
  const widths = columnWidths(pages, table, header ? [header, ...table.rows] : table.rows);
  const lefts = widths.map((_, k) => widths.slice(0, k).reduce((x, width) => x + width + GAP, pages.left));
  const pitch = lineHeight(table.style);
  const wrap = (row: readonly TableCell[]): string[][] =>
    row.map((cell, k) => {
      // The last cell of a short row takes the rest of it.
      const width = k < row.length - 1 ? widths[k] : pages.left + pages.width - lefts[k];
      return pages.wrap(cell.text, width - indentOf(cell), styleOf(cell, table.style));
    });
  const depth = (lines: string[][]): number => Math.max(1, ...lines.map((cell) => cell.length));

  const drawRow = (row: readonly TableCell[], lines: string[][]): void => {
    pages.y += PADDING;
    row.forEach(({ swatch }, k) => swatch && paintSwatch(pages, swatch, lefts[k], pages.y + pitch / 2));
    for (const line of range(depth(lines))) {
      if (line >= MOST_LINES_KEPT_TOGETHER) pages.reserve(pitch);
      row.forEach((cell, k) => {
        const [text, style] = [lines[k][line], styleOf(cell, table.style)];
        if (!text) return;
        const offset = table.align?.[k] === 'right' ? widths[k] - pages.measure(text, style) : indentOf(cell);
        pages.write(text, lefts[k] + offset, pages.y + style.size, style);
      });
      pages.y += pitch;
    }
    pages.y += PADDING;
    pages.rule(row === header ? LIGHT.frame : LIGHT.grid);
  };

  const headerLines = header ? wrap(header) : [];
  const heightOf = (lines: string[][]): number =>
    Math.min(depth(lines), MOST_LINES_KEPT_TOGETHER) * pitch + 2 * PADDING;
  table.rows.forEach((row, index) => {
    const lines = wrap(row);
    const turned = pages.reserve(heightOf(lines) + (header && index === 0 ? heightOf(headerLines) : 0));
    if (header && (turned || index === 0)) drawRow(header, headerLines);
    drawRow(row, lines);
  });
  pages.skip(6);
}
