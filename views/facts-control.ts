// What is said of a run that has a measure of its own, and of options that are models.
import type { LoopFigures } from '../core/analysis/control/measures.ts';
import type { ErrorFigure, Measured } from '../core/analysis/results.ts';
import { isGivenModel, isShape, SHAPE_ORDERS } from '../core/model-options.ts';
import type { RunRecord } from '../db/records.ts';
import type { Fact } from './fact.ts';
import { capitalized, type ErrorScale, formatFigure, formatNumber, formatShare, plural } from './format.ts';

/** A measure is a share of the model, or a ratio in itself, and is shown like any other share. */
export const measuredText = (error: ErrorFigure, scale?: ErrorScale): string =>
  formatShare({ ...error, value: error.relative }, scale);

function loopFacts({ before, after }: NonNullable<Measured['loop']>): Fact[] {
  if (!after.stable)
    return [
      {
        label: 'Closed loop',
        text: 'Not stable',
        tone: 'danger',
        note: 'It was stable with the full controller.',
      },
    ];
  const fact = (label: string, key: Exclude<keyof LoopFigures, 'stable'>, unit: string = ''): Fact[] => {
    const [old, now] = [before, after].map((loop) =>
      loop[key] === undefined ? 'unlimited' : `${formatNumber(loop[key], 4)}${unit}`,
    );
    const isAbsent = before[key] === undefined && after[key] === undefined;
    return isAbsent ? [] : [{ label, text: capitalized(now), note: `With the full controller ${old}.` }];
  };
  return [
    { label: 'Closed loop', text: 'Stable', note: 'Checked on the result.' },
    ...fact('Peak sensitivity', 'peakSensitivity'),
    ...fact('Gain margin, up', 'gainUp'),
    ...fact('Gain margin, down', 'gainDown'),
    ...fact('Phase margin', 'phase', '°'),
    ...fact('Delay margin', 'delay', ' s'),
  ];
}

export function measureFacts({ errors }: Pick<RunRecord, 'errors'>, scale?: ErrorScale): Fact[] {
  if (!errors?.measured) return [];
  const { name, error, plain, bound, loop } = errors.measured;
  const isRatio = error.value === error.relative;
  const note = [
    !isRatio && `Relative; absolute ${formatFigure(error)}.`,
    plain && `Plain truncation has ${measuredText(plain, scale)}.`,
    bound &&
      `The method’s ${isRatio ? '' : 'absolute '}bound is ${isRatio ? formatShare(bound, scale) : formatFigure(bound)}.`,
    error.note,
  ];
  return [
    { label: name, text: measuredText(error, scale), note: note.filter(Boolean).join(' ') },
    ...(loop ? loopFacts(loop) : []),
  ];
}

const MODEL_OPTIONS = { weightIn: 'Input weight', weightOut: 'Output weight', plant: 'Plant' };

/** The weights or the plant, without which a run's own measure means nothing. */
export const measureModelFacts = ({ options }: Pick<RunRecord, 'options'>): Fact[] =>
  Object.entries(MODEL_OPTIONS).map(([key, label]) => ({ label, text: describeModelOption(options[key]) }));

/** Nothing for the value of any other option. */
export function describeModelOption(value: unknown): string | undefined {
  if (isGivenModel(value)) return `${value.name ?? 'A model'}, with ${plural(value.A.length, 'state')}`;
  if (!isShape(value)) return undefined;
  const corners = value.corners.map((corner) => formatNumber(corner, 4)).join(' to ');
  return `${capitalized(value.shape)} of order ${value.order ?? SHAPE_ORDERS.usual}, ${corners} rad/s`;
}
