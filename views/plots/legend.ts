import { SWATCH_WIDTH, swatchShapes, type Theme } from './ink.ts';
import type { Look } from './plot.ts';
import { fitText, FONT_SIZE, type Measure, type Shape } from './scene.ts';

const ROW_HEIGHT = 16;
const SWATCH_GAP = 5;
const ENTRY_GAP = 14;

export interface Legend {
  readonly height: number;
  /** With its top left corner at this point. */
  shapes(left: number, top: number): Shape[];
}

/** In one row where that fits, and otherwise in columns of equal width. */
export function layoutLegend(looks: readonly Look[], width: number, theme: Theme, measure: Measure): Legend {
  const textOffset = SWATCH_WIDTH + SWATCH_GAP;
  const widths = looks.map((look) => textOffset + measure(look.name) + ENTRY_GAP);
  const before = (count: number): number => widths.slice(0, count).reduce((sum, one) => sum + one, 0);
  const inOneRow = before(looks.length) - ENTRY_GAP <= width;
  // A shaded range comes last, and its long name may run on into the cells after its own.
  const hasRange = !inOneRow && looks.length > 1 && looks.at(-1)!.area;
  const columns = inOneRow
    ? looks.length
    : Math.max(2, Math.floor(width / Math.max(...(hasRange ? widths.slice(0, -1) : widths))));
  const restOfRow = (cell: number): number => width - ((cell % columns) * width) / columns;
  const cells = looks.map((look, k) =>
    hasRange && look.area && widths[k] - ENTRY_GAP > restOfRow(k) ? columns * Math.ceil(k / columns) : k,
  );
  return {
    height: looks.length === 0 ? 0 : (Math.floor(cells.at(-1)! / columns) + 1) * ROW_HEIGHT,
    shapes: (left, top) =>
      looks.flatMap((look, k): Shape[] => {
        const x = left + (inOneRow ? before(k) : width - restOfRow(cells[k]));
        const y = top + (Math.floor(cells[k] / columns) + 0.5) * ROW_HEIGHT;
        const room = inOneRow
          ? width
          : look.area
            ? restOfRow(cells[k]) - textOffset
            : width / columns - textOffset - SWATCH_GAP;
        const text = fitText(look.name, room, measure);
        const place = { x: x + textOffset, y: y + 0.35 * FONT_SIZE };
        return [
          ...swatchShapes(look, x, y, theme),
          { type: 'text', text, ...place, size: FONT_SIZE, fill: theme.text, anchor: 'start' },
        ];
      }),
  };
}
