// Low-rank ADI in residual form for both Gramians: which shifts it takes, and when it stops.
import { complex } from '../linalg/complex.ts';
import { norm, transpose } from '../linalg/matrix.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import type { System } from '../models/model.ts';
import { type Pencil, pencilOf, type Resolvent, solveSides } from '../models/pencil.ts';
import { progress } from '../progress.ts';
import { projectionShifts } from './adi-shifts.ts';
import { Side } from './adi-side.ts';
import { type Interval, intervalShifts } from './interval-shifts.ts';

/** Shifts are chosen this many at a time, so that they can be factored side by side. */
const BATCH = 4;
const MOST_SHIFTS = 300;
/** The most numbers that both factors may hold together: 4 GiB. */
const MOST_ENTRIES = 2 ** 29;
/** The factors are balanced by an SVD of this order. */
const MOST_COLUMNS = 3000;
/** Past this width, a residual that the later half of the steps has not halved shows that the rank is not low. */
const PATIENT_COLUMNS = 400;
const CRAWL = 0.5;
/** Non-normal models swell the residual for a while, but only an unstable one this much. */
const DIVERGED = 1e12;

/**
 * A shift used again does less than a fresh one would, but where factorisations are dear it does so for less. A real
 * shift among well damped poles still does much; any other has mostly removed its modes.
 */
const REPEATS = { wide: { worth: 12, most: 6 }, narrow: { worth: 1, most: 4 } };

export interface LowRankFactors {
  /** P ≈ R Rᵀ. */
  readonly R: Matrix;
  /** Q ≈ L Lᵀ. */
  readonly L: Matrix;
  /** One of each conjugate pair. */
  readonly shifts: readonly Complex[];
  /** The larger of ‖F‖/‖B‖ and its dual: the square root of the relative Lyapunov residual. */
  readonly residual: number;
}

/**
 * Both Gramians of a continuous system from one set of factorisations. It goes on from where it stopped when a
 * tighter tolerance is asked for, and answers a given tolerance alike whatever was asked before.
 */
export class GramianIteration {
  readonly shifts: Complex[] = [];
  readonly right: Side;
  readonly left: Side;
  /** After no shift, one shift, and so on. */
  private readonly residuals: number[] = [1];
  /** The number of steps at which each factorisation was done with. */
  private readonly ends: number[] = [];
  private pending: Complex[] = [];
  /** How many steps take as long as a factorisation. */
  private costInSteps: number = 0;
  /** Of the poles that the pending shifts are for. */
  private isDamped: boolean = true;
  private readonly pencil: Pencil;
  private readonly interval?: Interval;

  /** `interval` holds the magnitudes of the poles, if those are known to be real. */
  constructor(system: System, interval?: Interval) {
    this.interval = interval;
    this.pencil = pencilOf(system);
    this.right = new Side(system.B, false);
    this.left = new Side(transpose(system.C), true);
  }

  get residual(): number {
    return this.residuals.at(-1)!;
  }

  get diverged(): boolean {
    return !(this.residual < DIVERGED);
  }

  /** One step for both Gramians, for a caller that has its own shifts or more use for the factorisation. */
  take(resolvent: Resolvent): void {
    const [X, Y] = solveSides(resolvent, this.right.residual, this.left.residual);
    this.right.advance(this.pencil, resolvent.shift, X);
    this.left.advance(this.pencil, resolvent.shift, Y);
    this.shifts.push(resolvent.shift);
    this.residuals.push(Math.max(this.right.remaining, this.left.remaining));
  }

  /**
   * The number of steps after each factorisation, from the first on, for as long as the iteration can go on. A caller
   * that is likely to stop soon limits how many are begun `atOnce`.
   */
  *stages(atOnce: number = Infinity): Generator<number, void, void> {
    yield* this.ends;
    while (this.shifts.length < MOST_SHIFTS && !this.exhausted) {
      if (this.pending.length === 0) this.pending = this.nextShifts();
      for (const resolvent of this.pencil.resolvents(this.pending.slice(0, atOnce))) {
        this.costInSteps =
          (resolvent.costInSolves ?? 0) / (this.right.residual.cols + this.left.residual.cols);
        for (let k = 0; k < this.repeatsOf(resolvent.shift) && !this.diverged; k++) this.take(resolvent);
        this.pending.shift();
        this.ends.push(this.shifts.length);
        yield this.shifts.length;
        if (this.diverged) return;
      }
    }
  }

  /** Iterates until the residual is within the tolerance, or no longer can. Returns how many shifts that took. */
  advance(tolerance: number, mostShifts: number = MOST_SHIFTS): number {
    const isDone = (): boolean =>
      Math.min(...this.residuals) <= tolerance || this.shifts.length >= mostShifts;
    for (const steps of isDone() ? [] : this.stages()) {
      const decades = Math.log(this.residuals[steps]) / Math.log(tolerance);
      if (steps === this.shifts.length) progress('Computing Gramians', Math.max(0, Math.min(1, decades)));
      if (isDone()) break;
    }
    const reached = this.residuals.findIndex((residual) => residual <= tolerance);
    return Math.min(reached < 0 ? this.shifts.length : reached, mostShifts);
  }

  factors(tolerance: number, mostShifts?: number): LowRankFactors {
    return this.after(this.advance(tolerance, mostShifts));
  }

  /** As they were after this many steps. */
  after(steps: number): LowRankFactors {
    return {
      R: this.right.factor(steps),
      L: this.left.factor(steps),
      shifts: this.shifts.slice(0, steps),
      residual: this.residuals[steps],
    };
  }

  private repeatsOf({ im }: Complex, isDamped: boolean = this.isDamped): number {
    const { worth, most } = REPEATS[im === 0 && isDamped ? 'wide' : 'narrow'];
    return Math.max(1, Math.min(most, Math.floor(Math.sqrt(worth * this.costInSteps))));
  }

  private get exhausted(): boolean {
    const entries = this.pencil.order * (this.right.width + this.left.width);
    const width = Math.max(this.right.width, this.left.width);
    const crawling =
      width >= PATIENT_COLUMNS && this.residual > CRAWL * this.residuals[this.shifts.length >> 1];
    return this.diverged || crawling || entries > MOST_ENTRIES || width > MOST_COLUMNS;
  }

  /** The shifts that would do most for the residual as it stands. */
  nextShifts(): Complex[] {
    const planned =
      this.interval && intervalShifts(this.interval, this.shifts, this.residual, this.repeatsOf(complex(1)));
    if (planned) return planned;
    const side = this.left.remaining > this.right.remaining ? this.left : this.right;
    const { shifts, isDamped } = projectionShifts(this.pencil, side, BATCH, this.repeatsOf.bind(this));
    this.isDamped = isDamped;
    if (shifts.length > 0) return shifts;
    // Nothing can be read from the projection, so take the rate at which the residual itself moves.
    const { residual, transposed } = side;
    const rate =
      norm(this.pencil.applyA(residual, transposed)) / norm(this.pencil.applyE(residual, transposed));
    return [complex(rate > 0 && Number.isFinite(rate) ? rate : 1)];
  }
}
