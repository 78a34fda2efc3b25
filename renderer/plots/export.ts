// Plots as files. Pictures are always on white and have every legend entry, so that they can stand alone.
import { create } from 'd3';
import { plotToCsv } from '../../views/plots/csv.ts';
import { boxPath } from '../../views/plots/geometry.ts';
import { LIGHT } from '../../views/plots/ink.ts';
import { layoutPlot } from '../../views/plots/layout.ts';
import type { Plot, Viewport } from '../../views/plots/plot.ts';
import { fitText, FONT_SIZE, type Scene, type Shape } from '../../views/plots/scene.ts';
import { ritz } from '../state/bridge.ts';
import { notices } from '../state/notices.svelte.ts';
import { measureIn } from './appearance.ts';
import { paintSvg } from './svg.ts';

export const PLOT_FORMATS = ['svg', 'png', 'csv'] as const;

export type PlotFormat = (typeof PLOT_FORMATS)[number];

const FONT = "'DejaVu Sans', Verdana, Arial, sans-serif";
const SIZE = { width: 760, height: 440, title: 26, note: 15, margin: 8 };

/** Enough for print at the width of a page. */
const PNG_SCALE = 3;

function standaloneScene(plot: Plot, viewport: Viewport): Scene {
  const measure = measureIn(FONT);
  const layout = layoutPlot(plot, {
    ...SIZE,
    theme: LIGHT,
    measure,
    legend: 'whole',
    viewport,
  });
  const { left, right } = layout.frame.box;
  const line = (text: string, y: number, size: number, fill: string): Shape => {
    const fitted = fitText(text, ((right - left) * FONT_SIZE) / size, measure);
    return { type: 'text', text: fitted, x: left, y, size, fill, anchor: 'start' };
  };
  const notes = plot.notes.map((note, k) =>
    line(note, layout.height + (k + 1) * SIZE.note, FONT_SIZE, LIGHT.muted),
  );
  const bottom = layout.height + notes.length * SIZE.note + SIZE.margin;
  const paper = boxPath({ left: 0, top: -SIZE.title, right: SIZE.width, bottom });
  return {
    width: SIZE.width,
    height: bottom + SIZE.title,
    shapes: [
      { type: 'path', path: paper, fill: LIGHT.paper },
      line(plot.title, -4, 14, LIGHT.text),
      ...layout.shapes,
      ...notes,
    ],
  };
}

function toSvg(scene: Scene): string {
  const svg = create('svg').attr('font-family', FONT);
  const element = svg.node() as SVGSVGElement;
  paintSvg(element, scene);
  svg.attr('viewBox', `0 ${-SIZE.title} ${scene.width} ${scene.height}`);
  // XML has no way to write control characters.
  return new XMLSerializer().serializeToString(element).replace(/\p{Cc}/gu, ' ');
}

async function toPng(scene: Scene): Promise<Uint8Array> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(toSvg(scene))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(scene.width * PNG_SCALE, scene.height * PNG_SCALE);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

async function encode(plot: Plot, viewport: Viewport, format: PlotFormat): Promise<Uint8Array> {
  if (format === 'csv') return new TextEncoder().encode(plotToCsv(plot));
  const scene = standaloneScene(plot, viewport);
  return format === 'png' ? toPng(scene) : new TextEncoder().encode(toSvg(scene));
}

/** A picture shows what is in view; a CSV file holds all the data. */
export async function exportPlot(plot: Plot, viewport: Viewport, format: PlotFormat): Promise<void> {
  const bytes = await encode(plot, viewport, format);
  const path = await ritz.exportPlot({ name: plot.title.replace('→', 'to'), format, bytes });
  if (path) notices.show('info', `Saved ${path}`);
}
