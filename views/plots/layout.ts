// Lays a plot out as a scene. The window, exported pictures and the report all draw what this returns.
import { linearSpace } from '../../core/linalg/spacing.ts';
import {
  at,
  boxPath,
  contains,
  curvePath,
  isolated,
  stairs,
  visiblePoints,
  type Polyline,
} from './geometry.ts';
import { isBroken, lineShape, markerShape, themeFor, type Theme } from './ink.ts';
import { layoutLegend, type Legend } from './legend.ts';
import type { Guide, Interval, Look, Plot, Series, Viewport } from './plot.ts';
import { equalize, fitX, fitY, type Frame, scaleOf } from './scales.ts';
import {
  fitText,
  FONT_SIZE,
  type Box,
  type Measure,
  type Scene,
  type Shape,
  type TextShape,
} from './scene.ts';
import { floorShapes, rangeShapes, resolvedBox, resolvedPart } from './shading.ts';
import { smithLabels, smithLines } from './smith.ts';
import { ticksOf, type Tick } from './ticks.ts';

export type { Frame };

export interface LayoutOptions {
  readonly width: number;
  readonly height: number;
  readonly theme: Theme;
  readonly measure: Measure;
  /** A whole legend adds to the height. A brief one takes its room from the plot, and may leave the runs out. */
  readonly legend: 'whole' | 'brief' | 'none';
  readonly viewport?: Viewport;
  /** Leaves out the axes' names, for one of many small plots. */
  readonly compact?: boolean;
}

export interface Layout extends Scene {
  readonly frame: Frame;
}

const MARGINS = { top: 8, right: 14, bottom: 38, axisLabel: 24 };
const COMPACT_MARGINS = { ...MARGINS, bottom: 20, axisLabel: 6 };

/** The least room for tick labels, so that most plots above each other have their axes in line. */
const TICK_LABEL_WIDTH = 30;
const TICK_SPACING = { x: 72, y: 32 };
const MOST_Y_TICKS = 8;

/** Beyond this share of the height, a brief legend leaves the runs to the table beside the plot. */
const BRIEF_LEGEND_SHARE = 0.1;

/** A line with more points than this would be hidden by its markers. */
const MOST_MARKERS_ON_A_LINE = 80;

type Context = Frame & Pick<LayoutOptions, 'theme' | 'measure'>;

const text = (
  content: string,
  x: number,
  y: number,
  anchor: TextShape['anchor'],
  fill: string,
): TextShape => ({ type: 'text', text: content, x, y, anchor, fill, size: FONT_SIZE });

const yTicks = (plot: Plot, domain: Interval, height: number): Tick[] =>
  ticksOf(plot.y, domain, Math.min(MOST_Y_TICKS, height / TICK_SPACING.y));

function frameOf(plot: Plot, { width, measure, viewport, compact }: LayoutOptions, height: number): Frame {
  const margins = compact ? COMPACT_MARGINS : MARGINS;
  const top = margins.top;
  const [right, bottom] = [Math.round(width - margins.right), Math.round(height - margins.bottom)];
  const wantedX = viewport?.x ?? fitX(plot);
  const wantedY = viewport?.y ?? fitY(plot, wantedX);
  const domains = (left: number): Interval[] =>
    plot.equalAspect ? equalize(wantedX, wantedY, right - left, bottom - top) : [wantedX, wantedY];
  const labels = yTicks(plot, domains(margins.axisLabel + TICK_LABEL_WIDTH)[1], bottom - top);
  const labelWidth = Math.max(TICK_LABEL_WIDTH, ...labels.map((tick) => measure(tick.label ?? '')));
  const left = Math.ceil(margins.axisLabel + labelWidth);
  const [x, y] = domains(left);
  return {
    box: { left, top, right, bottom },
    x: scaleOf(plot.x, x, [left, right]),
    y: scaleOf(plot.y, y, [bottom, top]),
    domain: { x, y },
  };
}

/** A line one pixel wide is sharp only in the middle of a pixel. */
const sharp = (position: number): number => Math.round(position - 0.5) + 0.5;
const vertical = (box: Box, x: number): string => `M${at(sharp(x), box.top)}V${box.bottom}`;
const horizontal = (box: Box, y: number): string => `M${at(box.left, sharp(y))}H${box.right}`;

