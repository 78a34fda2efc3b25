// Builds and runs peers.c, which times CHOLMOD and MUMPS.
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bytesOf } from '../../core/formats/source.ts';
import { familyPattern, spreadOver } from '../../core/linalg/backend/pattern.ts';
import type { SparseMatrix } from '../../core/linalg/types.ts';
import { ROOT } from '../../native-worker/paths.ts';

/** The program's path, unless a compiler or a header is missing. */
export function compilePeers(folder: string): string | undefined {
  const [program, source] = [join(folder, 'peers'), join(ROOT, 'bench/solvers/peers.c')];
  const libraries = ['-lcholmod', '-ldmumps_seq', '-lzmumps_seq'];
  return spawnSync('cc', ['-O2', '-o', program, source, ...libraries]).status === 0 ? program : undefined;
}

export function peerTimes(
  program: string,
  terms: SparseMatrix[],
  only?: 'cholmod',
): Record<string, number[]> {
  const [pattern, file] = [familyPattern(terms), `${program}.matrix`];
  const values = terms.map((term) => spreadOver(pattern, term));
  rmSync(file, { force: true });
  for (const array of [Int32Array.of(pattern.order), pattern.colStart, pattern.rowIndex, ...values])
    appendFileSync(file, bytesOf(array));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_THREAD_LIMIT: '1' };
  return JSON.parse(execFileSync(program, only ? [file, only] : [file], { env, encoding: 'utf8' })) as Record<
    string,
    number[]
  >;
}
