// The plots of a loop-shaping design. The window lays its handles over the first three.
import { complex, modulus } from '../../core/linalg/complex.ts';
import { type LoopDesign, loopGrid, type LoopSample, sampleLoop } from '../../core/methods/design/loop.ts';
import { decibels } from '../facts-design.ts';
import { ORIGIN_GUIDES } from './frequency.ts';
import { unwrappedPhase } from './phase.ts';
import { onPlane, pointSeries } from './plane.ts';
import type { Look, Plot, PlotAxis, Series } from './plot.ts';
import { nearestIndex } from './sampling.ts';

const FREQUENCY = 'Frequency (rad/s)';
/** The plots reach this far beyond the targets and the bands' edges. */
const REACH = 10;
/** Decibels of room about the targets, into which they can be dragged. */
const HEADROOM = 15;
/** The Nyquist plot opens on this much of the plane, since the loop is far larger at low frequencies. */
const NEAR_CRITICAL = { x: [-2.5, 1], y: [-1.5, 1.5] };

interface Sweep {
  readonly design: LoopDesign;
  readonly omega: readonly number[];
  readonly samples: readonly LoopSample[];
  readonly look: Look & { readonly style: number };
}

const overFrequency = { x: { label: FREQUENCY, scale: 'log', tight: true }, sweep: FREQUENCY } as const;

const curve = (
  { omega, samples }: Sweep,
  look: Look,
  y: (sample: LoopSample, omega: number) => number,
): Series => ({
  ...look,
  line: 'straight',
  x: omega,
  y: samples.map((sample, k) => y(sample, omega[k])),
});

const limit = (name: string, style: number): Look => ({ name, style, neutral: true });

const marks = ({ design, look }: Sweep, y: readonly number[]): Series => ({
  ...look,
  name: 'Targets',
  marker: 'circle',
  x: design.specification.frequencies,
  y,
  unlisted: true,
});

function magnitudePlot(sweep: Sweep): Plot {
  const { magnitudes, performance, lowBand, highBand } = sweep.design.specification;
  const levels = magnitudes.map(decibels);
  const lower = ({ W2 }: LoopSample, omega: number): number =>
    omega <= lowBand ? decibels(performance / (1 - W2)) : NaN;
  const upper = ({ W2 }: LoopSample, omega: number): number => (omega >= highBand ? -decibels(W2) : NaN);
  return {
    title: 'Loop magnitude',
    ...overFrequency,
    y: {
      label: 'Magnitude (dB)',
      scale: 'linear',
      include: levels.flatMap((y) => [y - HEADROOM, y + HEADROOM]),
    },
    series: [
      curve(sweep, sweep.look, ({ loop }) => decibels(modulus(loop))),
      curve(sweep, limit('Stay above', 1), lower),
      curve(sweep, limit('Stay below', 2), upper),
      marks(sweep, levels),
    ],
    guides: [{ type: 'horizontal', at: 0 }],
    notes: [],
  };
}

const TURN = 360;

/** The whole turns that bring a phase nearest to another. */
export const nearestTurn = (phase: number, to: number): number => TURN * Math.round((to - phase) / TURN) || 0;

/** The curve takes the turn of the first target, and the other targets take the curve's. */
function phasePlot(sweep: Sweep): Plot {
  const { frequencies, phases } = sweep.design.specification;
  const part = (key: 're' | 'im'): Float64Array => Float64Array.from(sweep.samples, ({ loop }) => loop[key]);
  const omega = Float64Array.from(sweep.omega);
  const unwrapped = unwrappedPhase({ omega, re: part('re'), im: part('im'), floor: 0 });
  const atTargets = frequencies.map((frequency) => unwrapped[nearestIndex(omega, frequency)]);
  const shift = nearestTurn(atTargets[0], phases[0]);
  const levels = phases.map((phase, k) => phase + nearestTurn(phase, atTargets[k] + shift));
  return {
    title: 'Loop phase',
    ...overFrequency,
    y: {
      label: 'Phase (°)',
      scale: 'linear',
      ticks: 'degrees',
      include: levels.flatMap((y) => [y - 45, y + 45]),
    },
    series: [
      { ...sweep.look, line: 'straight', x: omega, y: unwrapped.map((y) => y + shift), unlisted: true },
      marks(sweep, levels),
    ],
    notes: [],
  };
}

