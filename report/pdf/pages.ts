// A PDF document that is filled from top to bottom, and starts a new page where one is full. Lengths are points.
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { LIGHT } from '../../views/plots/ink.ts';
import { fitText } from '../../views/plots/scene.ts';
import { Fonts, type Face } from './fonts.ts';

export interface TextStyle {
  readonly size: number;
  readonly face: Face;
  readonly color: string;
}

export const BODY: TextStyle = { size: 9, face: 'regular', color: LIGHT.text };
export const SMALL: TextStyle = { size: 7.5, face: 'regular', color: LIGHT.muted };
export const TONE_COLORS = { warning: '#855400', danger: '#b9232d' } as const;

const MARGIN = { side: 50, top: 54, bottom: 62 };

export const lineHeight = ({ size }: TextStyle): number => 1.4 * size;

export class Pages {
  readonly fonts = new Fonts();
  readonly pdf: PDFKit.PDFDocument;
  readonly left = MARGIN.side;
  readonly width: number;
  /** Where the next thing goes. */
  y = MARGIN.top;
  /** What must not be left alone at the foot of a page, and waits for what follows it. */
  #waiting: { height: number; draw: () => void }[] = [];

  constructor(paper: 'A4' | 'Letter', info: PDFKit.DocumentInfo) {
    this.pdf = new PDFDocument({
      size: paper,
      margin: 0,
      bufferPages: true,
      info,
      lang: 'en-GB',
      displayTitle: true,
    });
    for (const [face, file] of Object.entries(this.fonts.files)) this.pdf.registerFont(face, file);
    this.width = this.pdf.page.width - 2 * MARGIN.side;
  }

  /** The height that one page holds. */
  get height(): number {
    return this.pdf.page.height - MARGIN.top - MARGIN.bottom;
  }

  /** The height that is left on this page. */
  get room(): number {
    return MARGIN.top + this.height - this.y;
  }

  /** Makes room for something of this height. Returns whether that took a new page. */
  reserve(height: number): boolean {
    const waiting = this.#waiting.splice(0);
    const needed = waiting.reduce((sum, one) => sum + one.height, height);
    const turned = this.y > MARGIN.top && this.y + needed > MARGIN.top + this.height;
    if (turned) {
      this.pdf.addPage();
      this.y = MARGIN.top;
    }
    for (const { draw } of waiting) draw();
    return turned;
  }

  /** Goes on at the top of a page. */
  turn(): void {
    this.reserve(Infinity);
  }

  /** Draws something on the page of whatever comes next. */
  keepWithNext(height: number, draw: () => void): void {
    this.#waiting.push({ height, draw });
  }

  /** Leaves a gap, except at the top of a page. */
  skip(height: number): void {
    if (this.y > MARGIN.top) this.y += height;
  }

  measure(text: string, { face, size }: TextStyle): number {
    return this.pdf.font(face).fontSize(size).widthOfString(this.fonts.printable(text, face));
  }

  /** One line, from the left end of its baseline. */
  write(text: string, x: number, baseline: number, { face, size, color }: TextStyle): void {
    this.pdf.font(face).fontSize(size).fillColor(color);
    this.pdf.text(this.fonts.printable(text, face), x, baseline, {
      lineBreak: false,
      baseline: 'alphabetic',
    });
  }

  /** Breaks at spaces and at the text's own line ends, and within a word that is wider than a line. */
  wrap(text: string, width: number, style: TextStyle): string[] {
    const lines: string[] = [];
    for (const paragraph of text.split(/\r\n|[\r\n]/)) {
      let [line, used] = ['', 0];
      const pieces = paragraph
        .split(/(?<= )/)
        .flatMap((word) => (this.measure(word.trimEnd(), style) > width ? [...word] : word));
      for (const piece of pieces) {
        if (line && piece !== ' ' && used + this.measure(piece.trimEnd(), style) > width) {
          lines.push(line.trimEnd());
          [line, used] = ['', 0];
        }
        line += piece;
        used += this.measure(piece, style);
      }
      lines.push(line.trimEnd());
    }
    return lines;
  }

  paragraph(text: string, style: TextStyle = BODY, indent: number = 0): void {
    for (const line of this.wrap(text, this.width - indent, style)) {
      this.reserve(lineHeight(style));
      this.write(line, this.left + indent, this.y + style.size, style);
      this.y += lineHeight(style);
    }
  }

  rule(color: string = LIGHT.grid): void {
    this.pdf
      .moveTo(this.left, this.y)
      .lineTo(this.left + this.width, this.y)
      .lineWidth(0.6)
      .stroke(color);
  }

  /** Puts the footer and its number on each page, and returns the file. */
  async finish(footer: string): Promise<Uint8Array> {
    this.reserve(0);
    const { count } = this.pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      this.pdf.switchToPage(page);
      const number = `Page ${page + 1} of ${count}`;
      const room = this.width - this.measure(number, SMALL);
      this.y = MARGIN.top + this.height + 16;
      this.rule();
      this.write(
        fitText(footer, room - 20, (text) => this.measure(text, SMALL)),
        this.left,
        this.y + 12,
        SMALL,
      );
      this.write(number, this.left + room, this.y + 12, SMALL);
    }
    this.pdf.end();
    return buffer(this.pdf);
  }
}
