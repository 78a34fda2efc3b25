// The compute process's main thread does no work, so that it can always hear a cancel, or that its parent has died.
import { createInterface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { distFile } from './paths.ts';
import type { JobThreadData } from './protocol.ts';

const workerData: JobThreadData = {
  cancelledJob: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
  threads: process.argv[2] ? Number(process.argv[2]) : undefined,
};

// `process.exit` would wait for a thread that is inside a native call.
const die = (): void => void process.kill(process.pid, 'SIGKILL');

createInterface({ input: process.stdin })
  .on('line', (job) => Atomics.store(workerData.cancelledJob, 0, Number(job)))
  .on('error', die)
  .on('close', die);

// Ctrl-C reaches every process of a terminal. The parent answers it, by cancelling.
process.on('SIGINT', () => undefined);

new Worker(distFile('job-thread.js'), { workerData })
  .on('error', (error) => console.error(`${error.name}: ${error.message}`))
  .on('exit', () => process.exit(1));
