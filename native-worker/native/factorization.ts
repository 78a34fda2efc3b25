// One member's factors, from their request to their release.
import { releasedError, singularError } from '../../core/linalg/backend/guards.ts';
import {
  assembleMember,
  needsComplex,
  type FamilyPattern,
  type Member,
} from '../../core/linalg/backend/pattern.ts';
import type { Columns, SparseLu } from '../../core/linalg/backend/refinement.ts';
import type { Complex } from '../../core/linalg/types.ts';
import type { Analysis } from './analysis.ts';
import { factorOf, type Task, type TaskOutcome } from './factor.ts';
import { koffi } from './libraries.ts';
import type { Pool, Ticket } from './pool.ts';
import { memoryError, type Numeric, type Solver, type Values } from './solver.ts';

export type FactorPool = Pool<Task, TaskOutcome>;

let heldBytes = 0;

/** The predicted size of the factors that this thread holds, or has asked its pool for. */
export const heldFactorBytes = (): number => heldBytes;

const isNumeric = (outcome?: TaskOutcome): outcome is Numeric =>
  typeof outcome === 'object' && 'address' in outcome;

function numericOf(outcome: TaskOutcome): Numeric {
  if (isNumeric(outcome)) return outcome;
  throw outcome === 'singular' ? singularError() : memoryError();
}

export class Factorization implements SparseLu {
  readonly member: Member;
  private readonly analysis: Analysis;
  /** The analysis's own solver, and the one whose factors these are. */
  private readonly usual: Solver;
  private solver: Solver;
  private readonly values: Values;
  private readonly pool?: FactorPool;
  private ticket?: Ticket<TaskOutcome>;
  private numeric?: Numeric;
  private isReleased: boolean = false;

  /** Call while in the analysis. The work is done in `finish`, or on the pool from now if it `isAhead`. */
  constructor(
    pattern: FamilyPattern,
    analysis: Analysis,
    coefficients: readonly Complex[],
    pool: FactorPool | undefined,
    isAhead: boolean,
  ) {
    const isComplex = needsComplex(coefficients);
    const spare = analysis.takeSpare(isComplex);
    [this.analysis, this.pool, this.usual] = [analysis, pool, analysis.enter()];
    this.solver = this.usual;
    try {
      this.member = assembleMember(pattern, coefficients, spare?.values);
      this.solver = this.usual.forValues?.(this.member) ?? this.usual;
      if (spare && this.solver !== this.usual) this.usual.freeNumeric(spare.address, isComplex);
      const recycled = this.solver === this.usual ? spare?.address : undefined;
      this.values = { ...this.member, values: koffi().address(this.member.values), recycled };
      if (isAhead) this.ticket = pool?.submit(this.solver.request(this.values));
    } catch (error) {
      if (spare && this.solver === this.usual) analysis.keepSpare(spare);
      analysis.leave();
      throw error;
    }
    heldBytes += this.usual.factorBytes(isComplex);
  }

  /** Waits for the factors, or computes them. A failure releases everything. */
  finish(): void {
    try {
      const outcome = this.ticket?.wait() ?? factorOf(this.solver.request(this.values));
      this.ticket = undefined;
      if (outcome === 'pivots') this.factorAgain(false);
      else this.numeric = numericOf(outcome);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get pivotRatio(): number {
    return this.held().pivotRatio;
  }

  get isTame(): boolean {
    return this.held().isTame === true;
  }

  get negativePivots(): number | undefined {
    return this.numeric?.negativePivots;
  }

  get hasPositivePivots(): boolean | undefined {
    return this.usual.triesDiagonal ? this.negativePivots === 0 : undefined;
  }

  solve(B: Float64Array, X: Float64Array, transposed: boolean): void {
    this.solver.solve(this.held().address, this.member.isComplex, B, X, transposed);
  }

  solveSides(plain: Columns, { B, X }: Columns): void {
    const request = this.solver.solveRequest?.(this.held().address, this.member.isComplex, B, X, true);
    const ticket = request && this.pool?.submit(request);
    let outcome: TaskOutcome | undefined;
    try {
      this.solve(plain.B, plain.X, false);
    } finally {
      outcome = ticket?.complete();
    }
    if (outcome !== 'solved') this.solve(B, X, true);
  }

  tighten(): void {
    this.factorAgain(true);
  }

  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    const { member, values } = this;
    const close = (outcome?: TaskOutcome): void => {
      if (isNumeric(outcome)) this.discard(outcome);
      heldBytes -= this.usual.factorBytes(member.isComplex);
      this.analysis.leave();
    };
    if (!this.ticket) return close(this.numeric);
    this.ticket.abandon(close, () => {
      if (values.recycled) this.analysis.keepSpare({ ...member, address: values.recycled });
    });
  }

  private factorAgain(isStrict: boolean): void {
    const solver = this.solver.withPivoting?.() ?? this.solver;
    const numeric = numericOf(factorOf(solver.request({ ...this.values, isStrict, recycled: undefined })));
    if (this.numeric) this.discard(this.numeric);
    [this.solver, this.numeric] = [solver, numeric];
  }

  private held(): Numeric {
    if (!this.numeric || this.isReleased) throw releasedError();
    return this.numeric;
  }

  private discard({ address, isRecyclable }: Numeric): void {
    if (isRecyclable && this.isReleased && this.solver === this.usual && !this.usual.isHeavy)
      this.analysis.keepSpare({ ...this.member, address });
    else this.solver.freeNumeric(address, this.member.isComplex);
  }
}
