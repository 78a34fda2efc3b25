// One member's factors, from their request to their release.
import { releasedError, singularError } from '../../core/linalg/backend/guards.ts';
import {
  assembleMember,
  needsComplex,
  type FamilyPattern,
  type Member,
} from '../../core/linalg/backend/pattern.ts';
import type { SparseLu } from '../../core/linalg/backend/refinement.ts';
import type { Complex } from '../../core/linalg/types.ts';
import type { Analysis } from './analysis.ts';
import { carryOut } from './factor.ts';
import { koffi } from './libraries.ts';
import type { Pool, Ticket } from './pool.ts';
import { memoryError, type FactorOutcome, type FactorRequest, type Numeric, type Solver } from './solver.ts';

export type FactorPool = Pool<FactorRequest, FactorOutcome>;

let heldBytes = 0;

/** The predicted size of the factors that this thread holds, or has asked its pool for. */
export const heldFactorBytes = (): number => heldBytes;

function numericOf(outcome: FactorOutcome): Numeric {
  if (typeof outcome === 'object') return outcome;
  throw outcome === 'singular' ? singularError() : memoryError();
}

export class Factorization implements SparseLu {
  readonly member: Member;
  private readonly analysis: Analysis;
  private readonly solver: Solver;
  private readonly request: FactorRequest;
  private ticket?: Ticket<FactorOutcome>;
  private numeric?: Numeric;
  private isReleased: boolean = false;

  /** Call while in the analysis. With a pool the work starts now, and otherwise in `finish`. */
  constructor(
    pattern: FamilyPattern,
    analysis: Analysis,
    coefficients: readonly Complex[],
    pool?: FactorPool,
  ) {
    const isComplex = needsComplex(coefficients);
    const spare = analysis.takeSpare(isComplex);
    [this.analysis, this.solver] = [analysis, analysis.enter()];
    try {
      this.member = assembleMember(pattern, coefficients, spare?.values);
      const values = koffi().address(this.member.values);
      this.request = { ...this.solver.request(isComplex), values, recycled: spare?.address };
      this.ticket = pool?.submit(this.request);
    } catch (error) {
      if (spare) analysis.keepSpare(spare);
      analysis.leave();
      throw error;
    }
    heldBytes += this.solver.factorBytes(isComplex);
  }

  /** Waits for the factors, or computes them. A failure releases everything. */
  finish(): void {
    try {
      const outcome = this.ticket?.wait() ?? carryOut(this.request);
      this.ticket = undefined;
      this.numeric = numericOf(outcome);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get pivotRatio(): number {
    return this.held().pivotRatio;
  }

  solve(B: Float64Array, X: Float64Array, transposed: boolean): void {
    this.solver.solve(this.held().address, this.member.isComplex, B, X, transposed);
  }

  tighten(): void {
    const strict = numericOf(carryOut({ ...this.request, pivoting: 'strict', recycled: undefined }));
    this.discard(this.held());
    this.numeric = strict;
  }

  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    const { member, request } = this;
    const close = (outcome?: FactorOutcome): void => {
      if (typeof outcome === 'object') this.discard(outcome);
      heldBytes -= this.solver.factorBytes(member.isComplex);
      this.analysis.leave();
    };
    if (!this.ticket) return close(this.numeric);
    this.ticket.abandon(close, () => {
      if (request.recycled) this.analysis.keepSpare({ ...member, address: request.recycled });
    });
  }

  private held(): Numeric {
    if (!this.numeric || this.isReleased) throw releasedError();
    return this.numeric;
  }

  private discard({ address, isRecyclable }: Numeric): void {
    if (isRecyclable && this.isReleased) this.analysis.keepSpare({ ...this.member, address });
    else this.solver.freeNumeric(address, this.member.isComplex);
  }
}
