// A netlist and its reductions as Z, Y or S over Hz.
import type { CircuitCurves, NetworkSamples } from '../../core/analysis/results.ts';
import type { Parameter } from '../../core/models/attachments.ts';
import type { Study } from '../../db/records.ts';
import { formatLimit } from '../format.ts';
import { type Trace, unwrappedPhase } from './phase.ts';
import type { Look, Plot, Series } from './plot.ts';
import { entries, lookOf, noteOn, type StudyRun } from './sources.ts';

export interface NetworkView {
  readonly parameter: Parameter;
  readonly from: string;
  readonly to: string;
}

const MAGNITUDES: Readonly<Record<Parameter, Plot['y']>> = {
  Z: { label: '|Z| (Ω)', scale: 'log' },
  Y: { label: '|Y| (S)', scale: 'log' },
  S: { label: '|S| (dB)', scale: 'linear' },
};

const OVER_HERTZ = { x: { label: 'Frequency (Hz)', scale: 'log' }, sweep: 'Frequency (Hz)' } as const;

/** It is drawn only where it was solved. */
const ORIGINAL: Look = { name: 'Original', style: 'full', marker: 'ring' };

const inHertz = (omega: Float64Array): Float64Array => omega.map((w) => w / (2 * Math.PI));

const drawnRuns = ({ runs }: Study): { run: StudyRun; curves: CircuitCurves }[] =>
  runs.flatMap((run) => (run.detail.circuitCurves ? [{ run, curves: run.detail.circuitCurves }] : []));

/** Those of the latest run, its worst first. */
export const drawnPins = (study: Study): readonly string[] => drawnRuns(study).at(-1)?.curves.pins ?? [];

function traceOf(
  samples: NetworkSamples,
  pins: readonly string[],
  { parameter, from, to }: NetworkView,
): Trace {
  const [size, channel] = [
    { inputs: pins.length, outputs: pins.length },
    { input: pins.indexOf(from), output: pins.indexOf(to) },
  ];
  const { re, im } = samples[parameter];
  return { omega: samples.omega, re: entries(re, size, channel), im: entries(im, size, channel), floor: 0 };
}

/** The phase of samples that are too far apart to be unwrapped, each on the turn of the curve beside it. */
function phaseBeside(samples: Trace, curve: Trace): Float64Array {
  const guide = unwrappedPhase(curve);
  return unwrappedPhase(samples).map((angle, k) => {
    const turns = Math.round((guide[curve.omega.indexOf(samples.omega[k])] - angle) / 360);
    return angle + 360 * (turns || 0);
  });
}

export function networkPlots(study: Study, view: NetworkView): Record<'magnitude' | 'phase', Plot> {
  const { parameter, from, to } = view;
  const all = drawnRuns(study);
  const having = all.filter(({ curves }) => [from, to].every((pin) => curves.pins.includes(pin)));
  const traces = having.map(({ run, curves: { full, reduced, pins } }) => ({
    look: lookOf(run),
    full: traceOf(full, pins, view),
    reduced: traceOf(reduced, pins, view),
  }));
  const magnitude = ({ re, im }: Trace): Float64Array =>
    re.map((real, k) =>
      parameter === 'S' ? 20 * Math.log10(Math.hypot(real, im[k])) : Math.hypot(real, im[k]),
    );
  const series = (
    ofFull: (full: Trace, reduced: Trace) => Float64Array,
    ofReduced: (trace: Trace) => Float64Array,
  ): Series[] => [
    ...traces
      .slice(-1)
      .map(({ full, reduced }) => ({ ...ORIGINAL, x: inHertz(full.omega), y: ofFull(full, reduced) })),
    ...traces.map(({ look, reduced }): Series => ({
      ...look,
      line: 'straight',
      x: inHertz(reduced.omega),
      y: ofReduced(reduced),
    })),
  ];
  const isEmpty = !traces.some(({ reduced }) =>
    magnitude(reduced).some((value) => Number.isFinite(value) && value !== 0),
  );
  const notes = [
    ...(isEmpty
      ? [
          all.length > 0
            ? `This entry of ${parameter} is zero, or does not exist.`
            : 'There are no curves over frequency.',
        ]
      : []),
    ...(parameter === 'S' ? ['S refers to 50 Ω.'] : []),
    ...(having.some(({ curves }) => !curves.isWhole)
      ? ['Only a few pins are ports here. The others are terminated.']
      : []),
    ...noteOn(
      all.filter((each) => !having.includes(each)).map(({ run }) => run),
      'No curves at these pins',
    ),
  ];
  const entry = `${parameter}(${to}, ${from})`;
  const plot = (title: string, y: Plot['y'], drawn: Series[]): Plot => ({
    title,
    ...OVER_HERTZ,
    y,
    series: isEmpty ? [] : drawn,
    notes,
  });
  return {
    magnitude: plot(`Magnitude of ${entry}`, MAGNITUDES[parameter], series(magnitude, magnitude)),
    phase: plot(
      `Phase of ${entry}`,
      { label: 'Phase (°)', scale: 'linear', ticks: 'degrees' },
      series(phaseBeside, unwrappedPhase),
    ),
  };
}

export function circuitErrorPlot(study: Study): Plot {
  const runs = drawnRuns(study);
  const targets = [...new Set(runs.flatMap(({ run }) => run.result?.target?.value ?? []))];
  return {
    title: 'Error at the terminated pins',
    ...OVER_HERTZ,
    y: { label: 'Share of the response', scale: 'log', include: targets },
    series: runs.map(({ run, curves }) => ({
      ...lookOf(run),
      line: 'straight',
      marker: 'own',
      x: inHertz(curves.full.omega),
      y: curves.errors,
    })),
    guides: targets.map((at) => ({ type: 'horizontal', at, label: `Target ${formatLimit(at)}` })),
    notes: [
      runs.length > 0
        ? 'Each point is a direct solve of both netlists.'
        : 'There are no curves over frequency.',
    ],
  };
}

/** For a report: the error, the worst pin's own impedance and admittance, and what passes from it to another. */
export function circuitPlots(study: Study): Plot[] {
  const [from, to = from] = drawnPins(study);
  if (drawnRuns(study).length === 0) return [];
  const [own, passed] = [
    networkPlots(study, { parameter: 'Z', from, to: from }),
    networkPlots(study, { parameter: 'S', from, to }),
  ];
  const admittance = networkPlots(study, { parameter: 'Y', from, to: from }).magnitude;
  return [
    circuitErrorPlot(study),
    own.magnitude,
    own.phase,
    admittance,
    passed.magnitude,
    passed.phase,
  ].filter(({ series }) => series.length > 0);
}
