import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { Cancelled, NumericalError } from '../../core/errors.ts';
import { complex } from '../../core/linalg/complex.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import { sparseFromBlocks, sparseIdentity, transposeSparse } from '../../core/linalg/sparse.ts';
import { familyPattern } from '../../core/linalg/backend/pattern.ts';
import { withMonitor } from '../../core/progress.ts';
import { chooseSolver } from '../../native-worker/native/factor.ts';
import { heldFactorBytes } from '../../native-worker/native/factorization.ts';
import { useFactorThreads } from '../../native-worker/native/family.ts';
import { koffi } from '../../native-worker/native/libraries.ts';
import { Pool } from '../../native-worker/native/pool.ts';
import { gridMatrix, solveError } from '../support/kernel-cases.ts';

const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });
const shifted = (...shifts) => shifts.map((shift) => [shift, complex(-1)]);
const MEMBERS = shifted(...range(7).map((k) => complex(k - 1.5, k % 3)));
const pencil = (A) => [sparseIdentity(A.rows), A];
const cancelled = { progress() {}, isCancelled: () => true };

function saddlePoint(A) {
  const n = A.rows;
  const G = { ...A, cols: n / 4, colStart: A.colStart.subarray(0, n / 4 + 1) };
  const blocks = [
    [A, 0, 0],
    [G, 0, n],
    [transposeSparse(G), n, 0],
  ] as const;
  return [
    sparseFromBlocks(1.25 * n, 1.25 * n, [[sparseIdentity(n), 0, 0]]),
    sparseFromBlocks(1.25 * n, 1.25 * n, blocks),
  ];
}

const CASES = [
  { name: 'a plane grid', solver: 'klu', terms: pencil(gridMatrix(60, 50)) },
  { name: 'a solid grid', solver: 'frontal', terms: pencil(gridMatrix(13, 13, 13)) },
  { name: 'a saddle point', solver: 'umfpack', terms: saddlePoint(gridMatrix(10, 10, 8)) },
];
const PLANE = CASES[0].terms;
const rightHandSide = (terms) => seededRandom(1).matrix(terms[0].rows, 2);

function solveAll(terms, members) {
  const B = rightHandSide(terms);
  return Array.from(kernel().sparseFamily(terms).factorEach(members), (factor, k) =>
    factor.solve(B, k % 2 === 1),
  );
}

const bytesOf = (solutions) =>
  Buffer.concat(solutions.flatMap(({ re, im }) => [re, im].map(({ data }) => Buffer.from(data.buffer))));

describe('factoring ahead', () => {
  beforeAll(async () => {
    const pool = useFactorThreads(2);
    solveAll(PLANE, MEMBERS);
    await until(() => pool.servingThreads === 1);
  });
  beforeEach(() => void useFactorThreads(2));
  afterEach(() => until(() => heldFactorBytes() === 0));

  test.each(CASES)(
    '$name goes to $solver, with the same bits on any number of threads',
    ({ terms, solver }) => {
      const chosen = chooseSolver(familyPattern(terms));
      expect(chosen.request({ values: 0n, isComplex: false }).solver).toBe(solver);
      chosen.free();
      const pooled = solveAll(terms, MEMBERS);
      pooled.forEach((X, k) => {
        expect(solveError(terms, MEMBERS[k], X, rightHandSide(terms), k % 2 === 1)).toBeLessThan(1e-13);
      });
      useFactorThreads(1);
      expect(bytesOf(solveAll(terms, MEMBERS.toReversed()).reverse()).equals(bytesOf(pooled))).toBe(true);
    },
  );

  test('works ahead as far as the memory budget allows, and not at all on a tiny matrix', () => {
    const real = shifted(...range(5).map((k) => complex(k)));
    const heldWithFirst = (terms, threads, budget?) => {
      useFactorThreads(threads, budget);
      const loop = kernel().sparseFamily(terms).factorEach(real);
      loop.next();
      const held = heldFactorBytes();
      expect([...loop]).toHaveLength(4);
      return held;
    };
    const tiny = pencil(gridMatrix(5, 5));
    expect(heldWithFirst(tiny, 2)).toBe(heldWithFirst(tiny, 1));
    const one = heldWithFirst(PLANE, 1);
    expect(heldWithFirst(PLANE, 2)).toBe(4 * one);
    expect(heldWithFirst(PLANE, 2, 0)).toBe(one);
    expect(heldWithFirst(PLANE, 2, 2.5 * one)).toBe(2 * one);
  });

  test('loops can be nested and interleaved', () => {
    const [family, B] = [kernel().sparseFamily(PLANE), rightHandSide(PLANE)];
    const members = MEMBERS.slice(0, 4);
    const beside = family.factorEach(members.toReversed());
    const isRight = (factor, member) => solveError(PLANE, member, factor.solve(B), B) < 1e-13;
    const checks = Array.from(family.factorEach(members), (outer, k) => [
      ...Array.from(family.factorEach(members.slice(2)), (inner, j) => isRight(inner, members[2 + j])),
      isRight(beside.next().value, members[3 - k]),
      isRight(outer, members[k]),
    ]);
    beside.return();
    expect(checks.flat()).toEqual(Array(16).fill(true));
  });

  test.each(CASES)('a loop on $name that is left early gives back what it began', async ({ terms }) => {
    const family = kernel().sparseFamily(terms);
    const fail = () => {
      expect(heldFactorBytes()).toBeGreaterThan(0);
      throw new Error('The consumer failed.');
    };
    expect(() => Array.from(family.factorEach(MEMBERS), fail)).toThrow('The consumer failed.');
    await until(() => heldFactorBytes() === 0);
    const B = rightHandSide(terms);
    const [X] = Array.from(family.factorEach(MEMBERS.slice(0, 2)), (factor) => factor.solve(B));
    expect(solveError(terms, MEMBERS[0], X, B)).toBeLessThan(1e-13);
  });

  test.each([
    ['singular', [complex(0), complex(0)]],
    ['not finite', [complex(NaN), complex(1)]],
  ])('a member that is %s throws in its turn', (_, bad) => {
    for (const { terms } of CASES.slice(0, 2)) {
      const loop = kernel().sparseFamily(terms).factorEach([MEMBERS[0], bad, MEMBERS[1]]);
      expect(loop.next().done).toBe(false);
      expect(() => loop.next()).toThrow(NumericalError);
    }
  });

  test.runIf(process.platform === 'linux')('native memory is bounded within one synchronous job', () => {
    const libc = koffi().load('libc.so.6');
    const statistics = libc.func('mallinfo2', koffi().struct({ fields: koffi().array('size_t', 10) }), []);
    // The bytes in mapped blocks and in the heaps, less those that belong to typed arrays awaiting collection.
    const allocated = () => {
      const { fields } = statistics();
      return Number(fields[4]) + Number(fields[7]) - process.memoryUsage().arrayBuffers;
    };
    const terms = pencil(gridMatrix(24, 24));
    const churn = (families) => {
      for (let k = 0; k < families; k++)
        expect([...kernel().sparseFamily(terms).factorEach(MEMBERS)]).toHaveLength(7);
      return allocated();
    };
    // Each factorisation that was never freed would add about 0.2 MB.
    const before = churn(40);
    expect(churn(300) - before).toBeLessThan(20e6);
  });
});

