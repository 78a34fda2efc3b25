// The queue in front of a compute process.
import { Cancelled } from '../core/errors.ts';
import type { Compute, JobControl, JobEvent, JobName, Jobs, ModelHandle, StandInStore } from './jobs.ts';
import { ProcessLink, type ProcessOptions } from './process-link.ts';
import { errorFromData, type Request, type Stored } from './protocol.ts';
import { Relay } from './relay.ts';
import { addWork, type WorkByOrder, workOnModel } from './work.ts';

export interface ComputeOptions extends ProcessOptions {
  /** Hears what the user should know of the kernel: that it is being set up, or that the portable one is in use. */
  readonly onNotice?: (text: string) => void;
  /** With nothing to do for this long the process ends, and gives its memory back. */
  readonly idleSeconds?: number;
}

/** Long enough to think between two runs without losing the Gramians that they share. */
const IDLE_SECONDS = 600;

/** A job has this long to stop by itself, so that a cancel always takes effect within two seconds. */
const CANCEL_GRACE_MS = 1500;

const USES_STAND_IN: readonly JobName[] = [
  'analyze',
  'reduce',
  'assess',
  'simulate',
  'transients',
  'explore',
];

interface Job {
  readonly request: Request;
  readonly model?: ModelHandle;
  readonly signal: AbortSignal;
  /** Its work is added to this. */
  readonly tally: WorkByOrder;
  readonly onEvent?: (event: JobEvent) => void;
}

function storedIn(store: StandInStore, isWanted: boolean): Stored {
  const stamp = store.stamp();
  if (stamp === undefined || !isWanted) return { stamp };
  const standIn = store.load();
  return standIn ? { stamp, standIn } : {};
}

/** Settles when the job has ended in the process, or the process has. */
function converse(
  link: ProcessLink,
  job: Job,
  relay: Relay,
  guard: (listen: () => void) => void,
  options: ComputeOptions,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const store = USES_STAND_IN.includes(job.request.name) ? job.model?.standIn : undefined;
    const send = async (missing?: 'model' | 'stand-in'): Promise<void> =>
      link.send({
        ...job.request,
        model: missing === 'model' ? await job.model?.load() : undefined,
        stored: store && storedIn(store, missing !== undefined),
      });
    link.listener = (reply) => {
      if (reply instanceof Error) reject(reply);
      else if (reply.type === 'done') resolve(reply.output);
      else if (reply.type === 'failed') reject(errorFromData(reply.error));
      else if (reply.type === 'model-missing') send('model').catch(reject);
      else if (reply.type === 'stand-in-missing') send('stand-in').catch(reject);
      else if (reply.type === 'stand-in') guard(() => store?.save(reply.standIn));
      else if (reply.type === 'notice') options.onNotice?.(reply.text);
      else if (reply.type === 'work') addWork(job.tally, reply.work);
      else relay.take(reply);
    };
    send().catch(reject);
  });
}

async function perform(link: ProcessLink, job: Job, options: ComputeOptions): Promise<unknown> {
  let listenerFault: unknown;
  let lastResort: NodeJS.Timeout | undefined;
  const stop = (): void => {
    link.cancel(job.request.id);
    lastResort ??= setTimeout(() => link.kill(), CANCEL_GRACE_MS);
  };
  // A listener that fails, say on a full disk, fails its job rather than the whole program.
  const guard = (listen: () => void): void => {
    try {
      if (!listenerFault) listen();
    } catch (error) {
      listenerFault = error;
      stop();
    }
  };
  const emit = (event: JobEvent): void => guard(() => job.onEvent?.(event));
  const relay = new Relay(emit);
  job.signal.addEventListener('abort', stop);
  emit({ type: 'started' });
  const [ending] = await Promise.allSettled([converse(link, job, relay, guard, options)]);
  relay.end();
  job.signal.removeEventListener('abort', stop);
  clearTimeout(lastResort);
  link.listener = undefined;

  if (listenerFault) throw listenerFault;
  if (ending.status === 'fulfilled') return ending.value;
  if (!job.signal.aborted) throw ending.reason;
  if (relay.checkpoint) return relay.checkpoint.outcome;
  throw new Cancelled();
}

/** No process is started before it is asked for, and an idle one does not keep its parent from ending. */
export function startCompute(options: ComputeOptions = {}): Compute {
  const unfinished = new Set<AbortController>();
  const tally: WorkByOrder = {};
  let queue: Promise<unknown> = Promise.resolve();
  let link: ProcessLink | undefined;
  let idle: NodeJS.Timeout | undefined;
  let jobCount = 0;
  let closed = false;

  async function takeTurn(job: Job): Promise<unknown> {
    if (job.signal.aborted) throw new Cancelled();
    clearTimeout(idle);
    const current = (link = link?.usable ? link : new ProcessLink(options));
    current.keepParentAlive(true);
    try {
      return await perform(current, job, options);
    } finally {
      current.keepParentAlive(false);
      idle = setTimeout(() => current.kill(), 1000 * (options.idleSeconds ?? IDLE_SECONDS)).unref();
    }
  }

  /** A job that is cancelled while it waits is rejected at once, not when its turn comes. */
  function enqueue(job: Job): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const leave = (): void => reject(new Cancelled());
      job.signal.addEventListener('abort', leave);
      queue = queue.then(() => {
        job.signal.removeEventListener('abort', leave);
        return takeTurn(job).then(resolve, reject);
      });
    });
  }

  return {
    async run<Name extends JobName>(name: Name, given: Jobs[Name]['input'], control: JobControl = {}) {
      if (closed || control.signal?.aborted) throw new Cancelled();
      const { model, ...input } = given as { model?: ModelHandle };
      const request = { id: ++jobCount, name, input, hash: model?.hash };
      const own = new AbortController();
      const abort = (): void => own.abort();
      control.signal?.addEventListener('abort', abort);
      unfinished.add(own);
      try {
        const output = await enqueue({ request, model, signal: own.signal, tally, onEvent: control.onEvent });
        return output as Jobs[Name]['output'];
      } finally {
        unfinished.delete(own);
        control.signal?.removeEventListener('abort', abort);
      }
    },

    work: (modelOrder) => workOnModel(tally, modelOrder),

    prepare() {
      if (!link && !closed) (link = new ProcessLink(options)).keepParentAlive(false);
    },

    rest() {
      if (unfinished.size === 0 && link?.usable) link.kill();
    },

    async close() {
      closed = true;
      for (const job of unfinished) job.abort();
      await queue;
      clearTimeout(idle);
      link?.kill();
      await link?.ended;
    },
  };
}
