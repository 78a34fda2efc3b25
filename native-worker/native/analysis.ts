// What a family holds in native memory, and the bound on it. A long synchronous job runs no finalisers, so
// analyses that are not in use are freed oldest first, and made again if their family comes back.
import type { FamilyPattern } from '../../core/linalg/backend/pattern.ts';
import { chooseSolver } from './factor.ts';
import type { Address } from './libraries.ts';
import type { Solver } from './solver.ts';

/** Enough for the few models of one job, each with a pencil, a mass matrix and a stiffness matrix. */
const MAX_IDLE_ANALYSES = 16;
/** For the analyses that are not in use, beyond the latest, and for the spare factors of each while another works. */
const MAX_IDLE_BYTES = 384 * 2 ** 20;
/** The pattern, its terms, and the indices of a solver and of refinement. */
const BYTES_PER_ENTRY = 60;
/** A thread that has not factored for this long gives everything back. */
const IDLE_MS = 30_000;

/** Factors whose structure, and an array whose storage, another member can reuse. */
export interface Spare {
  readonly address: Address;
  readonly values: Float64Array;
  readonly isComplex: boolean;
}

/** Least recently used first. */
const idle = new Set<Analysis>();
let idleTimer: NodeJS.Timeout | undefined;

function trimIdle(): void {
  let bytes = 0;
  [...idle].reverse().forEach((analysis, age) => {
    if (age > 0) bytes += analysis.bytes;
    if (age >= MAX_IDLE_ANALYSES || bytes > MAX_IDLE_BYTES) analysis.free();
  });
  (idleTimer ??= setTimeout(() => idle.forEach((analysis) => analysis.free()), IDLE_MS).unref()).refresh();
}

export class Analysis {
  private readonly pattern: FamilyPattern;
  private solver?: Solver;
  private spares: Spare[] = [];
  private users: number = 0;

  constructor(pattern: FamilyPattern) {
    this.pattern = pattern;
  }

  /** The solver, which stays valid until the matching `leave`. */
  enter(): Solver {
    this.solver ??= chooseSolver(this.pattern);
    this.users++;
    idle.delete(this);
    for (const other of idle) other.limitSpares(MAX_IDLE_BYTES);
    return this.solver;
  }

  leave(): void {
    if (--this.users > 0) return;
    idle.add(this);
    trimIdle();
  }

  takeSpare(isComplex: boolean): Spare | undefined {
    const index = this.spares.findLastIndex((spare) => spare.isComplex === isComplex);
    return index < 0 ? undefined : this.spares.splice(index, 1)[0];
  }

  keepSpare(spare: Spare): void {
    this.spares.push(spare);
  }

  /** Frees spare factors, oldest first, until they take no more than this. */
  limitSpares(bytes: number): void {
    while (this.spares.length > 0 && this.spareBytes > bytes) this.freeSpare(this.spares.shift()!);
  }

  get bytes(): number {
    return BYTES_PER_ENTRY * this.pattern.rowIndex.length + this.spareBytes;
  }

  /** Only for an analysis that is idle. */
  free(): void {
    for (const spare of this.spares) this.freeSpare(spare);
    this.solver!.free();
    [this.solver, this.spares] = [undefined, []];
    idle.delete(this);
  }

  private get spareBytes(): number {
    return this.spares.reduce((sum, { isComplex }) => sum + this.solver!.factorBytes(isComplex), 0);
  }

  private freeSpare({ address, isComplex }: Spare): void {
    this.solver!.freeNumeric(address, isComplex);
  }
}
