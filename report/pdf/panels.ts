// The parts of a page that are read first: a statement in a box, and a row of large figures.
import type { Fact } from '../../views/fact.ts';
import { fitText } from '../../views/plots/scene.ts';
import type { Tone } from '../../views/standing.ts';
import { BODY, lineHeight, type Pages, SMALL, type TextStyle, TONE_COLORS } from './pages.ts';

const PANELS = {
  good: { edge: '#15703c', fill: '#e4f4ea' },
  warning: { edge: TONE_COLORS.warning, fill: '#fdf2d9' },
  danger: { edge: TONE_COLORS.danger, fill: '#fdebec' },
};
const TILE = { fill: '#f4f5f7', height: 54, gap: 6, padding: 8 };
const PADDING = 11;

const HEADLINE: TextStyle = { ...BODY, size: 14, face: 'bold' };
const REASON: TextStyle = { ...BODY, size: 10 };
const VALUE: TextStyle = { ...BODY, size: 13, face: 'bold' };

export function addPanel(pages: Pages, headline: string, reason: string, tone?: Tone): void {
  const lines = (
    [
      [headline, HEADLINE],
      [reason, REASON],
    ] as const
  ).flatMap(([text, style]) =>
    pages.wrap(text, pages.width - 2 * PADDING - 3, style).map((line) => ({ line, style })),
  );
  const height = lines.reduce((sum, { style }) => sum + lineHeight(style), 2 * PADDING - 3);
  const { edge, fill } = PANELS[tone ?? 'good'];
  pages.skip(4);
  pages.reserve(height);
  pages.pdf
    .rect(pages.left, pages.y, pages.width, height)
    .fill(fill)
    .rect(pages.left, pages.y, 3, height)
    .fill(edge);
  let y = pages.y + PADDING - 2;
  for (const { line, style } of lines) {
    pages.write(line, pages.left + PADDING + 3, y + style.size, style);
    y += lineHeight(style);
  }
  pages.y += height + TILE.gap;
}

export function addTiles(pages: Pages, facts: readonly Fact[]): void {
  const width = (pages.width + TILE.gap) / facts.length - TILE.gap;
  const room = width - 2 * TILE.padding;
  pages.reserve(TILE.height);
  facts.forEach(({ label, text = '', note = '', tone }, k) => {
    const left = pages.left + k * (width + TILE.gap);
    const write = (content: string, down: number, style: TextStyle): void =>
      pages.write(
        fitText(content, room, (part) => pages.measure(part, style)),
        left + TILE.padding,
        pages.y + down,
        style,
      );
    // A figure is set smaller rather than cut short.
    const size = VALUE.size * Math.min(1, (0.99 * room) / pages.measure(text, VALUE));
    pages.pdf.rect(left, pages.y, width, TILE.height).fill(TILE.fill);
    write(label, 14, SMALL);
    write(text, 32, { ...VALUE, size, color: tone ? TONE_COLORS[tone] : VALUE.color });
    write(note, 45, { ...SMALL, size: 7 });
  });
  pages.y += TILE.height + 8;
}
