// Every kind of plot that can be made from a study.
import type { Diagnostic } from '../../core/analysis/results.ts';
import type { Study } from '../../db/records.ts';
import type { PlotKind, PlotView } from '../options.ts';
import { relativeErrorPlot } from './accuracy.ts';
import { isSearch } from './candidates.ts';
import { errorPlot, magnitudePlot, nyquistPlot, phasePlot, singularValuePlot } from './frequency.ts';
import { hankelPlot } from './hankel.ts';
import { convergencePlot, historiesOf, shiftPathPlot } from './iteration.ts';
import { poleZeroPlot } from './plane.ts';
import type { Plot } from './plot.ts';
import { impulsePlot, stepErrorPlot, stepPlot } from './time.ts';
import { errorOrderPlot, errorTimePlot } from './trade-off.ts';

interface PlotMaker {
  /** For choosing it from a list. */
  readonly name: string;
  /** The choices of a view that change it. */
  readonly uses: readonly ('channel' | 'frequencyUnit' | 'magnitudeUnit' | 'norm')[];
  /** Each run is one point, so that any number of runs can share the plot. */
  readonly roomy?: boolean;
  make(study: Study, view: PlotView): Plot;
}

export const PLOTS: Readonly<Record<PlotKind, PlotMaker>> = {
  magnitude: {
    name: 'Bode magnitude',
    uses: ['channel', 'frequencyUnit', 'magnitudeUnit'],
    make: magnitudePlot,
  },
  phase: { name: 'Bode phase', uses: ['channel', 'frequencyUnit'], make: phasePlot },
  'singular-values': {
    name: 'Singular values',
    uses: ['frequencyUnit', 'magnitudeUnit'],
    make: singularValuePlot,
  },
  error: { name: 'Error against frequency', uses: ['frequencyUnit', 'magnitudeUnit'], make: errorPlot },
  'relative-error': { name: 'Relative error', uses: ['frequencyUnit'], make: relativeErrorPlot },
  nyquist: { name: 'Nyquist or Smith chart', uses: ['channel', 'frequencyUnit'], make: nyquistPlot },
  'pole-zero': { name: 'Poles and zeros', uses: [], make: poleZeroPlot },
  step: { name: 'Step response', uses: ['channel'], make: stepPlot },
  'step-error': { name: 'Step error', uses: ['channel'], make: stepErrorPlot },
  impulse: { name: 'Impulse response', uses: ['channel'], make: impulsePlot },
  'error-order': { name: 'Error against order', uses: ['norm'], roomy: true, make: errorOrderPlot },
  'error-time': { name: 'Error against time spent', uses: ['norm'], roomy: true, make: errorTimePlot },
  convergence: {
    name: 'Convergence',
    uses: [],
    make: (study) => convergencePlot(historiesOf(study).filter((history) => !isSearch(history))),
  },
  'shift-path': {
    name: 'Path of the shifts',
    uses: [],
    make: (study) => shiftPathPlot(historiesOf(study), study.model.summary.sampleTime),
  },
  hankel: { name: 'Hankel singular values', uses: [], roomy: true, make: hankelPlot },
};

/** Its first series has the look of the run that it belongs to. */
export function diagnosticPlot(diagnostic: Diagnostic & { type: 'plot' }, style: number): Plot {
  const { title, x, y, series, note } = diagnostic;
  const whole = x.scale === 'linear' && series.every((one) => one.x.every(Number.isInteger));
  const ascends = (values: readonly number[]): boolean =>
    values.every((v, k) => k === 0 || v > values[k - 1]);
  return {
    title,
    x: { ...x, ticks: whole ? 'integers' : undefined },
    y,
    series: series.map((one, k) => ({
      ...one,
      style: style + k,
      ...(one.style === 'points' || one.x.length === 1 ? { marker: 'own' } : { line: 'straight' }),
    })),
    sweep: series.every((one) => one.style !== 'points' && ascends(one.x)) ? x.label : undefined,
    notes: note ? [note] : [],
  };
}
