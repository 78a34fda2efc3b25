// Plots of how iterations went.
import { upperHalf } from '../../core/linalg/conjugates.ts';
import { range } from '../../core/linalg/spacing.ts';
import type { Complex } from '../../core/linalg/types.ts';
import { type Step, STEP_NOTES } from '../../core/methods/method.ts';
import type { Study } from '../../db/records.ts';
import { capitalized, formatNumber } from '../format.ts';
import { onPlane, pointSeries } from './plane.ts';
import type { Guide, Look, Plot, PlotAxis, Series } from './plot.ts';
import { lookOf } from './sources.ts';

/** The steps of one run. While it runs, its measure and tolerance may not be known. */
export interface History {
  readonly look: Look;
  readonly steps: readonly Step[];
  readonly measure?: string;
  readonly tolerance?: number;
}

/** More moves than this would be a blot, and slow to draw. */
const MOST_MOVES = 6000;

const drawnSteps = (shiftsPerStep: number): number => Math.max(2, Math.floor(MOST_MOVES / shiftsPerStep));

const STEP_AXIS: PlotAxis = { label: 'Step', scale: 'linear', ticks: 'integers' };

export const historiesOf = (study: Study): History[] =>
  study.runs.flatMap((run) => {
    const { convergence } = run.detail;
    return convergence?.steps.length ? [{ ...convergence, look: lookOf(run) }] : [];
  });

/** An iteration that has started afresh, cut into its starts. The one that led to its result comes last. */
export function startsOf(steps: readonly Step[]): Step[][] {
  const starts: Step[][] = [];
  const back = steps.find(({ note }) => note?.startsWith(STEP_NOTES.back));
  for (const step of steps) {
    if (starts.length === 0 || step.note?.startsWith(STEP_NOTES.restart)) starts.push([]);
    if (step !== back) starts.at(-1)!.push(step);
  }
  // The step back repeats the last one of the start that it returns to.
  const distance = (start: Step[]): number =>
    Math.abs(start.at(-1)!.change - back!.change) + Math.abs((start.at(-1)!.error ?? 0) - (back!.error ?? 0));
  const kept = back && starts.toSorted((a, b) => distance(a) - distance(b))[0];
  return kept ? [...starts.filter((start) => start !== kept), kept] : starts;
}

/** Each start counts its steps from 1. Where several runs are drawn, only the starts that were kept are. */
function stepSeries(histories: readonly History[], value: (step: Step) => number): Series[] {
  return histories.flatMap(({ look, steps }) => {
    const starts = startsOf(steps).map((start): Series => ({
      ...look,
      line: 'straight',
      x: start.map(({ iteration }) => iteration - start[0].iteration + 1),
      y: start.map(value),
    }));
    const others = (histories.length === 1 ? starts.slice(0, -1) : []).map((one, k) => ({
      ...one,
      name: 'Other starts',
      neutral: true,
      style: 0,
      runId: undefined,
      faint: true,
      unlisted: k > 0,
    }));
    return [...others, ...starts.slice(-1).map((one): Series => ({ ...one, marker: 'own' }))];
  });
}

const restartNotes = (histories: readonly History[]): string[] =>
  histories.length > 1 && histories.some(({ steps }) => startsOf(steps).length > 1)
    ? ['Of a run with several starts, only the one that was kept is drawn.']
    : [];

const distinct = <T>(values: readonly (T | undefined)[]): T[] =>
  [...new Set(values)].filter((value) => value !== undefined);

export function convergencePlot(histories: readonly History[]): Plot {
  const measures = distinct(histories.map((history) => history.measure));
  const tolerances = distinct(histories.map((history) => history.tolerance));
  const labelled = tolerances.length === 1;
  const guide = (at: number): Guide => ({
    type: 'horizontal',
    at,
    label: labelled ? `tolerance ${formatNumber(at)}` : undefined,
  });
  return {
    title: 'Convergence',
    x: STEP_AXIS,
    y: {
      label: measures.length === 1 ? capitalized(measures[0]) : 'Change',
      scale: 'log',
      include: tolerances,
    },
    series: stepSeries(histories, (step) => step.change),
    guides: tolerances.map(guide),
    sweep: STEP_AXIS.label,
    notes: [
      ...(histories.length === 0 ? ['None of these runs iterates.'] : []),
      ...restartNotes(histories),
      ...(measures.length > 1 ? [`The methods measure it differently: ${measures.join('; ')}.`] : []),
      ...(tolerances.length > 1 ? ['Dashed lines are the runs’ tolerances.'] : []),
    ],
  };
}