/** Leaves out a label that would touch the one before it. */
function xLabels(ticks: readonly Tick[], { box, x, theme, measure }: Context): Shape[] {
  let taken = -Infinity;
  return ticks.flatMap(({ value, label }) => {
    if (!label) return [];
    const half = measure(label) / 2;
    const middle = Math.min(x(value), box.right + MARGINS.right - half - 1);
    if (middle - half < taken + 5) return [];
    taken = middle + half;
    return text(label, middle, box.bottom + 15, 'middle', theme.muted);
  });
}

function axisShapes(plot: Plot, context: Context, compact?: boolean): Shape[] {
  const { box, x, y, domain, theme, measure } = context;
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const across = ticksOf(plot.x, domain.x, width / TICK_SPACING.x);
  const up = yTicks(plot, domain.y, height);
  const hasOwnGrid = plot.guides?.some(({ type }) => type === 'smith');
  const grid = (major: boolean): string =>
    hasOwnGrid
      ? ''
      : [
          ...across.filter((tick) => major === !!tick.label).map((tick) => vertical(box, x(tick.value))),
          ...up.filter((tick) => major === !!tick.label).map((tick) => horizontal(box, y(tick.value))),
        ].join('');
  const xLabel = fitText(plot.x.label, width + 2 * MARGINS.right, measure);
  const yLabel = fitText(plot.y.label, height + 2 * MARGINS.top, measure);
  const edge = { left: box.left - 0.5, top: box.top - 0.5, right: box.right + 0.5, bottom: box.bottom + 0.5 };
  return [
    { type: 'path', path: grid(false), stroke: theme.minorGrid, width: 1 },
    { type: 'path', path: grid(true), stroke: theme.grid, width: 1 },
    { type: 'path', path: boxPath(edge), stroke: theme.frame, width: 1 },
    ...xLabels(across, context),
    ...up.flatMap(({ value, label }) =>
      label ? text(label, box.left - 5, y(value) + 4, 'end', theme.muted) : [],
    ),
    ...(compact
      ? []
      : [
          text(xLabel, box.left + width / 2, box.bottom + 32, 'middle', theme.text),
          { ...text(yLabel, 12, box.top + height / 2, 'middle', theme.text), upright: true },
        ]),
  ];
}

function toPixels({ x, y }: Pick<Series, 'x' | 'y'>, frame: Pick<Frame, 'x' | 'y'>): Polyline {
  const line: Polyline = { x: [], y: [] };
  for (let k = 0; k < x.length; k++) {
    // d3 maps NaN to undefined.
    line.x.push(frame.x(x[k]) ?? NaN);
    line.y.push(frame.y(y[k]) ?? NaN);
  }
  return line;
}

/** Its rule, which goes beneath the data, and then its label, which goes above them. */
function guideShapes(guide: Guide, context: Context): Shape[] {
  const { box, theme, measure } = context;
  const rule = (path: string): Shape => ({
    type: 'path',
    path,
    stroke: theme.muted,
    width: 0.8,
    dash: [3, 3],
  });
  if (guide.type === 'unit-circle') {
    const angles = linearSpace(0, 2 * Math.PI, 721);
    return [rule(curvePath(toPixels({ x: angles.map(Math.cos), y: angles.map(Math.sin) }, context), box))];
  }
  if (guide.type === 'smith') {
    const path = smithLines().map((line) => curvePath(toPixels(line, context), box));
    const labels = smithLabels()
      .filter(({ at }) => contains(box, context.x(at.re), context.y(at.im)))
      .map(({ text: words, at }) =>
        text(words, context.x(at.re), context.y(at.im) + 4, 'middle', theme.muted),
      );
    return [{ type: 'path', path: path.join(''), stroke: theme.frame, width: 0.7 }, ...labels];
  }
  const label = (x: number, y: number, anchor: TextShape['anchor']): Shape[] => {
    if (!guide.label) return [];
    const left = anchor === 'end' ? x - measure(guide.label) : x;
    const backing = boxPath({
      left: left - 2,
      top: y - 9,
      right: left + measure(guide.label) + 2,
      bottom: y + 2,
    });
    return [
      { type: 'path', path: backing, fill: theme.paper, opacity: 0.8 },
      text(guide.label, x, y, anchor, theme.muted),
    ];
  };
  if (guide.type === 'horizontal') {
    const y = context.y(guide.at);
    if (!(y >= box.top && y <= box.bottom)) return [];
    return [rule(horizontal(box, y)), ...label(box.left + 5, y < box.top + 16 ? y + 13 : y - 4, 'start')];
  }
  const x = context.x(guide.at);
  if (!(x >= box.left && x <= box.right + 0.01)) return [];
  const fits = x + measure(guide.label ?? '') + 8 < box.right;
  return [rule(vertical(box, x)), ...label(x + (fits ? 5 : -5), box.top + 13, fits ? 'start' : 'end')];
}

