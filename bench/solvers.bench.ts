// Ritz's multifrontal solver beside CHOLMOD and MUMPS on 3-D meshes, in processor seconds on one thread.
// npm run bench -- solvers [--cases=block-47k]. The peers need a C compiler, libsuitesparse-dev and libmumps-seq-dev.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import { buildExample } from '../core/examples/registry.ts';
import { familyPattern } from '../core/linalg/backend/pattern.ts';
import { complex } from '../core/linalg/complex.ts';
import { type Factor, kernel } from '../core/linalg/kernel.ts';
import { tabulate } from '../core/linalg/matrix.ts';
import { combineAny, sparseIdentity } from '../core/linalg/sparse.ts';
import type { SparseMatrix } from '../core/linalg/types.ts';
import type { SecondOrder, StateSpace } from '../core/models/model.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { chooseSolver } from '../native-worker/native/factor.ts';
import { compilePeers, peerTimes } from './solvers/peers.ts';
import { printHardware, printTable } from './support/output.ts';
import { selectCases } from './support/selection.ts';

/** As in peers.c. */
const WIDE = 32;

function block(parameters: Record<string, number>): SparseMatrix[] {
  const { K, D } = buildExample('solid-block', parameters) as SecondOrder;
  return [K, D] as SparseMatrix[];
}

function cube(size: number): SparseMatrix[] {
  const { A } = buildExample('heat-cube', { size }) as StateSpace;
  const unit = sparseIdentity(A.rows);
  return [combineAny(-1, A, 0, unit) as SparseMatrix, unit];
}

const CASES = [
  { id: 'block-7k', terms: () => block({}) },
  { id: 'block-47k', terms: () => block({ size: 82 }) },
  { id: 'block-113k', terms: () => block({ nx: 110, ny: 30, nz: 10 }) },
  { id: 'cube-64k', terms: () => cube(40) },
];

function timed<T>(work: () => T): [T, number] {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

/** The second solve of each width, as all but one of an algorithm's are. */
function solveTimes(factor: Factor, order: number): number[] {
  const times = [1, WIDE].map((cols) => {
    const B = tabulate(order, cols, () => 1);
    factor.solveReal(B);
    return timed(() => factor.solveReal(B))[1];
  });
  factor.release();
  return times;
}

function ritzTimes(terms: SparseMatrix[]): Record<string, number[]> {
  const [family, order] = timed(() => {
    const made = kernel().sparseFamily(terms);
    chooseSolver(familyPattern(terms)).free();
    return made;
  });
  const [real, both] = [0, 1].map((im) => {
    const loop = family.factorEach([[complex(1), complex(0, im)]]);
    const [factor, seconds] = timed(() => loop.next().value!);
    const times = [order, seconds, ...solveTimes(factor, terms[0].rows)];
    loop.return();
    return times;
  });
  return { ritz: real, complexRitz: both };
}

const SOLVERS = {
  ritz: 'Ritz',
  cholmod: 'CHOLMOD',
  mumps: 'MUMPS',
  complexRitz: 'Ritz, complex',
  complexMumps: 'MUMPS, complex',
};

printHardware(loadKernel({ threads: 1 }));
const folder = mkdtempSync(join(tmpdir(), 'ritz-solvers-'));
try {
  const program = compilePeers(folder);
  if (!program) print(['CHOLMOD and MUMPS are not timed: their headers or a C compiler are missing.']);
  for (const { id, terms: build } of selectCases(CASES).cases) {
    const terms = build();
    const times = { ...ritzTimes(terms), ...(program && peerTimes(program, terms)) };
    printTable(
      [id, 'Analysis', 'Factorisation', '1 column', `${WIDE} columns`],
      Object.entries(SOLVERS).flatMap(([key, name]) =>
        key in times ? [[name, ...times[key].map((seconds) => seconds.toFixed(3))]] : [],
      ),
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
