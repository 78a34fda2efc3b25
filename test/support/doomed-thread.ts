// A pool thread that doubles numbers, and ends or throws when asked to.
import { workerData } from 'node:worker_threads';
import { TaskBoard } from '../../native-worker/native/task-board.ts';

new TaskBoard<number | 'exit' | 'throw' | 'stall', number>(workerData).serve((request) => {
  if (request === 'exit') process.exit(1);
  if (request === 'throw') throw new Error('as asked');
  if (request === 'stall') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  return 2 * Number(request);
});
