// A plant G under the feedback u = −Ky. A discrete loop is mapped to continuous time, with its delays as states.
import { InputError, unlessBreakdown } from '../../errors.ts';
import { complexAdd, complexMultiply, complexNorm, toComplex } from '../../linalg/complex-matrix.ts';
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { identity, scale, stacked, subtract, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import type { GivenModel } from '../../model-options.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import type { Delays } from '../../models/attachments.ts';
import { delayedSample } from '../../models/delays.ts';
import { allPoles } from '../../models/dense-form.ts';
import {
  cascade,
  inContinuousTime,
  inverseOfSum,
  withDelayStates,
  withPade,
} from '../../models/interconnect.ts';
import type { DenseSystem, ModelSummary } from '../../models/model.ts';
import type { Response } from '../norms/peak-gain.ts';
import { ascending } from '../response/frequency.ts';
import { samplerOf } from '../response/transfer.ts';
import { stability } from '../stability/stability.ts';
import { checkSameTime, counted, givenSystem } from './given-models.ts';
import { gridAround } from './peaks.ts';
import { isStableWithDelays } from './winding.ts';

export interface Plant {
  /** Continuous. */
  readonly system: ReducedModel;
  /** The controller's are among them, since a loop does not tell where a delay stands. */
  readonly delays?: Delays;
  /** Of the loop as it was given. */
  readonly sampleTime?: number;
}

type Controller = Pick<ModelSummary, 'inputs' | 'outputs' | 'sampleTime' | 'delays'>;

/** All that can be checked without computing. */
export function checkPlant(plant: GivenModel, controller: Controller): void {
  const [inputs, outputs] = [plant.B[0]?.length ?? 0, plant.C.length];
  if (inputs !== controller.outputs || outputs !== controller.inputs) {
    throw new InputError(
      `The plant is of the wrong size: it has ${counted(inputs, 'input')} and ${counted(outputs, 'output')}, and the controller is for one with ${counted(controller.outputs, 'input')} and ${counted(controller.inputs, 'output')}.`,
    );
  }
  if (plant.delays && (plant.delays.inputs.length !== inputs || plant.delays.outputs.length !== outputs))
    throw new InputError('The plant needs one delay for each of its inputs and outputs.');
  checkSameTime(plant, controller.sampleTime, 'The plant', 'the controller');
}

export function plantFor(given: GivenModel, controller: Controller): Plant {
  checkPlant(given, controller);
  const { sampleTime, delays: own } = controller;
  const system = denseModel({ ...givenSystem(given), sampleTime });
  const sum = (count: number, first: readonly number[] = [], second: readonly number[] = []): number[] =>
    range(count).map((k) => (first[k] ?? 0) + (second[k] ?? 0));
  const inputs = sum(controller.outputs, given.delays?.inputs, own?.outputs);
  const outputs = sum(controller.inputs, given.delays?.outputs, own?.inputs);
  const delays = [...inputs, ...outputs].some(Boolean) ? { inputs, outputs } : undefined;
  if (!sampleTime) return { system, delays };
  return {
    system: inContinuousTime(delays ? withDelayStates(system, delays, 'A discrete loop') : system),
    sampleTime,
  };
}

/** S = (I + GK)⁻¹ and SG, in the states of the closed loop. Nothing if I + GK is singular at infinite frequency. */
export function closedLoop(
  G: DenseSystem,
  K: DenseSystem,
): { S: ReducedModel; SG: ReducedModel } | undefined {
  return unlessBreakdown(() => {
    const S = inverseOfSum(1, cascade(K, G));
    const B = subtract(stacked([zeros(K.A.rows, G.B.cols), G.B]), multiply(S.B, G.D));
    return { S, SG: denseModel({ A: S.A, B, C: scale(S.C, -1), D: multiply(S.D, G.D) }) };
  });
}

/** For finding where to look, and for weights. Figures come from the exact delays. */
export const USUAL_PADE_ORDER = 4;

export const rationalPlant = ({ system, delays }: Plant, order: number = USUAL_PADE_ORDER): ReducedModel =>
  delays ? withPade(system, delays, order) : system;

const POINTS_PER_TURN = 16;
/** A delay's turns are followed where the loop's gain reaches these levels: many of them, or one, which has the worst. */
const FOLLOWED = [
  { gain: 0.5, turns: 16 },
  { gain: 1e-3, turns: 1 },
];

/** The grid, with each interval also sampled as finely as the delays turn. */
function alongDelays(
  grid: readonly number[],
  gains: readonly number[],
  { inputs, outputs }: Delays,
): number[] {
  const step =
    (2 * Math.PI) / (POINTS_PER_TURN * [...inputs, ...outputs].reduce((sum, delay) => sum + delay));
  const level = Math.min(1, Math.max(...gains));
  const added = grid.slice(1).flatMap((end, k) => {
    const { turns = 0 } = FOLLOWED.find(({ gain }) => Math.max(gains[k], gains[k + 1]) >= gain * level) ?? {};
    const count = Math.min(Math.floor((end - grid[k]) / step), POINTS_PER_TURN * turns);
    return range(count).map((j) => grid[k] + (j + 1) * step);
  });
  return ascending([...grid, ...added]);
}

export interface Loop {
  readonly plant: Plant;
  readonly controller: DenseSystem;
  /** Whether every mode of the closed loop decays, the hidden ones too. */
  readonly isStable: boolean;
  /** It resolves every resonance of the open and the closed loop. */
  readonly grid: readonly number[];
  /** G with its delays, and L = GK. */
  readonly G: Response;
  readonly L: Response;
}

export function sensitivityOf(L: ComplexMatrix): ComplexMatrix {
  const I = identity(L.re.rows);
  return kernel()
    .complexLu(complexAdd(toComplex(I), L))
    .solve(I);
}

/** `controller` is continuous. */
export function loopOf(plant: Plant, controller: DenseSystem): Loop {
  const { system, delays } = plant;
  const G: Response = (omega) =>
    samplerOf(system)
      .at(omega)
      .map((sample, k) => delayedSample(sample, omega[k], delays));
  const K = samplerOf(controller).at;
  const L: Response = (omega) => {
    const theirs = K(omega);
    return G(omega).map((sample, k) => complexMultiply(sample, theirs[k]));
  };
  const closed = closedLoop(rationalPlant(plant), controller)?.S;
  const open = [...allPoles(system), ...allPoles(controller)];
  const coarse = closed ? gridAround([...open, ...allPoles(closed)], allPoles(closed)) : gridAround(open);
  const loop = { plant, controller, G, L };
  if (!delays)
    return { ...loop, grid: coarse, isStable: closed !== undefined && stability(closed).stable === true };
  const [ours, theirs] = [G(coarse), K(coarse)];
  const grid = alongDelays(
    coarse,
    ours.map((sample, k) => complexNorm(sample) * complexNorm(theirs[k])),
    delays,
  );
  const delay = [...delays.inputs, ...delays.outputs].reduce((sum, each) => sum + each);
  return { ...loop, grid, isStable: isStableWithDelays(L, open, grid, delay) };
}