/** For the methods that know their error as they go. */
export function errorHistoryPlot(histories: readonly History[]): Plot {
  const knowing = histories.filter(({ steps }) => steps.some((step) => step.error !== undefined));
  return {
    title: 'Error at each step',
    x: STEP_AXIS,
    y: { label: 'H₂ error (%)', scale: 'log' },
    series: stepSeries(knowing, (step) => 100 * (step.error ?? NaN)),
    sweep: STEP_AXIS.label,
    notes: [knowing.length > 0 ? 'As the method itself reckons it.' : 'No run knows its error as it goes.'],
  };
}

const upperShifts = (step: Step): Complex[] => upperHalf(step.shifts ?? []);

function nearest(points: readonly Complex[], to: Complex): Complex {
  const squared = (point: Complex): number => (point.re - to.re) ** 2 + (point.im - to.im) ** 2;
  return points.reduce((best, point) => (squared(point) < squared(best) ? point : best));
}

/** Shifts have no identity from step to step, so each is joined to the nearest one before it. */
function planePaths({ look, steps }: History): Series[] {
  const sets = steps.map(upperShifts).filter((shifts) => shifts.length > 0);
  const gap = { re: NaN, im: NaN };
  const moves = sets.slice(1).flatMap((shifts, k) => shifts.flatMap((to) => [nearest(sets[k], to), to, gap]));
  const start = { ...look, name: `${look.name}, first`, marker: 'plus', faint: true } as const;
  return [
    { ...pointSeries({ ...look, line: 'straight', faint: true }, moves), unlisted: true },
    { ...pointSeries(start, sets[0] ?? []), unlisted: true },
    pointSeries({ ...look, marker: 'own' }, sets.at(-1) ?? []),
  ];
}

/** Real shifts would hide their own paths on the plane, so they are drawn against the step. */
function realPaths({ look, steps }: History): Series {
  const sorted = steps
    .map((step) => upperShifts(step).map((shift) => shift.re))
    .map((re) => re.sort((a, b) => a - b));
  const ranks = range(Math.max(...sorted.map((shifts) => shifts.length)));
  return {
    ...look,
    line: 'straight',
    marker: steps.length === 1 ? 'own' : undefined,
    x: ranks.flatMap(() => [...steps.map((step) => step.iteration), NaN]),
    y: ranks.flatMap((rank) => [...sorted.map((shifts) => shifts[rank] ?? NaN), NaN]),
  };
}

/** Without the shifts of the steps that are too old for `shiftPathPlot` to draw. They are most of a long history. */
export function withoutOldShifts(steps: readonly Step[]): readonly Step[] {
  const moving = (startsOf(steps).at(-1) ?? []).filter((step) => step.shifts?.length);
  const fewest = moving.reduce((least, step) => Math.min(least, upperShifts(step).length), Infinity);
  // One more than it draws, by which it knows that there were more.
  const drawn = new Set(moving.slice(-drawnSteps(fewest) - 1));
  return steps.map((step) =>
    step.shifts?.length && !drawn.has(step) ? { ...step, shifts: undefined } : step,
  );
}

export function shiftPathPlot(all: readonly History[], sampleTime: number | undefined): Plot {
  const title = 'Path of the shifts';
  const moving = all
    .map((history) => ({
      ...history,
      steps: (startsOf(history.steps).at(-1) ?? []).filter((step) => step.shifts?.length),
    }))
    .filter(({ steps }) => steps.length > 0);
  const perStep = moving.reduce((sum, { steps }) => sum + upperShifts(steps.at(-1)!).length, 0);
  const kept = drawnSteps(perStep);
  const histories = moving.map((history) => ({ ...history, steps: history.steps.slice(-kept) }));
  const notes = moving.some(({ steps }) => steps.length > kept) ? [`Each run’s last ${kept} steps.`] : [];
  const isPositive = (step: Step): boolean => upperShifts(step).every(({ re, im }) => im === 0 && re > 0);
  if (histories.every(({ steps }) => steps.every(isPositive))) {
    const y: PlotAxis = { label: sampleTime === undefined ? 'Real shift (1/s)' : 'Real shift', scale: 'log' };
    const none = histories.length === 0 ? ['None of these runs moves its shifts.'] : [];
    return { title, x: STEP_AXIS, y, series: histories.map(realPaths), notes: [...none, ...notes] };
  }
  const plane = onPlane(histories.flatMap(planePaths), sampleTime);
  return {
    ...plane,
    title,
    notes: ['From + to the run’s marker, without conjugates.', ...notes, ...plane.notes],
  };
}
