// Step and impulse responses, and responses to chosen signals. Sampling is by the matrix exponential.
import { InputError } from '../../errors.ts';
import { modulus } from '../../linalg/complex.ts';
import { multiply } from '../../linalg/dense.ts';
import { add, block, column, combine, identity, scale, stacked, zeros } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { allPoles, denseForm, soundForm } from '../../models/dense-form.ts';
import type { ProperPart } from '../../models/descriptor/polynomial.ts';
import { holdStep } from '../../models/discretize.ts';
import { summarize } from '../../models/kinds.ts';
import type { DenseSystem, Model, System, TimeVarying } from '../../models/model.ts';
import { properPart } from '../../models/proper-part.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { respond } from '../../models/time-varying/sequence.ts';
import { checkCancelled } from '../../progress.ts';
import { significant } from '../../significant.ts';
import { smallModelOf, standInFor } from '../../stand-in/stand-in.ts';
import type { Need } from '../../stand-in/types.ts';
import type { Quality, Signal, Simulation, TimeResponse } from '../results.ts';
import { responseModel, significantStates } from '../modes/roots.ts';
import { bandOf, continuousPole } from '../stability/spectrum.ts';
import { delayedSimulation } from './delayed.ts';

/** Larger models are simulated through their significant states. */
const EXACT_UP_TO = 400;
const SAMPLES = 600;
/** The states whose Hankel values reach this share of the largest set the time span. */
const DOMINANT = 0.02;
const TIME_CONSTANTS = 5;
const SAMPLES_PER_PERIOD = 12;
/** A mode with less damping is taken to settle as if it had this much. */
const LEAST_DAMPING = 1e-4;
/** More would be slow to draw. */
const MOST_CHOSEN_SAMPLES = 6000;
const MOST_STEPS = 200_000;

/** `count` intervals of length `step`. */
export interface TimeGrid {
  readonly step: number;
  readonly count: number;
}

/** For a discrete model, the nearest grid on its own sampling instants. */
function gridFor({ sampleTime }: System, duration: number, count: number): TimeGrid {
  if (sampleTime === undefined) return { step: duration / count, count };
  const step = sampleTime * Math.max(1, Math.round(duration / count / sampleTime));
  return { step, count: Math.max(10, Math.round(duration / step)) };
}

/** How long the dominant modes take to settle, and the frequencies of the slowest mode and the fastest oscillation. */
const timeScales = memoize((system: System): { settling: number; low: number; fastest: number } => {
  const dominant = significantStates(system, DOMINANT);
  const values = allPoles(dominant ?? responseModel(system, EXACT_UP_TO));
  const modes = values.map((pole) => continuousPole(pole, system.sampleTime));
  const { low } = bandOf(values, system.sampleTime);
  const growth = Math.abs(Math.max(...modes.map(({ re }) => re)));
  const fastest = Math.max(
    0,
    ...modes.filter((mode) => Math.abs(mode.re) < modulus(mode) / 2).map(({ im }) => im),
  );
  return { settling: TIME_CONSTANTS / Math.max(growth, LEAST_DAMPING * low), low, fastest };
});

/** Long enough for the dominant modes to settle, unless their oscillations would then blur. */
export const timeGrid = memoize((system: System): TimeGrid => {
  const { settling, low, fastest } = timeScales(system);
  const resolvable = ((2 * Math.PI) / fastest) * (SAMPLES / SAMPLES_PER_PERIOD);
  const longest = Math.min(settling, (100 * TIME_CONSTANTS) / low);
  // Rounded, so that a stand-in keeps its grid as it is refined, and the curves of all runs can be subtracted.
  return gridFor(
    system,
    significant(Math.min(longest, Math.max(resolvable, (4 * Math.PI) / low)), 2),
    SAMPLES,
  );
});

/** Over a span of the user's choice, or until the dominant modes have settled. `isCoarse` if that blurs them. */
export function gridOver(system: System, duration?: number): TimeGrid & { readonly isCoarse: boolean } {
  const { settling, fastest } = timeScales(system);
  const span = duration ?? settling;
  const periods = (span * fastest) / (2 * Math.PI);
  const grid = gridFor(
    system,
    span,
    Math.min(MOST_CHOSEN_SAMPLES, Math.max(SAMPLES, Math.ceil(SAMPLES_PER_PERIOD * periods))),
  );
  return {
    ...grid,
    isCoarse: grid.count < (SAMPLES_PER_PERIOD / 3) * periods && grid.step !== system.sampleTime,
  };
}

