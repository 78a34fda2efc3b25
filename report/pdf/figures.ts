// Scenes as vector drawings.
import { LIGHT } from '../../views/plots/ink.ts';
import { layoutPlot } from '../../views/plots/layout.ts';
import type { Plot } from '../../views/plots/plot.ts';
import { FONT_SIZE, type PathShape, type Scene, type TextShape } from '../../views/plots/scene.ts';
import { BODY, lineHeight, SMALL, type Pages } from './pages.ts';

/** Points to a scene's pixel, which prints its text at 7.7 points. */
export const SCENE_SCALE = 0.7;

const CAPTION = { ...BODY, face: 'bold' } as const;

function paintPath({ pdf }: Pages, { path, stroke, fill, width = 1, dash = [], opacity }: PathShape): void {
  if (opacity !== undefined) pdf.opacity(opacity);
  // PDFKit's types know only the two-length form of a dash pattern.
  if (dash.length > 0) pdf.dash([...dash] as unknown as number, {});
  if (fill) pdf.fillColor(fill).path(path).fill();
  if (stroke) pdf.lineWidth(width).lineJoin('round').strokeColor(stroke).path(path).stroke();
}

function paintText(pages: Pages, { text, x, y, size, fill, anchor, upright }: TextShape): void {
  const style = { ...BODY, size, color: fill };
  if (upright) pages.pdf.rotate(-90, { origin: [x, y] });
  pages.write(text, x - { start: 0, middle: 0.5, end: 1 }[anchor] * pages.measure(text, style), y, style);
}

export function paintScene(pages: Pages, { shapes }: Pick<Scene, 'shapes'>, left: number, top: number): void {
  const { pdf } = pages;
  pdf.save().translate(left, top).scale(SCENE_SCALE);
  for (const shape of shapes) {
    pdf.save();
    if (shape.type === 'path') paintPath(pages, shape);
    else paintText(pages, shape);
    pdf.restore();
  }
  pdf.restore();
}

/** A plot across the page, with its caption above it and its legend and notes below. */
export function addFigure(pages: Pages, caption: string, plot: Plot, height: number): void {
  const scene = layoutPlot(plot, {
    width: pages.width / SCENE_SCALE,
    height: height / SCENE_SCALE,
    theme: LIGHT,
    measure: (text) => pages.measure(text, { ...BODY, size: FONT_SIZE }),
    legend: 'whole',
  });
  const notes = plot.notes.join(' ');
  const captionHeight = pages.wrap(caption, pages.width, CAPTION).length * lineHeight(CAPTION);
  const notesHeight = notes ? pages.wrap(notes, pages.width, SMALL).length * lineHeight(SMALL) : 0;
  pages.reserve(captionHeight + scene.height * SCENE_SCALE + notesHeight);
  pages.paragraph(caption, CAPTION);
  paintScene(pages, scene, pages.left, pages.y);
  pages.y += scene.height * SCENE_SCALE;
  if (notes) pages.paragraph(notes, SMALL);
  pages.skip(10);
}
