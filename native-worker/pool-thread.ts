// A thread that factors and solves for a job thread. They share the matrices and the factors by address.
import { workerData } from 'node:worker_threads';
import { carryOut, type Task, type TaskOutcome } from './native/factor.ts';
import { loadLibraries } from './native/libraries.ts';
import { TaskBoard } from './native/task-board.ts';

loadLibraries();
new TaskBoard<Task, TaskOutcome>(workerData as SharedArrayBuffer).serve(carryOut);
