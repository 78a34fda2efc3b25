// Plots of what accuracy costs: in states, and in time.
import type { ErrorFigure } from '../../core/analysis/results.ts';
import type { RunRecord, Study } from '../../db/records.ts';
import type { PlotView } from '../options.ts';
import { hasRelative, NORM_NAMES, secondsAlone, statesOf } from '../table.ts';
import { candidateMarks, isSearch } from './candidates.ts';
import { historiesOf } from './iteration.ts';
import type { Plot, PlotAxis, Series } from './plot.ts';
import { isApproximation, lookOf, noteOn } from './sources.ts';

type Result = NonNullable<RunRecord['result']>;

interface Score {
  readonly run: RunRecord;
  readonly result: Result;
  readonly error: ErrorFigure;
}

function scoresOf(study: Study, view: PlotView): Score[] {
  return study.runs.flatMap((run) => {
    const error = run.errors?.[view.norm];
    return run.result && error && error.value > 0 && error.value < Infinity
      ? [{ run, result: run.result, error }]
      : [];
  });
}

/** Joins the runs of each method that has more than one order. */
function methodLines(scores: readonly Score[], point: (score: Score) => [number, number]): Series[] {
  const methods = [...new Set(scores.map(({ run }) => run.method))].sort();
  return methods.flatMap((method, style): Series[] => {
    const own = scores
      .filter(({ run }) => run.method === method)
      .sort((a, b) => statesOf(a.result) - statesOf(b.result));
    if (statesOf(own[0].result) === statesOf(own.at(-1)!.result)) return [];
    const points = own.map(point);
    const [x, y] = [points.map(([across]) => across), points.map(([, up]) => up)];
    return [{ name: method, style, neutral: true, line: 'straight', x, y }];
  });
}

function tradeOffPlot(
  subject: string,
  x: PlotAxis,
  cost: (result: Result) => number,
  caveats: string[] = [],
) {
  return (study: Study, view: PlotView): Plot => {
    const scores = scoresOf(study, view);
    const relative = scores.every(({ error }) => hasRelative(error));
    const point = ({ result, error }: Score): [number, number] => [
      cost(result),
      relative ? 100 * error.relative : error.value,
    ];
    const marks = scores.map((score): Series => {
      const [across, up] = point(score);
      return { ...lookOf(score.run), marker: 'own', x: [across], y: [up] };
    });
    const runsWith = (quality: string): RunRecord[] =>
      scores.filter(({ error }) => error.quality === quality).map(({ run }) => run);
    const absent = study.runs.filter(
      (run) => isApproximation(run) && scores.every((score) => score.run !== run),
    );
    const norm = NORM_NAMES[view.norm];
    return {
      title: `${norm} error against ${subject}`,
      x,
      y: { label: relative ? `${norm} error (%)` : `Absolute ${norm} error`, scale: 'log' },
      series: [...methodLines(scores, point), ...marks],
      notes: [
        ...(marks.length > 0 ? caveats : []),
        ...noteOn(runsWith('estimate'), 'Estimates'),
        ...noteOn(runsWith('bound'), 'Bounds'),
        ...noteOn(absent, 'Left out, with an error that is zero, infinite or not known'),
      ],
    };
  };
}

const runsByOrder = tradeOffPlot(
  'order',
  { label: 'Reduced order (states)', scale: 'linear', ticks: 'integers' },
  statesOf,
);

/** With the candidates of each automatic search that measured the error shown, over all frequencies. */
export function errorOrderPlot(study: Study, view: PlotView): Plot {
  const plot = runsByOrder(study, view);
  const isComparable = ({ options, result }: RunRecord): boolean =>
    !options.band &&
    !options.targetRelative &&
    !result?.states &&
    (options.targetHinf === undefined ? 'h2' : 'hinf') === view.norm;
  const searches = historiesOf({ ...study, runs: study.runs.filter(isComparable) }).filter(isSearch);
  return { ...plot, series: [...searches.map(candidateMarks), ...plot.series] };
}

export const errorTimePlot = tradeOffPlot(
  'time spent',
  { label: 'Time spent (s)', scale: 'log' },
  secondsAlone,
  ['Work that runs share, such as the Gramians, is counted in full for each run that used it.'],
);
