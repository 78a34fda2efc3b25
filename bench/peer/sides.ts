// One reduction, timed in Ritz or in the peer. Both start from the same MAT file, and neither clock counts reading it.
import { join } from 'node:path';
import { h2Error } from '../../core/analysis/h2.ts';
import { complex } from '../../core/linalg/complex.ts';
import { fromRows } from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { buildModel, firstOrder, matricesOf } from '../../core/models/kinds.ts';
import type { Matrices, Model } from '../../core/models/model.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { loadKernel } from '../../native-worker/kernel.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { runTool } from '../../native-worker/system-packages.ts';
import { inFreshProcess } from '../support/fresh-process.ts';

export type Task = { readonly path: string; readonly order: number } & (
  | { readonly method: 'bt' }
  | {
      readonly method: 'irka';
      readonly shifts: readonly number[];
      readonly tol: number;
      readonly maxIter: number;
    }
);

export interface Timing {
  readonly seconds: number;
  readonly steps: number;
  readonly secondsPerStep: number;
  readonly peakBytes?: number;
  readonly reduced: Matrices;
}

async function open(path: string): Promise<Model> {
  loadKernel();
  return (await importModel([path], {})).model;
}

const reduceInRitz = inFreshProcess('reduce', async ({ path, method, ...options }: Task): Promise<Timing> => {
  const model = await open(path);
  const start = 'shifts' in options && { shifts: options.shifts.map((shift) => complex(shift)) };
  const started = performance.now();
  const { model: reduced, convergence } = reduce(model, method, { ...options, ...start });
  const seconds = (performance.now() - started) / 1000;
  // The first step is left out, since its clock includes the check that the model is stable.
  const clock = convergence?.steps.map((step) => step.seconds) ?? [];
  const secondsPerStep = clock.length > 1 ? (clock.at(-1)! - clock[0]) / (clock.length - 1) : seconds;
  return { seconds, steps: clock.length, secondsPerStep, reduced: matricesOf(reduced) };
});

export async function timeRitz(task: Task): Promise<Timing> {
  const { result, peakBytes } = await reduceInRitz(task);
  return { ...result, peakBytes };
}

function python<Answer>(...args: string[]): Answer {
  const output = runTool(process.env.PYTHON ?? 'python3', ['-B', join(ROOT, 'bench/peer/peer.py'), ...args]);
  return JSON.parse(output.trim().split('\n').at(-1)!) as Answer;
}

export interface Peer {
  readonly name: string;
  readonly versions: string;
  /** Why pyMOR cannot be imported. */
  readonly missing?: string;
}

export const findPeer = (): Peer => python<Peer>();

export async function timePeer(task: Task): Promise<Timing> {
  type Answer = Pick<Timing, 'seconds' | 'steps' | 'peakBytes'> & Record<'A' | 'B' | 'C', number[][]>;
  const { A, B, C, ...figures } = python<Answer>(JSON.stringify(task));
  const reduced = { A: fromRows(A), B: fromRows(B), C: fromRows(C) };
  return { ...figures, secondsPerStep: figures.seconds / figures.steps, reduced };
}

/** Relative H2 errors, by one routine whichever side made the model. */
export const measureErrors = inFreshProcess(
  'errors',
  async (input: { path: string; reduced: Matrices[] }) => {
    const full = firstOrder(await open(input.path));
    return input.reduced.map(
      (matrices) => h2Error(full, firstOrder(buildModel('state-space', matrices))).relative,
    );
  },
);
