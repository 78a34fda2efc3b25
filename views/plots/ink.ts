// Colours, line styles and markers. A run's `style` picks the same ones wherever it is drawn.
import { markerPath } from './geometry.ts';
import type { Look, Marker, Plot } from './plot.ts';
import type { PathShape } from './scene.ts';

export interface Theme {
  readonly paper: string;
  readonly text: string;
  readonly muted: string;
  readonly frame: string;
  readonly grid: string;
  readonly minorGrid: string;
  readonly full: string;
  /** The full model's line is broad, and paler than its markers, so that runs stand out on it. */
  readonly fullLine: string;
  readonly fullWidth: number;
  readonly runs: readonly string[];
}

// The hues are those of Okabe and Ito (2008) and of Paul Tol, which colour-blind readers can tell apart, made darker
// or lighter until each has a contrast of 3 : 1 with the paper. The last four rely more on their line styles.
export const LIGHT: Theme = {
  paper: '#ffffff',
  text: '#1f2630',
  muted: '#566070',
  frame: '#aab2bd',
  grid: '#e2e6eb',
  minorGrid: '#f2f4f6',
  full: '#858d98',
  fullLine: '#b7bdc6',
  fullWidth: 3.5,
  runs: [
    '#0072b2',
    '#d55e00',
    '#009467',
    '#c4639a',
    '#332288',
    '#b58500',
    '#3899cf',
    '#882255',
    '#9a3fd6',
    '#6f8a00',
    '#7a4a21',
    '#e0245e',
  ],
};

export const DARK: Theme = {
  paper: '#16181d',
  text: '#e3e7ec',
  muted: '#a3adba',
  frame: '#4d5663',
  grid: '#2c313a',
  minorGrid: '#1f2229',
  full: '#8a939f',
  fullLine: '#626b78',
  fullWidth: 3.5,
  runs: [
    '#4aa8ec',
    '#ff8a3d',
    '#2fcf9f',
    '#eb9bc8',
    '#a294ff',
    '#ecd143',
    '#a5e1ff',
    '#e0607e',
    '#d467f5',
    '#9fc93c',
    '#c99e76',
    '#ff5449',
  ],
};

/** With no run to be drawn on it, the full model has a fine, strong line. */
export function themeFor({ series }: Plot, theme: Theme): Theme {
  const alone = series.every((one) => one.style === 'full' || one.neutral);
  return alone ? { ...theme, full: theme.muted, fullLine: theme.text, fullWidth: 1.2 } : theme;
}

// Five line styles and twelve colours have no common factor, so 60 runs in a row all differ.
const DASHES: readonly (readonly number[])[] = [[], [7, 3], [2, 2.5], [9, 3, 2, 3], [4, 4]];
const MARKERS: readonly Marker[] = ['circle', 'square', 'triangle', 'diamond', 'wedge'];
const OPEN_MARKERS: readonly Marker[] = ['cross', 'ring', 'plus'];

export function colorOf({ style, neutral }: Pick<Look, 'style' | 'neutral'>, theme: Theme): string {
  if (style === 'full') return theme.full;
  return neutral ? theme.muted : theme.runs[style % theme.runs.length];
}

const dashOf = ({ style }: Look): readonly number[] =>
  style === 'full' ? [] : DASHES[style % DASHES.length];

export const isBroken = (look: Look): boolean =>
  !!look.line && !look.neutral && !look.faint && dashOf(look).length > 0;

export function lineShape(look: Look, path: string, theme: Theme): PathShape {
  const full = look.style === 'full';
  return {
    type: 'path',
    path,
    stroke: full && !look.faint ? theme.fullLine : colorOf(look, theme),
    width: look.faint || look.neutral ? 1 : full ? theme.fullWidth : 1.5,
    dash: dashOf(look),
    opacity: look.faint ? 0.55 : undefined,
    runId: look.runId,
  };
}

export function markerShape(
  look: Look,
  points: readonly (readonly [number, number])[],
  theme: Theme,
): PathShape {
  const own = look.style === 'full' ? 'circle' : MARKERS[look.style % MARKERS.length];
  const marker = look.marker === undefined || look.marker === 'own' ? own : look.marker;
  // Runs that come out equally well fall on one spot, where only outlines keep them all in sight.
  const open = OPEN_MARKERS.includes(marker) || (look.marker === 'own' && !look.line);
  const radius = look.faint || (!open && (look.line || look.style === 'full')) ? 2.3 : 3.8;
  const color = colorOf(look, theme);
  return {
    type: 'path',
    path: points.map(([x, y]) => markerPath(marker, x, y, radius)).join(''),
    ...(open ? { stroke: color, width: look.style === 'full' ? 1 : 1.4 } : { fill: color }),
    opacity: look.faint ? 0.55 : undefined,
    runId: look.runId,
  };
}

export const areaShape = (look: Look, path: string, theme: Theme): PathShape => ({
  type: 'path',
  path,
  fill: colorOf(look, theme),
  opacity: 0.09,
});

export const SWATCH_WIDTH = 24;

/** A sample of a look, from `left` rightwards. */
export function swatchShapes(look: Look, left: number, y: number, theme: Theme): PathShape[] {
  return [
    ...(look.area ? [areaShape(look, `M${left} ${y - 5}h${SWATCH_WIDTH}v10H${left}Z`, theme)] : []),
    ...(look.line ? [lineShape(look, `M${left} ${y}h${SWATCH_WIDTH}`, theme)] : []),
    ...(look.marker ? [markerShape(look, [[left + SWATCH_WIDTH / 2, y]], theme)] : []),
  ];
}