function seriesShapes(series: Series, context: Context): Shape[] {
  const pixels = toPixels(resolvedPart(series), context);
  const box = resolvedBox(series, context);
  const shapes: Shape[] = [];
  if (series.line) {
    const path = curvePath(series.line === 'stairs' ? stairs(pixels) : pixels, box);
    shapes.push(lineShape(series, path, context.theme));
  }
  const points = series.marker ? visiblePoints(pixels, box) : [];
  const marked = !series.line || (series.marker && points.length <= MOST_MARKERS_ON_A_LINE);
  shapes.push(markerShape(series, marked ? points : visiblePoints(isolated(pixels), box), context.theme));
  return shapes;
}

/** Solid lines go beneath broken ones, through whose gaps they show where the curves agree. */
const stacked = (series: readonly Series[]): Series[] =>
  series.toSorted((a, b) => Number(isBroken(a)) - Number(isBroken(b)));

function legendFor(plot: Plot, { legend, width, height, theme, measure }: LayoutOptions): Legend {
  const lay = (looks: readonly Look[]): Legend =>
    layoutLegend(looks, width - MARGINS.axisLabel - MARGINS.right, theme, measure);
  const keys = [...(plot.keys ?? []), ...(plot.shaded ? [plot.shaded] : [])];
  const all = legend === 'none' ? [] : [...plot.series.filter((one) => !one.unlisted), ...keys];
  if (legend !== 'brief') return lay(all);
  // A lone curve of a model needs no key: the page says whose it is.
  if (all.length === 1 && !plot.keys && (all[0].style === 'full' || all[0].runId !== undefined))
    return lay([]);
  const whole = lay(all);
  return whole.height <= BRIEF_LEGEND_SHARE * height
    ? whole
    : lay(all.filter((look) => look.runId === undefined));
}

export function layoutPlot(plot: Plot, options: LayoutOptions): Layout {
  const { width, measure } = options;
  const theme = themeFor(plot, options.theme);
  const legend = legendFor(plot, { ...options, theme });
  const plotHeight = options.height - (options.legend === 'whole' ? 0 : legend.height);
  const frame = frameOf(plot, options, plotHeight);
  const context = { ...frame, theme, measure };
  const guides = (plot.guides ?? []).map((guide) => guideShapes(guide, context));
  const shapes = [
    ...axisShapes(plot, context, options.compact),
    ...rangeShapes(plot, context),
    ...floorShapes(plot, context),
    ...guides.flatMap(([rule]) => rule ?? []),
    ...stacked(plot.series).flatMap((series) => seriesShapes(series, context)),
    ...guides.flatMap(([, ...label]) => label),
    ...legend.shapes(MARGINS.axisLabel, plotHeight),
  ];
  const visible = shapes.filter((shape) => shape.type === 'text' || shape.path !== '');
  return { width, height: plotHeight + legend.height, shapes: visible, frame };
}

/** Only the lines of a plot, for where there is no room for axes. */
export function sparkline(plot: Plot, width: number, height: number, theme: Theme): Scene {
  const box = { left: 1, top: 1, right: width - 1, bottom: height - 1 };
  const across = fitX(plot);
  const x = scaleOf(plot.x, across, [box.left, box.right]);
  const y = scaleOf(plot.y, fitY(plot, across), [box.bottom, box.top]);
  const shapes = plot.series.map((series) =>
    lineShape(series, curvePath(toPixels(series, { x, y }), box), theme),
  );
  return { width, height, shapes };
}
