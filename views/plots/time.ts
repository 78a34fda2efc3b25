// Plots of responses in time.
import { type Simulation, type TimeResponse, verdictOf } from '../../core/analysis/results.ts';
import type { ModelRecord, RunRecord, Study } from '../../db/records.ts';
import type { PlotView } from '../options.ts';
import type { Look, Plot, Series } from './plot.ts';
import {
  channelOf,
  entries,
  FULL,
  gapsIn,
  joined,
  lookOf,
  noteOn,
  runSources,
  signalName,
  sourcesOf,
  titleFor,
  withUnit,
  type Channel,
} from './sources.ts';

interface Curve {
  readonly look: Look;
  readonly data: TimeResponse;
  readonly run?: RunRecord;
}

const isUnstable = (run: RunRecord | undefined): run is RunRecord =>
  !!run?.result && verdictOf(run.result) === 'unstable';

function timePlot(subject: string, model: ModelRecord, channel: Channel, curves: readonly Curve[]): Plot {
  const series = curves.map(({ look, data, run }): Series => ({
    ...joined(look, model.summary.sampleTime === undefined ? 'straight' : 'stairs'),
    x: data.time,
    // What was computed on request holds only the input or the channel that was asked for.
    y: entries(data.values, data, {
      input: Math.min(channel.input, data.inputs - 1),
      output: Math.min(channel.output, data.outputs - 1),
    }),
    unfitted: isUnstable(run),
  }));
  const output = signalName(model, 'outputs', channel.output);
  return {
    title: titleFor(subject, model, channel),
    x: { label: 'Time (s)', scale: 'linear', tight: true },
    y: { label: withUnit(`Output ${output}`, model.labels.outputs[channel.output]?.unit), scale: 'linear' },
    series,
    sweep: 'Time (s)',
    notes: noteOn(curves.map(({ run }) => run).filter(isUnstable), 'Unstable, and may leave the plot'),
  };
}

function storedResponsePlot(part: 'step' | 'impulse', subject: string) {
  return (study: Study, view: PlotView): Plot => {
    const plot = timePlot(subject, study.model, channelOf(study.model, view), sourcesOf(study, part));
    return { ...plot, notes: [...gapsIn(study, part), ...plot.notes] };
  };
}

export const stepPlot = storedResponsePlot('step', 'Step response');
export const impulsePlot = storedResponsePlot('impulse', 'Impulse response');

/** Two grids are the same if they end within this share of each other. Any more would show as an error. */
const SAME_INSTANT = 1e-12;

/** Full − reduced, of the runs that were sampled at the full model's times. */
export function stepErrorPlot(study: Study, view: PlotView): Plot {
  const channel = channelOf(study.model, view);
  const { step } = study.analysis;
  const [full] = step ? timePlot('', study.model, channel, [{ look: FULL, data: step }]).series : [];
  const plot = timePlot('Step error', study.model, channel, full ? runSources(study, 'step') : []);
  const endOf = ({ x }: Series): number => x[x.length - 1];
  const isInStep = (one: Series): boolean =>
    one.x.length === full.x.length && Math.abs(endOf(one) / endOf(full) - 1) <= SAME_INSTANT;
  const series = plot.series
    .filter(isInStep)
    .map((one) => ({ ...one, y: Float64Array.from(one.y, (y, k) => full.y[k] - y) }));
  const others = study.runs.filter(({ id }) => plot.series.some((one) => one.runId === id && !isInStep(one)));
  const label = withUnit('Full − reduced', study.model.labels.outputs[channel.output]?.unit);
  return {
    ...plot,
    y: { ...plot.y, label },
    series,
    notes: [
      ...gapsIn(study, 'step'),
      ...plot.notes,
      ...noteOn(others, 'Sampled at other times, so set a time span to see'),
    ],
  };
}

export interface Simulated {
  readonly simulation: Simulation;
  readonly runIds: readonly number[];
  /** The full model's, then each run's, at the same times. */
  readonly responses: readonly TimeResponse[];
}

/** The responses to a chosen signal, and how far that of each of these runs is from the full model's. */
export function simulationPlots(
  model: ModelRecord,
  { simulation, runIds, responses: [full, ...others] }: Simulated,
  runs: readonly RunRecord[],
  view: PlotView,
): Plot[] {
  const channel = channelOf(model, { input: simulation.input, output: view.output });
  const curves = runs
    .filter((run) => runIds.includes(run.id))
    .map((run) => ({ look: lookOf(run), data: others[runIds.indexOf(run.id)], run }));
  const errors = curves.map((curve) => ({
    ...curve,
    data: { ...curve.data, values: curve.data.values.map((value, k) => full.values[k] - value) },
  }));
  const notes = [
    ...(full.quality === 'exact' ? [] : ['The full model’s response is an estimate.']),
    ...noteOn(
      runs.filter((run) => !runIds.includes(run.id)),
      'Simulate again to add',
    ),
  ];
  const subject = `Response to a ${simulation.signal.shape}`;
  const response = timePlot(subject, model, channel, [{ look: FULL, data: full }, ...curves]);
  const error = timePlot('Output error', model, channel, errors);
  const label = withUnit('Full − reduced', model.labels.outputs[channel.output]?.unit);
  return [response, { ...error, y: { ...error.y, label } }].map((plot) => ({
    ...plot,
    notes: [...notes, ...plot.notes],
  }));
}
