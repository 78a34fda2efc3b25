// A run's errors as a map of outputs against inputs.
import { scaleLog } from 'd3-scale';
import { range } from '../../core/linalg/spacing.ts';
import type { ModelRecord } from '../../db/records.ts';
import { formatNumber } from '../format.ts';
import { type ChannelErrors, shareIn } from './channels.ts';
import { boxPath } from './geometry.ts';
import { LIGHT, type Theme } from './ink.ts';
import {
  type Box,
  fitText,
  FONT_SIZE,
  type Measure,
  type Scene,
  type Shape,
  type TextShape,
} from './scene.ts';
import { type Channel, signalName } from './sources.ts';

/** From the least error to the largest. Lightness falls all the way, so the order shows without colour too. */
const HEAT = [
  '#fff7d6',
  '#ffeab0',
  '#fedb8c',
  '#fdc96f',
  '#fab258',
  '#f49845',
  '#eb7d36',
  '#de622c',
  '#ca4828',
  '#b33227',
  '#991f27',
  '#7a0f26',
];
const SHADES = HEAT.length;
/** The colours span at least the first and at most the second ratio of errors. */
const SPREAD = [10, 1e4];

/** In pixels. */
const MARGINS = { top: 4, bar: 21, bottom: 36, axisLabel: 20 };
const LARGEST_CELL = { width: 120, height: 120 };
const CELL_WITH_TEXT = { width: 34, height: 16 };
const WIDEST_NAME = 64;

export interface HeatMap extends Scene {
  /** Where the cells are: inputs from left to right, and outputs from the top down. */
  readonly box: Box;
}

export interface HeatMapOptions {
  readonly width: number;
  readonly height: number;
  readonly theme: Theme;
  readonly measure: Measure;
  readonly selected?: Channel;
}

const percent = (share: number): string => `${formatNumber(100 * share, 2)}%`;

export function heatMap(
  model: ModelRecord,
  errors: ChannelErrors,
  { width, height, theme, measure, selected }: HeatMapOptions,
): HeatMap {
  const { inputs, outputs, shares, worst } = errors;
  const namesOf = (side: 'inputs' | 'outputs'): string[] =>
    range(errors[side]).map((k) => fitText(signalName(model, side, k), WIDEST_NAME, measure));
  const [across, down] = [namesOf('inputs'), namesOf('outputs')];
  const most = Math.max(shareIn(errors, worst), Number.EPSILON);
  const smallest = shares.reduce((least, share) => (share < least ? share : least), most);
  const least = Math.max(most / SPREAD[1], Math.min(smallest, most / SPREAD[0]));
  const right = MARGINS.bar + Math.max(measure(percent(most)), measure(percent(least)));
  const left = MARGINS.axisLabel + Math.max(...down.map(measure)) + 5;
  const w = Math.min(LARGEST_CELL.width, (width - left - right) / inputs);
  const h = Math.min(LARGEST_CELL.height, (height - MARGINS.top - MARGINS.bottom) / outputs);
  const box = { left, top: MARGINS.top, right: left + w * inputs, bottom: MARGINS.top + h * outputs };
  const cell = ({ input, output }: Channel, gap: number = 0): Box => ({
    left: left + input * w + gap,
    top: box.top + output * h + gap,
    right: left + (input + 1) * w - gap,
    bottom: box.top + (output + 1) * h - gap,
  });
  const text = (
    content: string,
    x: number,
    y: number,
    anchor: TextShape['anchor'],
    fill: string = theme.muted,
  ): TextShape => ({ type: 'text', text: content, x, y, anchor, fill, size: FONT_SIZE });

  const level = scaleLog([least, most], [0, SHADES - 1]).clamp(true);
  const paths = range(SHADES).map(() => '');
  const values: Shape[] = [];
  const hasRoom = w >= CELL_WITH_TEXT.width && h >= CELL_WITH_TEXT.height;
  shares.forEach((share, k) => {
    const place = cell({ input: Math.floor(k / outputs), output: k % outputs }, hasRoom ? 0.5 : 0);
    const shade = Math.round(level(Math.max(share, least)));
    if (Number.isNaN(share)) return;
    paths[shade] += boxPath(place);
    const label = percent(share);
    if (hasRoom && measure(label) < w)
      values.push(
        text(
          label,
          place.left + w / 2,
          place.top + h / 2 + 3.5,
          'middle',
          shade >= (2 * SHADES) / 3 ? LIGHT.paper : '#000000',
        ),
      );
  });

  const step = (box.bottom - box.top) / SHADES;
  const bar = range(SHADES).map((shade): Shape => {
    const bottom = box.bottom - shade * step;
    return {
      type: 'path',
      path: boxPath({ left: box.right + 8, right: box.right + 16, top: bottom - step, bottom }),
      fill: HEAT[shade],
    };
  });
  const [everyInput, everyOutput] = [
    Math.ceil((Math.max(...across.map(measure)) + 8) / w),
    Math.ceil((FONT_SIZE + 3) / h),
  ];
  const outline = (channel: Channel): Shape[] =>
    [theme.paper, theme.text].map((stroke, k) => ({
      type: 'path',
      path: boxPath(cell(channel)),
      stroke,
      width: k === 0 ? 4 : 2,
    }));
  const shapes: Shape[] = [
    { type: 'path', path: boxPath(box), fill: theme.grid },
    ...paths.flatMap((path, shade): Shape[] => (path ? [{ type: 'path', path, fill: HEAT[shade] }] : [])),
    ...values,
    ...bar,
    ...(selected ? outline(selected) : []),
    text(percent(most), box.right + 19, box.top + 9, 'start'),
    text(percent(least), box.right + 19, box.bottom - 1, 'start'),
    ...across.flatMap((name, k) =>
      k % everyInput === 0 ? text(name, left + (k + 0.5) * w, box.bottom + 15, 'middle') : [],
    ),
    ...down.flatMap((name, k) =>
      k % everyOutput === 0 ? text(name, left - 5, box.top + (k + 0.5) * h + 4, 'end') : [],
    ),
    text('Input', (left + box.right) / 2, box.bottom + 31, 'middle', theme.text),
    { ...text('Output', 12, (box.top + box.bottom) / 2, 'middle', theme.text), upright: true },
  ];
  return { width, height: box.bottom + MARGINS.bottom, shapes, box };
}
