// ADI factors and block rational Krylov bases that grow shift by shift, from one factorisation each.
import { GramianIteration } from '../../../equations/adi.ts';
import { Basis } from '../../../linalg/basis.ts';
import { complex } from '../../../linalg/complex.ts';
import { mapParts, toComplex } from '../../../linalg/complex-matrix.ts';
import { withConjugates } from '../../../linalg/conjugates.ts';
import { inner, multiply, unitColumns } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, column, columns, subtract, transpose } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import type { System } from '../../../models/model.ts';
import { atShift, type Pencil, pencilOf, type Resolvent } from '../../../models/pencil.ts';
import { sweepPencil } from '../../../models/schur-pencil.ts';
import { progress } from '../../../progress.ts';

/** The shift that matches Markov parameters. */
export const AT_INFINITY = complex(Infinity);

/** A shift above the real axis stands for its conjugate too. */
const multiplicity = ({ im }: Complex): number => (im === 0 ? 1 : 2);

export const countShifts = (shifts: readonly Complex[]): number => withConjugates(shifts).length;

const sameShift = (a: Complex, b: Complex): boolean => a.re === b.re && a.im === b.im;

export const distinctShifts = (shifts: readonly Complex[]): { shift: Complex; uses: number }[] =>
  shifts
    .filter((shift, k) => shifts.findIndex((other) => sameShift(shift, other)) === k)
    .map((shift) => ({ shift, uses: shifts.filter((other) => sameShift(shift, other)).length }));

/** A column that is new by less than this share would bring its rounding errors into the basis, magnified. */
const INDEPENDENT = 1e-3;

type Chain = 'finite' | 'infinite';

/** An orthonormal basis of one side's block rational Krylov space: Wolf, Panzer and Lohmann (2013), (13). */
class BlockArnoldi {
  private readonly basis: Basis;
  private readonly pencil: Pencil;
  private readonly start: Matrix;
  private readonly transposed: boolean;
  /** Where the newest block of a finite shift, and that of the infinite one, end: each goes on from its own. */
  private readonly ends: Record<Chain, number> = { finite: 0, infinite: 0 };

  constructor(pencil: Pencil, start: Matrix, transposed: boolean, capacity: number) {
    this.basis = new Basis(pencil.order, capacity);
    [this.pencil, this.start, this.transposed] = [pencil, start, transposed];
  }

  get matrix(): Matrix {
    return this.basis.matrix;
  }

  /** Adds ADI's newest columns, unless they are so near to dependent that Arnoldi had better supply their span. */
  absorb(block: Matrix): void {
    const [V, X] = [this.matrix, unitColumns(block)];
    const fresh = kernel().singularValues(subtract(X, multiply(V, inner(V, X))));
    if (fresh.at(-1)! < INDEPENDENT) return;
    for (const j of range(block.cols)) this.basis.add(column(block, j));
    this.ends.finite = this.matrix.cols;
  }

  /** Applies the shift to the newest block, as often as it takes to reach this many columns. */
  extendTo(width: number, resolvent: Resolvent): void {
    const missing = (): number => Math.min(width, this.pencil.order) - this.matrix.cols;
    const chain = resolvent.shift.re === Infinity ? 'infinite' : 'finite';
    while (missing() > 0) {
      const { re, im } = resolvent.solve(this.continuation(chain), this.transposed);
      const block = resolvent.shift.im === 0 ? re : beside([re, im]);
      for (const j of range(Math.min(block.cols, missing()))) this.basis.extend(column(block, j));
      this.ends[chain] = this.matrix.cols;
    }
  }

  private continuation(chain: Chain): Matrix {
    const { pencil, start, transposed, matrix } = this;
    const end = this.ends[chain];
    if (end < start.cols) return start;
    const newest = columns(matrix, end - start.cols, end);
    return chain === 'infinite' ? pencil.applyA(newest, transposed) : pencil.applyE(newest, transposed);
  }
}

/** What a method needs of the shifts. */
export interface Recipe {
  /** Whether it uses ADI's factors. With `bases`, they are what is orthonormalised. */
  readonly adi: boolean;
  /** A basis for each side, two of equal width, or the input side's alone. */
  readonly bases?: 'separate' | 'paired' | 'input';
}

/** The columns that one real shift adds to the wider basis. */
export const blockWidth = ({ B, C }: System, { bases }: Recipe): number =>
  bases === 'input' ? B.cols : Math.max(B.cols, C.rows);

/** Where the shifts come from. */
export interface Schedule {
  /** One of each conjugate pair, repeated as often as needed. Without it ADI's residual chooses the shifts. */
  readonly cycle?: readonly Complex[];
  /** The size at which the spaces stop growing. */
  readonly limit: number;
}

/** So many factorisations are kept for shifts that come again. */
const MOST_KEPT = 4;

