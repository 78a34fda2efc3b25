// The models and the work on which Ritz is timed beside its peer.
import { join } from 'node:path';
import { buildExample } from '../../core/examples/registry.ts';
import { inner, multiply, orthonormalize } from '../../core/linalg/dense.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import type { Model } from '../../core/models/model.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import type { Setting } from './python.ts';
import type { Task } from './ritz.ts';

/** Penzl's model in random orthogonal coordinates. */
function denseModel(): Model {
  const { A, B, C } = firstOrder(buildExample('penzl', { size: 994 }));
  const Q = orthonormalize(seededRandom(0).matrix(A.rows, A.rows));
  return stateSpace({ A: inner(Q, multiply(A, Q)), B: inner(Q, B), C: multiply(C, Q) });
}

const GENERATED = {
  grid: () => buildExample('convection-diffusion', { size: 200 }),
  cube: () => buildExample('heat-cube', { size: 20 }),
  membrane: () => buildExample('membrane', { size: 60 }),
  dense: denseModel,
};

export const SUBJECTS =
  'rail: the steel rail, 5,177 states. grid: convection-diffusion, 40,000. cube: heat in three dimensions, 8,000. membrane: lightly damped, 7,200. dense: 1,000.';

type Subject = keyof typeof GENERATED | 'rail';

/** The model's file, written into `folder` if it is generated. */
export function fileOf(subject: Subject, folder: string): string | undefined {
  if (subject === 'rail')
    return process.env.RITZ_BENCHMARKS && join(process.env.RITZ_BENCHMARKS, 'rail_5177.mat');
  const path = join(folder, `${subject}.mat`);
  const labels = { name: subject, inputs: [], outputs: [] };
  saveModel(path, { model: GENERATED[subject](), labels, form: 'first-order', format: 'mat' });
  return path;
}

export interface Case {
  readonly id: string;
  readonly subject: Subject;
  readonly task: Task;
  /** Those at which pyMOR was found to be fastest. `--tune` searches for them afresh. */
  readonly settings?: readonly Setting[];
  /** Ritz's own start, in place of the peer's shifts: `auto` is what a user gets who gives only the order. */
  readonly start?: 'auto' | 'spread';
  /**
   * `step`: a step of the iteration on the full model. `run`: the whole computation. `command`: the whole process,
   * in which Ritz also finds its errors. `goal`: until the error first falls to `goal`.
   */
  readonly clock: 'step' | 'run' | 'command' | 'goal';
  readonly goal?: number;
  /** How many times faster than pyMOR Ritz aims to be. */
  readonly target?: number;
}

/** With pyMOR's default tolerance. */
const irka = (order: number, low: number, high: number, maxIter: number = 100): Task => ({
  method: 'irka',
  order,
  shifts: geometricSpace(low, high, order),
  tol: 1e-4,
  maxIter,
});

const [railIrka, gridIrka] = [irka(20, 1e-5, 1e1, 30), irka(10, 1e1, 1e4)];

const LEAN: Setting[] = ['one BLAS thread', 'shortcuts'];

const rail = { subject: 'rail', task: railIrka, settings: LEAN } as const;
const railGoal = { ...rail, clock: 'goal', goal: 0.0395, target: 20 } as const;
const grid = { subject: 'grid', task: gridIrka, settings: [...LEAN, 'minimum degree'] } as const;

const bt = (order: number): Pick<Case, 'task' | 'clock'> => ({ task: { method: 'bt', order }, clock: 'run' });
const response: Task = { method: 'response', omega: geometricSpace(1, 1e6, 100) };

export const CASES: readonly Case[] = [
  { ...rail, id: 'rail-irka', clock: 'step', target: 5 },
  { ...railGoal, id: 'rail-irka-goal' },
  { ...railGoal, id: 'rail-irka-auto', start: 'auto' },
  { ...railGoal, id: 'rail-irka-spread', start: 'spread' },
  { ...rail, ...bt(20), id: 'rail-bt', settings: [...LEAN, 'Wachspress shifts'], target: 8 },
  { ...grid, id: 'grid-irka', clock: 'step', target: 5 },
  { ...grid, id: 'grid-irka-command', start: 'auto', clock: 'command', target: 12 },
  { ...grid, id: 'grid-irka-command-shifts', clock: 'command', target: 12 },
  { ...grid, ...bt(10), id: 'grid-bt', settings: LEAN, target: 8 },
  { ...grid, id: 'grid-response', task: response, clock: 'run', target: 10 },
  { ...bt(10), id: 'dense-bt', subject: 'dense', target: 1 },
  { ...bt(6), id: 'cube-bt', subject: 'cube' },
  { id: 'membrane-irka', subject: 'membrane', task: irka(20, 1e2, 1e4, 20), settings: LEAN, clock: 'step' },
];
