// One piece of work, timed in Ritz. It starts from the same MAT file as the peer.
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { directSampler, samplerOf } from '../../core/analysis/response/transfer.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { reduce, type RunHooks } from '../../core/methods/reduce.ts';
import { buildModel, firstOrder, matricesOf } from '../../core/models/kinds.ts';
import type { Matrices, Model } from '../../core/models/model.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { loadKernel } from '../../native-worker/kernel.ts';
import { ritzReduce } from '../support/command.ts';
import { inFreshProcess } from '../support/fresh-process.ts';
import { withSolverShare } from '../support/solver-share.ts';

export type Task =
  | { readonly method: 'response'; readonly omega: readonly number[] }
  | { readonly method: 'bt'; readonly order: number }
  | {
      readonly method: 'irka';
      readonly order: number;
      /** Left out, Ritz chooses its own start. */
      readonly shifts?: readonly number[];
      readonly start?: string;
      readonly fullModel?: boolean;
      readonly tol: number;
      readonly maxIter?: number;
    };

export interface Timing {
  /** Without reading the file, unless a whole command is timed. */
  readonly seconds: number;
  readonly steps: number;
  readonly secondsPerStep: number;
  readonly peakBytes?: number;
  /** The share of the time spent in, or waiting for, sparse factorisations and solves. */
  readonly solverShare?: number;
  /** The models that it made, each with the time until then. */
  readonly iterates: readonly { readonly reduced: Matrices; readonly seconds: number }[];
  /** Of a frequency response: its largest deviation from direct solves, as a share of the peak. */
  readonly error?: number;
}

async function open(path: string): Promise<Model> {
  loadKernel();
  return (await importModel([path], {})).model;
}

function timeResponse(model: Model, omega: readonly number[]): Timing {
  const system = firstOrder(model);
  const { result, ...clock } = withSolverShare(() => samplerOf(system).at(omega));
  const exact = directSampler(system).at(omega);
  const gaps = result.map((G, k) => complexNorm(complexSubtract(G, exact[k])));
  return {
    ...clock,
    steps: 0,
    secondsPerStep: 0,
    iterates: [],
    error: Math.max(...gaps) / Math.max(...exact.map(complexNorm)),
  };
}

const runInRitz = inFreshProcess(
  'work',
  async ({ path, task }: { path: string; task: Task }): Promise<Timing> => {
    const model = await open(path);
    if (task.method === 'response') return timeResponse(model, task.omega);
    const { method, ...options } = task;
    const start = 'shifts' in options && { shifts: options.shifts?.map((shift) => complex(shift)) };
    const earlier: Timing['iterates'][number][] = [];
    const onStep: RunHooks['onStep'] = ({ seconds }, { outcome }) =>
      void earlier.push({ reduced: matricesOf(outcome.model), seconds });
    const { result, seconds, solverShare } = withSolverShare(() =>
      reduce(model, method, { ...options, ...start }, { onStep }),
    );
    // The first step is left out, since its clock includes the check that the model is stable.
    const clock = result.convergence?.steps.map((step) => step.seconds) ?? [];
    const secondsPerStep = clock.length > 1 ? (clock.at(-1)! - clock[0]) / (clock.length - 1) : seconds;
    return {
      seconds,
      solverShare,
      steps: clock.length,
      secondsPerStep,
      iterates: [...earlier, { reduced: matricesOf(result.model), seconds }],
    };
  },
);

export async function timeRitz(path: string, task: Task): Promise<Timing> {
  const { result, peakBytes } = await runInRitz({ path, task });
  return { ...result, peakBytes };
}

/** `ritz reduce`, from its launch to its exit, errors included. It writes its result beside the model. */
export async function timeCommand(
  path: string,
  { order, tol, shifts }: Task & { method: 'irka' },
): Promise<Timing> {
  const out = `${path}.reduced.mat`;
  const start = shifts ? ` --shifts ${shifts.join(',')}` : '';
  const { printed, seconds, bytes } = await ritzReduce(
    `${path} --method irka --order ${order} --tol ${tol}${start} --out ${out}`,
  );
  const iterates = [{ reduced: matricesOf(await open(out)), seconds }];
  return {
    seconds,
    steps: printed.iterations,
    secondsPerStep: seconds / printed.iterations,
    peakBytes: bytes,
    iterates,
  };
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
