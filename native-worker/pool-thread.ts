// A thread that factors sparse matrices for a job thread. They share the matrices and the factors by address.
import { workerData } from 'node:worker_threads';
import { carryOut } from './native/factor.ts';
import { loadLibraries } from './native/libraries.ts';
import type { FactorOutcome, FactorRequest } from './native/solver.ts';
import { TaskBoard } from './native/task-board.ts';

loadLibraries();
new TaskBoard<FactorRequest, FactorOutcome>(workerData as SharedArrayBuffer).serve(carryOut);
