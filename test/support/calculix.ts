// Runs CalculiX on a deck that ends in *FREQUENCY, SOLVER=MATRIXSTORAGE, and reads the matrices that it writes.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { tabulate } from '../../core/linalg/matrix.ts';
import { assemble, combineAny } from '../../core/linalg/sparse.ts';
import type { SparseMatrix } from '../../core/linalg/types.ts';
import { buildModel } from '../../core/models/kinds.ts';
import type { Model } from '../../core/models/model.ts';

export const noCalculix = spawnSync('ccx', ['-v']).error !== undefined;

const words = (path: string): string[] => readFileSync(path, 'latin1').trim().split(/\s+/);

/** Each line holds a row, a column and a value of the upper triangle. */
function symmetric(path: string, order: number): SparseMatrix {
  const entries = words(path).map(Number);
  return assemble(order, order, (put) => {
    for (let k = 0; k < entries.length; k += 3) {
      const [i, j, value] = [entries[k] - 1, entries[k + 1] - 1, entries[k + 2]];
      if (value === 0) continue;
      put(i, j, value);
      if (i !== j) put(j, i, value);
    }
  });
}

interface Setup {
  /** Coordinates as CalculiX names them: `318.3` is node 318 along z. */
  readonly loads: readonly string[];
  readonly sensors: readonly string[];
  /** The damping is αM + βK. */
  readonly alpha: number;
  readonly beta: number;
}

/** `job` is the deck's path without `.inp`. CalculiX writes beside it. */
export function calculixModel(job: string, { loads, sensors, alpha, beta }: Setup): Model {
  execFileSync('ccx', [basename(job)], { cwd: dirname(job), stdio: 'ignore' });
  const names = words(`${job}.dof`);
  const [K, M] = ['sti', 'mas'].map((ending) => symmetric(`${job}.${ending}`, names.length));
  return buildModel('second-order', {
    M,
    D: combineAny(alpha, M, beta, K),
    K,
    B: tabulate(names.length, loads.length, (i, j) => Number(names[i] === loads[j])),
    C: tabulate(sensors.length, names.length, (i, j) => Number(names[j] === sensors[i])),
  });
}
