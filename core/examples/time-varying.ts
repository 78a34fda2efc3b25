import * as z from 'zod';
import { InputError } from '../errors.ts';
import { tabulate, zeros } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { assemble } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { bestStorage, stateSpace } from '../models/state-space.ts';
import { multirate } from '../models/time-varying/multirate.ts';
import { discretizeSamples } from '../models/time-varying/sampling.ts';
import { fromSteps } from '../models/time-varying/sequence.ts';
import { field } from '../options.ts';
import { defineExample } from './example.ts';
import { sizeParameter } from './parameters.ts';

/** Stored entries of A over all steps: this many take 600 MB. */
const MOST_ENTRIES = 5e7;

function checkStorage(entriesPerStep: number, steps: number): void {
  if (entriesPerStep * steps > MOST_ENTRIES)
    throw new InputError('The matrices of all steps would not fit in memory: lower the size or the steps.');
}

const stepsParameter = (title: string, description: string, standard: number): z.ZodDefault<z.ZodInt> =>
  sizeParameter(title, description, { standard, least: 1, most: 2000 });

/** In seconds: a twelfth of the chain's shortest period. */
const CHAIN_STEP = 0.25;
const CHAIN_DAMPING = 0.4;
/** The springs to the ground, beside unit springs between unit masses, keep the decay the same at any size. */
const GROUND_STIFFNESS = 0.5;

/** A step of semi-implicit Euler for a chain whose masses each have a position, and after it a velocity. */
function chainStep(masses: number, ground: number): AnyMatrix {
  const [n, h] = [2 * masses, CHAIN_STEP];
  return bestStorage(
    assemble(n, n, (put) => {
      for (let q = 0; q < n; q += 2) {
        const velocityFrom = (state: number, weight: number): void => {
          put(q + 1, state, weight);
          put(q, state, h * weight);
        };
        put(q, q, 1);
        velocityFrom(q + 1, 1 - h * CHAIN_DAMPING);
        velocityFrom(q, -h * (2 + ground));
        if (q > 0) velocityFrom(q - 2, h);
        if (q < n - 2) velocityFrom(q + 2, h);
      }
    }),
  );
}

/** Forces on these masses, and their positions. */
function chainPorts(masses: number, at: readonly number[]): { B: Matrix; C: Matrix; D: Matrix } {
  const weights = [CHAIN_STEP ** 2, CHAIN_STEP];
  return {
    B: tabulate(2 * masses, at.length, (i, j) => weights[i - 2 * at[j]] ?? 0),
    C: tabulate(at.length, 2 * masses, (i, j) => Number(j === 2 * at[i])),
    D: zeros(at.length, at.length),
  };
}

const masses = sizeParameter('Masses', 'Each has two states.', { standard: 30, least: 3, most: 5e5 });
const ENTRIES_PER_MASS = 8;

export const periodicChain = defineExample({
  id: 'periodic-chain',
  title: 'Periodic chain',
  summary:
    'Damped masses in a row on springs whose stiffness swings, as in Mathieu’s equation: a periodic model.',
  suggestedOrder: 6,
  parameters: z.object({
    size: masses,
    period: stepsParameter('Period', 'Steps of 0.25 s in one swing of the stiffness.', 12),
    depth: field(z.number().min(0).default(0.8), {
      title: 'Depth',
      description: 'The swing as a share of the mean stiffness. A deep one makes the chain unstable.',
    }),
  }),
  build({ size, period, depth }) {
    checkStorage(ENTRIES_PER_MASS * size, period);
    const ports = chainPorts(size, [0]);
    const steps = range(period).map((k) => ({
      A: chainStep(size, GROUND_STIFFNESS * (1 + depth * Math.cos((2 * Math.PI * k) / period))),
      ...ports,
    }));
    return fromSteps(steps, { sampleTime: CHAIN_STEP });
  },
});

export const multirateChain = defineExample({
  id: 'multirate-chain',
  title: 'Multirate chain',
  summary:
    'Damped masses in a row, with a fast and a slow actuator and a fast and a slow sensor: a periodic model.',
  suggestedOrder: 10,
  parameters: z.object({
    size: masses,
    inputPeriod: stepsParameter('Input period', 'The second force is held for this many steps.', 2),
    outputPeriod: stepsParameter('Output period', 'The second position is sampled every this many steps.', 3),
  }),
  build({ size, inputPeriod, outputPeriod }) {
    checkStorage(ENTRIES_PER_MASS * size, inputPeriod * outputPeriod);
    const A = chainStep(size, GROUND_STIFFNESS);
    return multirate(stateSpace({ A, ...chainPorts(size, [0, 2]), sampleTime: CHAIN_STEP }), {
      inputPeriods: [1, inputPeriod],
      outputPeriods: [1, outputPeriod],
    });
  },
});

/** In seconds. Euler's rule is stable up to 0.5 / conductance. */
const ROD_STEP = 0.2;
const ROD_LOSS = 0.02;
/** In cells: the width of the torch, and how far it travels. */
const TORCH_WIDTH = 2;
const TORCH_TRAVEL = 20;

export const movingTorch = defineExample({
  id: 'moving-torch',
  title: 'Moving torch',
  summary:
    'A torch travels along a rod whose conductance rises, with a sensor trailing it: a finite horizon, sampled by Euler’s rule.',
  suggestedOrder: 4,
  parameters: z.object({
    size: sizeParameter('Cells', 'Each has one state.', { standard: 60, least: 6, most: 1e6 }),
    steps: stepsParameter('Horizon', 'Steps of 0.2 s that the torch takes to cross up to 20 cells.', 100),
  }),
  build({ size: n, steps }) {
    checkStorage(5 * n, steps);
    const D = zeros(1, 1);
    const spot = (i: number, centre: number): number => Math.exp(-(((i - centre) / TORCH_WIDTH) ** 2));
    const samples = range(steps).map((k) => {
      const [conductance, centre] = [
        1 + k / steps,
        TORCH_WIDTH + (Math.min(TORCH_TRAVEL, n / 2) * k) / steps,
      ];
      const A = assemble(n, n, (put) => {
        for (let i = 0; i < n; i++) {
          put(i, i, -2 * conductance - ROD_LOSS);
          if (i > 0) put(i, i - 1, conductance);
          if (i < n - 1) put(i, i + 1, conductance);
        }
      });
      const B = tabulate(n, 1, (i) => spot(i, centre));
      return { A, B, C: tabulate(1, n, (_, i) => spot(i, centre - TORCH_WIDTH)), D };
    });
    return discretizeSamples(fromSteps(samples, { sampleTime: ROD_STEP, horizon: steps }), 'euler');
  },
});
