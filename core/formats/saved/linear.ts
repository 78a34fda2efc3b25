// A linear model that another program has saved whole, with its names, units and delays.
import { formatCount, plural } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { identity } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { combineAny } from '../../linalg/sparse.ts';
import type { Port } from '../../models/attachments.ts';
import type { Matrices, Sampled } from '../../models/model.ts';
import { degreeOf, isZeroRatio, type Ratios } from '../../models/transfer-matrix.ts';
import { checkSize, checkVariableCount, LIMITS } from '../limits.ts';
import { quote } from '../text/number.ts';
import type { ImportChoices, Opened, SavedModel } from '../types.ts';
import { delayedSamples, type Delays, portDelays } from './delays.ts';
import { realise } from './realise.ts';

export type Dynamics =
  | { readonly kind: 'state-space' | 'second-order'; readonly matrices: Matrices }
  | { readonly ratios: Ratios }
  | { readonly samples: Sampled };

export interface Signals {
  readonly names: readonly string[];
  readonly units?: readonly string[];
}

export interface Linear {
  readonly dynamics: Dynamics;
  /** MATLAB's convention: 0 in continuous time, and −1 where the period is left open. */
  readonly sampleTime: number;
  /** Seconds, unless it is given. */
  readonly timeUnit?: string;
  readonly inputs: Signals;
  readonly outputs: Signals;
  readonly states?: readonly string[];
  readonly delays?: Delays;
  readonly notes?: readonly string[];
}

const DAY = 86_400;

/** MATLAB's units of time. Its year has 365.2425 days. */
const SECONDS_IN = new Map(
  Object.entries({
    nanoseconds: 1e-9,
    microseconds: 1e-6,
    milliseconds: 1e-3,
    seconds: 1,
    minutes: 60,
    hours: 3600,
    days: DAY,
    weeks: 7 * DAY,
    months: (365.2425 * DAY) / 12,
    years: 365.2425 * DAY,
  }),
);

/** Of transfer functions, the order is the highest degree. */
export function sizeOf(dynamics: Dynamics): { order: number; inputs: number; outputs: number } {
  if ('samples' in dynamics) return { ...dynamics.samples, order: dynamics.samples.axis.length };
  if ('ratios' in dynamics) {
    const { ratios } = dynamics;
    const order = ratios.flat().reduce((most, ratio) => Math.max(most, degreeOf(ratio)), 0);
    return { order, inputs: ratios[0].length, outputs: ratios.length };
  }
  const { A, K, B, C, Cv } = dynamics.matrices;
  return { order: (A ?? K)?.rows ?? 0, inputs: B?.cols ?? 0, outputs: (C ?? Cv)?.rows ?? 0 };
}

/** A model that has only states still has poles. Ritz's models have inputs and outputs, so each state lends one. */
function withChannels(linear: Linear): Linear {
  const { dynamics, states = [] } = linear;
  if (!('matrices' in dynamics) || !dynamics.matrices.A) return linear;
  const { A, B, C, E } = dynamics.matrices;
  if (B && C) return linear;
  const lacking = `The model has ${plural(A.rows, 'state')}, but no ${B ? 'outputs' : C ? 'inputs' : 'inputs and no outputs'}`;
  const advice = 'Linearise it again with the inputs and outputs that matter.';
  if (A.rows > LIMITS.realisedStates) throw new InputError(`${lacking}. ${advice}`);
  const names = range(A.rows).map((k) => states[k] || `state ${k + 1}`);
  const taken = [...(B ? [] : ['B']), ...(C ? [] : ['C'])].join(' = ');
  return {
    ...linear,
    dynamics: { ...dynamics, matrices: { A, B: B ?? identity(A.rows), C: C ?? identity(A.rows), E } },
    inputs: B ? linear.inputs : { names: names.map((name) => `added to the rate of ${name}`) },
    outputs: C ? linear.outputs : { names },
    notes: [
      ...(linear.notes ?? []),
      `${lacking}. So that its poles can be shown, Ritz takes ${taken} = I; norms and responses are those of this choice. ${advice}`,
    ],
  };
}

/** The power of the unit of time that each matrix of a continuous model holds. */
const TIME_POWERS: Readonly<Record<string, Readonly<Partial<Record<string, number>>>>> = {
  'state-space': { A: -1, B: -1 },
  'second-order': { M: 2, D: 1, Cv: 1 },
};