describe('the pool', () => {
  const folder = mkdtempSync(join(tmpdir(), 'ritz-pool-'));
  const script = join(folder, 'doomed-thread.mjs');
  const bundling = { bundle: true, platform: 'node', format: 'esm' } as const;
  beforeAll(
    () => void buildSync({ ...bundling, entryPoints: ['test/support/doomed-thread.ts'], outfile: script }),
  );
  afterAll(() => rmSync(folder, { recursive: true }));

  async function servingPool() {
    const pool = new Pool({ size: 1, script, carryOut: () => 'here' });
    pool.submit(0).wait();
    await until(() => pool.servingThreads === 1);
    return pool;
  }

  async function begun(pool, request) {
    const ticket = pool.submit(request);
    await until(() => pool.queuedTasks === 0);
    return ticket;
  }

  test('a thread that throws or ends gives an error, and the work goes on without it', async () => {
    const pool = await servingPool();
    expect((await begun(pool, 'throw')).wait).toThrow(/failed: as asked/);
    expect((await begun(pool, 21)).wait()).toBe(42);
    expect((await begun(pool, 'exit')).wait).toThrow(/ended before its task/);
    expect(pool.submit(21).wait()).toBe('here');
  });

  test('instead of waiting for a busy thread, the owner does the next task', async () => {
    const pool = await servingPool();
    const [stalled, next] = [await begun(pool, 'stall'), pool.submit(1)];
    const untilHelped = { progress() {}, isCancelled: () => pool.queuedTasks === 0 };
    expect(() => withMonitor(untilHelped, () => stalled.wait())).toThrow(Cancelled);
    expect(next.wait()).toBe('here');
  });

  test('a thread that cannot start is stood in for, with a warning', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const pool = new Pool({ size: 1, script: join(folder, 'missing.mjs'), carryOut: () => 'here' });
    expect(pool.submit(1).wait()).toBe('here');
    await until(() => warn.mock.calls.length > 0);
    warn.mockRestore();
  });

  test('a wait can be cancelled, and a queued task withdrawn', async () => {
    const pool = await servingPool();
    const [stalled, queued] = [await begun(pool, 'stall'), pool.submit(1)];
    expect(() => withMonitor(cancelled, () => stalled.wait())).toThrow(Cancelled);
    const events: string[] = [];
    queued.abandon(
      () => events.push('cleaned'),
      () => events.push('withdrawn'),
    );
    expect(events).toEqual(['withdrawn', 'cleaned']);
  });

  test('serving threads do not keep a process alive', () => {
    const contents = `
      import { Pool } from './native-worker/native/pool.ts';
      const pool = new Pool({ size: 1, script: ${JSON.stringify(script)}, carryOut: () => 0 });
      pool.submit(1);
      while (pool.queuedTasks > 0) await new Promise((resume) => setTimeout(resume, 20));
      console.log(pool.servingThreads);`;
    const outfile = join(folder, 'program.mjs');
    buildSync({ ...bundling, stdin: { contents, resolveDir: '.' }, outfile });
    expect(execFileSync(process.execPath, [outfile], { encoding: 'utf8', timeout: 120_000 }).trim()).toBe(
      '1',
    );
  });
});
