// Matrix families on the native solvers, factored ahead of use on a pool of threads.
import { totalmem } from 'node:os';
import { lendInTurn } from '../../core/linalg/backend/in-turn.ts';
import {
  familyPattern,
  LARGE_ORDER,
  needsComplex,
  type FamilyPattern,
} from '../../core/linalg/backend/pattern.ts';
import { refinedFactor, withVerdict } from '../../core/linalg/backend/refinement.ts';
import { amendedFactor, type Factor, type MatrixFamily } from '../../core/linalg/kernel.ts';
import { sparseFamily as portableFamily } from '../../core/linalg/portable/family.ts';
import type { Complex, SparseMatrix } from '../../core/linalg/types.ts';
import { requireMemory } from '../../core/memory.ts';
import { distFile } from '../paths.ts';
import { Analysis } from './analysis.ts';
import { holdBlasSerial } from './blas-threads.ts';
import { carryOut } from './factor.ts';
import { Factorization, heldFactorBytes, type FactorPool } from './factorization.ts';
import { useHelpers } from './helpers.ts';
import { Pool } from './pool.ts';
import type { Solver } from './solver.ts';

type Members = readonly (readonly Complex[])[];

/** Work is operations plus bytes written. A factorisation with less is over before a thread has woken up. */
const SMALLEST_HANDED_OFF = 1.5e6;

/** A quarter of the memory that the process may use, and no more than leaves a million states well within 8 GiB. */
const defaultBudget = (): number =>
  Math.min(3 * 2 ** 30, totalmem() / 4, (process.constrainedMemory() || Infinity) / 4);

interface Workforce {
  readonly pool: FactorPool;
  readonly threads: number;
}

const pools = new Map<number, FactorPool>();
let workforce: Workforce | undefined;
/** No factor is computed ahead of use, or kept as a spare, if all would then take more bytes than this. */
let budget = 0;

/** Sets how this thread's `factorEach` loops work ahead. Returns the pool, whose threads start on demand. */
export function useFactorThreads(threads: number, bytes: number = defaultBudget()): FactorPool {
  const script = distFile('pool-thread.js');
  const pool = pools.get(threads) ?? new Pool({ size: threads - 1, script, carryOut });
  pools.set(threads, pool);
  workforce = threads > 1 ? { pool, threads } : undefined;
  useHelpers(workforce?.pool);
  budget = bytes;
  return pool;
}

/** Releases the factors and loops that were dropped without being released or left. */
const dropped = new FinalizationRegistry<{ release(): void }>((held) => held.release());

/** The factorisations of one loop: the one that is due, and those computed ahead. */
class Schedule {
  private readonly pattern: FamilyPattern;
  private readonly analysis: Analysis;
  private readonly members: Members;
  private readonly solver: Solver;
  private readonly workforce?: Workforce;
  private readonly worksAhead: boolean;
  private readonly restoreBlas?: () => void;
  private readonly ahead: Factorization[] = [];

  constructor(pattern: FamilyPattern, analysis: Analysis, members: Members) {
    [this.pattern, this.analysis, this.members, this.solver] = [pattern, analysis, members, analysis.enter()];
    const isWorthIt = this.solver.flops + this.solver.factorBytes(false) > SMALLEST_HANDED_OFF;
    this.workforce = isWorthIt ? workforce : undefined;
    // A factorisation that stays on this thread shares its halves with the pool.
    const isBusyEnough = this.solver.isHeavy && this.workforce?.threads === 2;
    this.worksAhead = members.length > 1 && !isBusyEnough;
    this.restoreBlas = this.workforce && holdBlasSerial();
  }

  /** To be called with each index in turn. */
  take(index: number): Factor {
    if (this.ahead.length === 0) this.start(index);
    if (this.workforce && this.worksAhead) this.workAhead(index, this.workforce);
    const due = this.ahead.shift()!;
    due.finish();
    const factor = refinedFactor(this.pattern, due.member, due);
    const watched = amendedFactor(factor, {
      costInSolves: this.solver.costInSolves,
      release(): void {
        dropped.unregister(due);
        factor.release();
      },
    });
    dropped.register(watched, due, due);
    return watched;
  }

  release(): void {
    for (const factorization of this.ahead.splice(0).reverse()) factorization.release();
    this.restoreBlas?.();
    this.analysis.limitSpares(budget - heldFactorBytes());
    this.analysis.leave();
  }

  private start(index: number): void {
    const bytes = this.solver.factorBytes(needsComplex(this.members[index]));
    requireMemory(
      bytes,
      'One sparse factorisation',
      'The methods irka and krylov would fit with the solver gmres, which factors nothing.',
    );
    this.ahead.push(
      new Factorization(
        this.pattern,
        this.analysis,
        this.members[index],
        this.workforce?.pool,
        this.worksAhead,
      ),
    );
    this.analysis.limitSpares(budget - heldFactorBytes());
  }

  /** Keeps every thread busy while the consumer uses the factor that is due. */
  private workAhead(index: number, { threads }: Workforce): void {
    for (
      let next = index + this.ahead.length;
      next <= index + threads + 1 && next < this.members.length;
      next++
    ) {
      if (heldFactorBytes() + this.solver.factorBytes(needsComplex(this.members[next])) > budget) return;
      try {
        this.start(next);
      } catch {
        // It will fail again when its turn comes, which is when the consumer should hear of it.
        return;
      }
    }
  }
}

export function sparseFamily(terms: readonly SparseMatrix[]): MatrixFamily {
  if (terms[0].rows >= LARGE_ORDER) workforce?.pool.prepare();
  const pattern = familyPattern(terms);
  // SuiteSparse refuses a matrix without entries.
  if (pattern.rowIndex.length === 0) return portableFamily(terms);
  const analysis = new Analysis(pattern);
  return {
    factor(coefficients) {
      const schedule = new Schedule(pattern, analysis, [coefficients]);
      try {
        return withVerdict(schedule.take(0));
      } finally {
        schedule.release();
      }
    },
    *factorEach(members) {
      if (members.length === 0) return;
      const [schedule, loop] = [new Schedule(pattern, analysis, members), {}];
      dropped.register(loop, schedule, loop);
      try {
        yield* lendInTurn(members.length, (index) => schedule.take(index));
      } finally {
        dropped.unregister(loop);
        schedule.release();
      }
    },
  };
}