function polePlot({ design: { specification, closedLoopPoles, loop }, look }: Sweep): Plot {
  const size = Math.max(...specification.poles.map(modulus)) || 1;
  const room = [complex(-1.5 * size, 1.2 * size), complex(0.3 * size, -1.2 * size)];
  const plane = onPlane(
    [{ ...pointSeries({ ...look, name: '' }, [...specification.poles, ...room]), unlisted: true }],
    undefined,
  );
  const others: Series[] = [
    pointSeries({ name: 'Loop poles', style: 'full', marker: 'cross' }, loop.poles),
    pointSeries({ name: 'Loop zeros', style: 'full', marker: 'ring' }, loop.zeros),
    pointSeries({ ...look, name: 'Closed loop', marker: 'cross' }, closedLoopPoles),
  ];
  return {
    ...plane,
    title: 'Closed-loop poles',
    series: [
      ...plane.series,
      ...others.filter(({ x }) => x.length > 0).map((one) => ({ ...one, unfitted: true })),
    ],
  };
}

function nyquistPlot({ omega, samples, look }: Sweep): Plot {
  const [x, y] = [samples.map(({ loop }) => loop.re), samples.map(({ loop }) => loop.im)];
  const axis = (label: string, include: readonly number[]): PlotAxis => ({ label, scale: 'linear', include });
  return {
    title: 'Nyquist',
    x: axis('Real part', NEAR_CRITICAL.x),
    y: axis('Imaginary part', NEAR_CRITICAL.y),
    series: [
      {
        ...look,
        name: 'ω < 0',
        line: 'straight',
        faint: true,
        x,
        y: y.map((im) => -im),
        parameter: omega,
        unfitted: true,
      },
      { ...look, name: 'ω > 0', line: 'straight', x, y, parameter: omega, unfitted: true },
      { ...limit('Critical point', 0), marker: 'plus', x: [-1], y: [0] },
    ],
    guides: [...ORIGIN_GUIDES, { type: 'unit-circle' }],
    sweep: FREQUENCY,
    equalAspect: true,
    notes: [],
  };
}

const nextLook = ({ look }: Sweep, name: string, step: number): Look => ({ name, style: look.style + step });

function sensitivityPlot(sweep: Sweep): Plot {
  return {
    title: 'Sensitivities',
    ...overFrequency,
    y: { label: 'Magnitude (dB)', scale: 'linear', include: [10] },
    series: [
      curve(sweep, nextLook(sweep, 'S', 0), ({ S }) => decibels(S)),
      curve(sweep, nextLook(sweep, 'T', 1), ({ T }) => decibels(T)),
      { ...curve(sweep, limit('1/W1', 1), ({ W1 }) => -decibels(W1)), unfitted: true },
      { ...curve(sweep, limit('1/W2', 2), ({ W2 }) => -decibels(W2)), unfitted: true },
    ],
    notes: [],
  };
}

function robustnessPlot(sweep: Sweep): Plot {
  return {
    title: 'Robust performance',
    ...overFrequency,
    y: { label: 'Weighted magnitude', scale: 'linear', include: [0, 1.1] },
    series: [
      curve(sweep, nextLook(sweep, '|W1 S| + |W2 T|', 0), ({ S, T, W1, W2 }) => W1 * S + W2 * T),
      curve(sweep, limit('|W1 S|', 1), ({ S, W1 }) => W1 * S),
      curve(sweep, limit('|W2 T|', 2), ({ T, W2 }) => W2 * T),
    ],
    guides: [{ type: 'horizontal', at: 1, label: 'limit' }],
    notes: [],
  };
}

export type DesignPlots = Record<
  'magnitude' | 'poles' | 'phase' | 'nyquist' | 'sensitivities' | 'robustness',
  Plot
>;

/** `style` is that of the design's run. */
export function designPlots(design: LoopDesign, style: number): DesignPlots {
  const { frequencies, lowBand, highBand, poles } = design.specification;
  const marked = [...frequencies, lowBand, highBand, ...poles.map(modulus).filter(Boolean)];
  const omega = loopGrid(design, Math.min(...marked) / REACH, Math.max(...marked) * REACH);
  const sweep = {
    design,
    omega,
    samples: omega.map((w) => sampleLoop(design, w)),
    look: { name: 'Loop Λ', style },
  };
  return {
    magnitude: magnitudePlot(sweep),
    poles: polePlot(sweep),
    phase: phasePlot(sweep),
    nyquist: nyquistPlot(sweep),
    sensitivities: sensitivityPlot(sweep),
    robustness: robustnessPlot(sweep),
  };
}