/** The state and input matrices for one interval of the grid, under a constant input. */
function advance(system: DenseSystem, step: number): Pick<DenseSystem, 'A' | 'B'> {
  if (system.sampleTime === undefined) return holdStep(system, step);
  const repeat = (times: number): Pick<DenseSystem, 'A' | 'B'> => {
    if (times === 1) return system;
    const half = repeat(times >> 1);
    const twice = { A: multiply(half.A, half.A), B: add(multiply(half.A, half.B), half.B) };
    return times % 2 === 0
      ? twice
      : { A: multiply(system.A, twice.A), B: add(multiply(system.A, twice.B), system.B) };
  };
  return repeat(Math.round(step / system.sampleTime));
}

/** What is simulated for a model. A polynomial's higher powers add only pulses at or before time zero, which are left out. */
function simulated({ system, polynomial }: ProperPart): { dense: DenseSystem; quality: Quality } {
  const standIn = responseModel(system, EXACT_UP_TO);
  const dense = denseForm(soundForm(standIn));
  return {
    dense: polynomial ? { ...dense, D: polynomial[0] } : dense,
    quality: standIn === system ? 'exact' : 'estimate',
  };
}

export function packTimes(
  outputs: readonly Matrix[],
  time: (k: number) => number,
  quality: Quality,
): TimeResponse {
  const { rows, cols } = outputs[0];
  const values = new Float64Array(outputs.length * rows * cols);
  outputs.forEach((y, k) => values.set(y.data, k * rows * cols));
  return {
    inputs: cols,
    outputs: rows,
    quality,
    time: Float64Array.from(outputs, (_, k) => time(k)),
    values,
  };
}

/** C·Aᵏ·B for k below `count`, as (C·Aⁱ)(Aʲ·B) with j in strides: some 2√count products with A, and not `count`. */
function powerProducts(C: Matrix, A: Matrix, B: Matrix, count: number): Matrix[] {
  // Each doubling of the stride squares A, which few ports do not repay.
  const doublings = Math.max(
    0,
    Math.floor(Math.log2(Math.min(Math.sqrt(2 * count), (count * B.cols) / A.rows))),
  );
  let [rows, stride] = [C, A];
  for (let k = 0; k < doublings; k++)
    [rows, stride] = [stacked([rows, multiply(rows, stride)]), multiply(stride, stride)];
  const products: Matrix[] = [];
  for (let X = B; products.length < count; X = multiply(stride, X)) {
    checkCancelled();
    const Y = multiply(rows, X);
    for (let top = 0; top < Y.rows; top += C.rows) products.push(block(Y, top, 0, C.rows, Y.cols));
  }
  return products.slice(0, count);
}

/** Both responses, in every channel or in one. A discrete model's impulse is one sample of height one. */
export function stepAndImpulse(
  part: ProperPart,
  grid: TimeGrid,
  channel?: { readonly input: number; readonly output: number },
): { step: TimeResponse; impulse: TimeResponse } {
  const { system } = part;
  const { dense: whole, quality } = simulated(part);
  const dense = channel
    ? {
        ...whole,
        B: column(whole.B, channel.input),
        C: block(whole.C, channel.output, 0, 1, whole.C.cols),
        D: block(whole.D, channel.output, channel.input, 1, 1),
      }
    : whole;
  const { A, B } = advance(dense, grid.step);
  const impulses = powerProducts(dense.C, A, dense.B, grid.count + 1);
  const steps = [dense.D];
  for (const rise of powerProducts(dense.C, A, B, grid.count)) steps.push(add(steps.at(-1)!, rise));
  const time = (k: number): number => k * grid.step;
  const delayed = (k: number): number => (k === 0 ? 0 : time(k - 1) + system.sampleTime!);
  return {
    step: packTimes(steps, time, quality),
    impulse: isDiscrete(system)
      ? packTimes([dense.D, ...impulses], delayed, quality)
      : packTimes(impulses, time, quality),
  };
}

