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
  const columns = inOneRow ? looks.length : Math.max(2, Math.floor(width / Math.max(...widths)));
  const room = inOneRow ? width : width / columns - textOffset - SWATCH_GAP;
  return {
    height: looks.length === 0 ? 0 : Math.ceil(looks.length / columns) * ROW_HEIGHT,
    shapes: (left, top) =>
      looks.flatMap((look, k): Shape[] => {
        const x = left + (inOneRow ? before(k) : ((k % columns) * width) / columns);
        const y = top + (Math.floor(k / columns) + 0.5) * ROW_HEIGHT;
        const text = fitText(look.name, room, measure);
        const place = { x: x + textOffset, y: y + 0.35 * FONT_SIZE };
        return [
          ...swatchShapes(look, x, y, theme),
          { type: 'text', text, ...place, size: FONT_SIZE, fill: theme.text, anchor: 'start' },
        ];
      }),
  };
}
