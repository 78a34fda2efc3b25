// Runs one job at a time, and writes to the parent itself: what a job has said is not lost if it then crashes.
import { Socket } from 'node:net';
import { workerData } from 'node:worker_threads';
import { kernel as installedKernel, useKernel } from '../core/linalg/kernel.ts';
import { checkCancelled, withMonitorAsync } from '../core/progress.ts';
import { countingKernel } from './counting-kernel.ts';
import { HANDLERS, type JobContext } from './handlers.ts';
import type { KernelReport } from './jobs.ts';
import { loadKernel } from './kernel.ts';
import { ModelCache } from './model-cache.ts';
import {
  errorToData,
  type JobThreadData,
  type Reply,
  REPLY_PIPE,
  type Request,
  REQUEST_PIPE,
} from './protocol.ts';
import { type Reporter, reporter } from './reporter.ts';
import { catchUp, standInSender } from './stand-in-exchange.ts';
import { messageReader, writeMessageSync } from './wire.ts';

const { cancelledJob, threads } = workerData as JobThreadData;
const models = new ModelCache();
let kernel: KernelReport | undefined;
/** Of the latest job. A model's solvers outlive the job that made them. */
let reports: Reporter;

const reply = (message: Reply): void => writeMessageSync(REPLY_PIPE, message);

function startKernel(): KernelReport {
  const report = loadKernel({ threads, onNotice: (text) => reply({ type: 'notice', text }) });
  useKernel(
    countingKernel(installedKernel(), {
      factored: (order) => reports.factored(order),
      solved: (order, columns) => reports.solved(order, columns),
    }),
  );
  return report;
}

async function answer({ id, name, input, hash, model: sent, stored }: Request): Promise<Reply> {
  if (hash !== undefined && sent) models.keep(hash, sent);
  const model = hash === undefined ? undefined : models.find(hash);
  if (hash !== undefined && !model) return { type: 'model-missing' };
  if (model && stored && !catchUp(model, stored)) return { type: 'stand-in-missing' };

  kernel ??= startKernel();
  const sender =
    model && stored && standInSender(model, stored, (standIn) => reply({ type: 'stand-in', standIn }));
  reports = reporter((report) => {
    sender?.ifRefined();
    reply(report);
  });
  const monitor = { progress: reports.progress, isCancelled: () => Atomics.load(cancelledJob, 0) === id };
  const context: JobContext = { models, reports, kernel };
  const handler = HANDLERS[name] as (input: object, context: JobContext) => unknown;
  try {
    const output = await withMonitorAsync(monitor, () => {
      checkCancelled();
      return handler({ ...input, model }, context);
    });
    return { type: 'done', output };
  } finally {
    reports.flush();
    sender?.ifChanged();
    reply({ type: 'work', work: reports.work });
  }
}

function serve(request: Request): void {
  answer(request)
    .then(reply)
    .catch((error: unknown) => reply({ type: 'failed', error: errorToData(error) }));
}

new Socket({ fd: REQUEST_PIPE, readable: true, writable: false }).on('data', messageReader(serve));