export class Spaces {
  /** The shifts taken so far, one of each conjugate pair. */
  readonly shifts: Complex[] = [];
  readonly adi: GramianIteration;
  /** The number of shifts, conjugates included, times the block width. */
  size: number = 0;
  private readonly system: System;
  private readonly recipe: Recipe;
  private readonly schedule: Schedule;
  private readonly kept: readonly Resolvent[];
  private readonly sides: BlockArnoldi[];
  private pending: Complex[] = [];

  constructor(system: System, recipe: Recipe, schedule: Schedule, kept: readonly Resolvent[]) {
    [this.system, this.recipe, this.schedule, this.kept] = [system, recipe, schedule, kept];
    this.adi = new GramianIteration(system);
    const starts = recipe.bases === 'input' ? [system.B] : [system.B, transpose(system.C)];
    const capacity = schedule.limit + 2 * blockWidth(system, recipe);
    this.sides = recipe.bases
      ? starts.map((start, k) => new BlockArnoldi(pencilOf(system), start, k === 1, capacity))
      : [];
  }

  get V(): Matrix {
    return this.sides[0].matrix;
  }

  get W(): Matrix {
    return this.sides.at(-1)!.matrix;
  }

  /** Whether the bases span every state, so that projecting loses nothing. */
  get complete(): boolean {
    return this.sides.length > 0 && this.sides.every(({ matrix }) => matrix.cols === matrix.rows);
  }

  /** Takes whole shifts, and whole pairs, until the size is at least this. */
  growTo(size: number): void {
    while (this.size < size && !this.complete && !this.adi.diverged) {
      for (const resolvent of this.resolvents(this.nextShifts(size))) {
        progress('Building subspaces', this.size / size);
        this.take(resolvent);
      }
    }
  }

  private nextShifts(size: number): Complex[] {
    const { cycle } = this.schedule;
    if (this.pending.length === 0) this.pending = cycle ? [...cycle] : this.adi.nextShifts();
    const [shifts, width] = [[] as Complex[], blockWidth(this.system, this.recipe)];
    for (let reached = this.size; reached < size && this.pending.length > 0;) {
      reached += multiplicity(this.pending[0]) * width;
      shifts.push(this.pending.shift()!);
    }
    return shifts;
  }

  private *resolvents(shifts: readonly Complex[]): Generator<Resolvent, void, void> {
    const keptAt = (shift: Complex): Resolvent | undefined =>
      this.kept.find((resolvent) => sameShift(resolvent.shift, shift));
    const fresh = sweepPencil(this.system).resolvents(shifts.filter((shift) => !keptAt(shift)));
    try {
      for (const shift of shifts) yield keptAt(shift) ?? (fresh.next().value as Resolvent);
    } finally {
      fresh.return();
    }
  }

  private take(resolvent: Resolvent): void {
    const { system, recipe, adi } = this;
    const width = blockWidth(system, recipe);
    this.shifts.push(resolvent.shift);
    this.size += multiplicity(resolvent.shift) * width;
    if (recipe.adi || !this.schedule.cycle) adi.take(resolvent);
    this.sides.forEach((side, k) => {
      if (recipe.adi) side.absorb([adi.right, adi.left][k].blocks.at(-1)!);
      const own = recipe.bases === 'separate' ? [system.B.cols, system.C.rows][k] : width;
      side.extendTo((this.size / width) * own, resolvent);
    });
  }
}

function withResolvents<T>(pencil: Pencil, shifts: readonly Complex[], use: (all: Resolvent[]) => T): T {
  if (shifts.length === 0) return use([]);
  const [shift, ...others] = shifts;
  const lend = (first: Resolvent): T => withResolvents(pencil, others, (rest) => use([first, ...rest]));
  if (shift.re !== Infinity) return atShift(pencil, shift, lend);
  return pencil.withInverseE((solve) =>
    lend({ shift, solve: (B, transposed) => mapParts(toComplex(B), (part) => solve(part, transposed)) }),
  );
}

/** Lends empty spaces of a continuous system to `use`. Shifts that will come again are factored once. */
export function withSpaces<T>(
  system: System,
  recipe: Recipe,
  schedule: Schedule,
  use: (spaces: Spaces) => T,
): T {
  const { cycle = [], limit } = schedule;
  const repeats = countShifts(cycle) * blockWidth(system, recipe) < limit;
  const again = distinctShifts(cycle).filter(
    ({ shift, uses }) => shift.re !== Infinity && (repeats || uses > 1),
  );
  const kept = [
    ...again.slice(0, MOST_KEPT).map(({ shift }) => shift),
    ...(cycle.some(({ re }) => re === Infinity) ? [AT_INFINITY] : []),
  ];
  return withResolvents(pencilOf(system), kept, (all) => use(new Spaces(system, recipe, schedule, all)));
}