function signalAt(signal: Signal, t: number, duration: number): number {
  switch (signal.shape) {
    case 'step':
      return 1;
    case 'ramp':
      return t;
    case 'pulse':
      return Number(t < signal.width);
    case 'sine':
      return Math.sin(signal.frequency * t);
    case 'square':
      return Math.sin(signal.frequency * t) >= 0 ? 1 : -1;
    case 'chirp':
      return Math.sin(t * (signal.from + ((signal.to - signal.from) * t) / (2 * duration)));
  }
}

/** Steps per radian of a signal, or per pulse, at which holding it constant errs by about 10⁻³. */
const STEPS_PER_RADIAN = 20;
const STEPS_PER_PULSE = 50;
const LEAST_STEPS = 6000;
const MOST_SAMPLES = 2000;

function stepsFor({ sampleTime }: Pick<System, 'sampleTime'>, { signal, duration }: Simulation): number {
  if (sampleTime !== undefined) return Math.max(1, Math.round(duration / sampleTime));
  const rate =
    signal.shape === 'pulse'
      ? STEPS_PER_PULSE / signal.width
      : STEPS_PER_RADIAN *
        ('frequency' in signal ? signal.frequency : 'to' in signal ? Math.max(signal.from, signal.to) : 0);
  return Math.max(LEAST_STEPS, Math.ceil(rate * duration));
}

/** How many steps the simulation takes. */
function checkedSteps(model: Model, simulation: Simulation): number {
  const [summary, { input, duration }] = [summarize(model), simulation];
  if (!(duration > 0)) throw new InputError('The duration must be a positive number of seconds.');
  if (!(input >= 0 && input < summary.inputs)) throw new InputError(`The model has no input ${input + 1}.`);
  const count = Math.min(stepsFor(summary, simulation), (summary.horizon ?? Infinity) - 1);
  if (!(count <= MOST_STEPS))
    throw new InputError('The duration is too long for a signal this fast: shorten it.');
  return count;
}

function simulateSteps(
  model: TimeVarying,
  { signal, input, duration }: Simulation,
  count: number,
): TimeResponse {
  const [h, stride] = [model.sampleTime, Math.ceil((count + 1) / MOST_SAMPLES)];
  const driven = column(identity(model.B[0].cols), input);
  const outputs = respond(model, count + 1, (k) => scale(driven, signalAt(signal, k * h, duration)));
  const shown = outputs.filter((_, k) => k % stride === 0);
  return packTimes(shown, (k) => k * stride * h, 'exact');
}

/** About a pixel. An overview or a run has mostly left a nearer stand-in, which is then used. */
const FOR_A_CURVE: Need = { h2: 1e-3, hinf: 1e-3, slack: Infinity };

/** The outputs from rest, with one input driven by a signal. */
export const simulate = (model: Model, simulation: Simulation): TimeResponse =>
  delayedSimulation(withoutDelays(model, simulation), model, simulation.input);

function withoutDelays(model: Model, simulation: Simulation): TimeResponse {
  const count = checkedSteps(model, simulation);
  if (model.kind === 'time-varying') return simulateSteps(model, simulation, count);
  const standIn = standInFor(model, FOR_A_CURVE);
  if (standIn) return { ...withoutDelays(smallModelOf(standIn), simulation), quality: 'estimate' };
  const part = properPart(model);
  const { system, polynomial = [] } = part;
  if (polynomial.length > 1 && simulation.signal.shape !== 'step') {
    throw new InputError('This model differentiates its input, so only its step response is simulated.');
  }
  const { signal, input, duration } = simulation;
  const h = system.sampleTime ?? duration / count;
  const { dense, quality } = simulated(part);
  const { A, B } = advance({ ...dense, B: column(dense.B, input) }, h);
  const stride = Math.ceil(count / MOST_SAMPLES);
  const midway = isDiscrete(system) ? 0 : h / 2;
  const outputs: Matrix[] = [];
  for (let k = 0, x = zeros(A.rows, 1); k <= count; k++) {
    if (k % stride === 0) {
      checkCancelled();
      outputs.push(
        add(multiply(dense.C, x), scale(column(dense.D, input), signalAt(signal, k * h, duration))),
      );
    }
    x = combine(1, multiply(A, x), signalAt(signal, k * h + midway, duration), B);
  }
  const exact = isDiscrete(system) || signal.shape === 'step';
  return packTimes(outputs, (k) => k * stride * h, exact ? quality : 'estimate');
}
