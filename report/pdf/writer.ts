// The building blocks of a report: numbered headings and figures, and lists of facts.
import { setImmediate } from 'node:timers/promises';
import type { Fact } from '../../views/fact.ts';
import type { Look, Plot } from '../../views/plots/plot.ts';
import { addFigure } from './figures.ts';
import { BODY, lineHeight, Pages, SMALL, TONE_COLORS, type TextStyle } from './pages.ts';
import { addTable, paintSwatch, SWATCH_ROOM } from './tables.ts';

const HEADINGS = [
  { size: 15, before: 20 },
  { size: 12, before: 14 },
  { size: 10, before: 12 },
] as const;

const LABEL_GAP = 4;
const BULLET_INDENT = 10;

export const TABLE_TEXT: TextStyle = { ...BODY, size: 8 };

export class Writer extends Pages {
  #figures = 0;
  /** The bookmark of the latest heading at each level. */
  readonly #outline: PDFKit.PDFOutline[] = [];

  /** Lets the process do other work: while the app's main process is busy, its window gets no input. */
  pause(): Promise<void> {
    return setImmediate();
  }

  heading(level: 0 | 1 | 2, text: string, swatch?: Look): void {
    const { size, before } = HEADINGS[level];
    const style: TextStyle = { ...BODY, size, face: 'bold' };
    const indent = swatch ? SWATCH_ROOM : 0;
    const height = before + this.wrap(text, this.width - indent, style).length * lineHeight(style) + 4;
    this.keepWithNext(height, () => {
      this.skip(before);
      this.#outline.length = level;
      this.#outline[level] = (this.#outline.findLast(Boolean) ?? this.pdf.outline).addItem(text);
      if (swatch) paintSwatch(this, swatch, this.left, this.y + 0.65 * size);
      this.paragraph(text, style, indent);
      this.y += 4;
    });
  }

  /** A title for what follows, too small for the bookmarks. */
  label(text: string, note?: string): void {
    const style: TextStyle = { ...BODY, face: 'bold' };
    const noteHeight = note ? this.wrap(note, this.width, SMALL).length * lineHeight(SMALL) : 0;
    this.keepWithNext(LABEL_GAP + lineHeight(style) + noteHeight, () => {
      this.skip(LABEL_GAP);
      this.paragraph(text, style);
      if (note) this.paragraph(note, SMALL);
    });
  }

  text(text: string, style: TextStyle = BODY): void {
    this.paragraph(text, style);
    this.skip(4);
  }

  bullet(text: string): void {
    this.skip(2);
    this.reserve(lineHeight(BODY));
    this.write('•', this.left, this.y + BODY.size, BODY);
    this.paragraph(text, BODY, BULLET_INDENT);
  }

  figure(plot: Plot, height: number): void {
    addFigure(this, `Figure ${++this.#figures}. ${plot.title}`, plot, height);
  }

  /** Leaves out those that are not known. */
  facts(facts: readonly Fact[]): void {
    const rows = facts.flatMap(({ label, text, note, tone }) => {
      if (text === undefined) return [];
      const value = { text, color: tone && TONE_COLORS[tone], bold: !!tone };
      const remark = note ? [{ text: note, color: SMALL.color }] : [];
      return [[{ text: label, color: SMALL.color }, value, ...remark]];
    });
    addTable(this, { rows, style: TABLE_TEXT, shares: [0.2, 0.2, 0.6] });
  }
}