function inSeconds(kind: string, matrices: Matrices, unit: number): Matrices {
  if (unit === 1) return matrices;
  return Object.fromEntries(
    Object.entries(matrices).map(([role, M]) => [
      role,
      M && combineAny(unit ** (TIME_POWERS[kind][role] ?? 0), M, 0, M),
    ]),
  );
}

function portsOf({ names, units = [] }: Signals, delays: readonly number[], step: number): Port[] {
  return delays.map((delay, k) => ({
    ...(names[k] && { name: names[k] }),
    ...(units[k] && { unit: units[k] }),
    ...(delay > 0 && { delay: delay * step }),
  }));
}

const NO_DELAYS: Delays = { inputs: [], outputs: [], entries: [], internal: [] };

function opened(name: string, linear: Linear, choices: ImportChoices): Opened {
  const { dynamics, timeUnit = '', delays = NO_DELAYS } = linear;
  const unit = SECONDS_IN.get(timeUnit || 'seconds');
  if (!unit) throw new InputError(`${name} has a unit of time that Ritz does not know: ${quote(timeUnit)}.`);
  const isDiscrete = linear.sampleTime !== 0;
  const sampleTime = isDiscrete && linear.sampleTime !== -1 ? linear.sampleTime * unit : choices.sampleTime;
  const step = isDiscrete ? (choices.sampleTime ?? sampleTime) : unit;
  if (step === undefined) {
    throw new InputError(`${name} is discrete, with no period. Give the sample time.`, {
      remedies: [{ setting: 'sampleTime', value: 'T' }],
    });
  }
  const size = sizeOf(dynamics);
  checkVariableCount(name, Math.max(size.inputs, size.outputs), 'inputs or outputs');
  checkSize(`The feedthrough of ${name}`, size.outputs, size.inputs);
  const counts = (i: number, j: number): boolean =>
    (choices.outputs?.includes(i + 1) ?? true) &&
    (choices.inputs?.includes(j + 1) ?? true) &&
    !('ratios' in dynamics && isZeroRatio(dynamics.ratios[i][j]));
  const notes = [
    ...(linear.notes ?? []),
    ...(unit === 1 ? [] : [`Its time is converted from ${timeUnit} to seconds.`]),
  ];
  const lags = portDelays(
    'samples' in dynamics ? NO_DELAYS : delays,
    size,
    counts,
    isDiscrete ? `absorbDelay(${name})` : `pade(${name}, N)`,
  );
  const ports = {
    inputs: portsOf(linear.inputs, lags.inputs, step),
    outputs: portsOf(linear.outputs, lags.outputs, step),
  };
  if ([...lags.inputs, ...lags.outputs].some(Boolean))
    notes.push('Its delays are kept with its inputs and outputs, outside the matrices.');
  if ('samples' in dynamics) {
    const samples = { ...dynamics.samples, axis: dynamics.samples.axis.map((w) => w / unit) };
    if (isDiscrete) notes.push(`The samples are those of a discrete model, with a period of ${step} s.`);
    return { samples: delayedSamples(samples, delays, step), ports, notes };
  }
  const rate = isDiscrete ? 1 : unit;
  if ('matrices' in dynamics) {
    const { kind, matrices } = dynamics;
    return { kind, matrices: inSeconds(kind, matrices, rate), sampleTime, ports, notes };
  }
  const { system, notes: more } = realise(dynamics.ratios, isDiscrete);
  const { A, B, C, D, E } = system;
  const matrices = inSeconds('state-space', { A, B, C, D, E }, rate);
  return { kind: 'state-space', matrices, sampleTime, ports, notes: [...notes, ...more] };
}

function describe(dynamics: Dynamics): string {
  const { order, inputs, outputs } = sizeOf(dynamics);
  const extent =
    'ratios' in dynamics
      ? `degree ${formatCount(order)}`
      : plural(
          order,
          'samples' in dynamics ? 'sample' : dynamics.kind === 'second-order' ? 'coordinate' : 'state',
        );
  return `${extent}, ${plural(inputs, 'input')}, ${plural(outputs, 'output')}`;
}

/** `what` is such as "a saved ss object". */
export const savedItem = (name: string, what: string, linear: Linear): SavedModel => ({
  name,
  reason: `${name} is ${what}, and no matrix. Choose it as the model.`,
  what,
  size: describe(linear.dynamics),
  open: (choices) => opened(name, withChannels(linear), choices),
});
