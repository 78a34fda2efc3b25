import { explainBreakdown, InputError } from '../errors.ts';
import { complex, formatComplex } from '../linalg/complex.ts';
import { multiply } from '../linalg/dense.ts';
import { matrixFamily } from '../linalg/family.ts';
import type { Factor, MatrixFamily } from '../linalg/kernel.ts';
import { sparseIdentity } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { checkCancelled } from '../progress.ts';
import type { System } from './model.ts';
import { dual } from './state-space.ts';

/** Solves with σE − A, or with its plain transpose, at one shift. */
export interface Resolvent extends Pick<Factor, 'costInSolves' | 'solveSides' | 'isDefinite'> {
  readonly shift: Complex;
  solve(B: Matrix | ComplexMatrix, transposed?: boolean): ComplexMatrix;
}

/** All that a method may ask of a large model's A and E. */
export interface Pencil {
  readonly order: number;
  /** Set where solves are iterative, and meet a tolerance only. Then nothing else may factor the model either. */
  readonly inexact?: boolean;
  applyA(X: Matrix, transposed?: boolean): Matrix;
  /** A new matrix, or X itself where there is no E. */
  applyE(X: Matrix, transposed?: boolean): Matrix;
  /**
   * A resolvent for each shift in turn, valid until the next is taken. Ask for one shift of each conjugate pair,
   * and for many at once: they are factored side by side. A shift on a pole throws `ShiftOnPole`.
   */
  resolvents(shifts: readonly Complex[]): Generator<Resolvent, void, void>;
  /**
   * Where it is quicker than one by one: the solution of each column of F at its own shift. A pair has two columns,
   * for the real and the imaginary part. Undefined if a shift is too near a pole for that.
   */
  solveEach?(shifts: readonly Complex[], F: Matrix, transposed: boolean): Matrix | undefined;
  /** Lends solves with E, or its transpose, to `use`, and tells it if E is known to be symmetric and definite. */
  withInverseE<T>(use: (solve: (B: Matrix, transposed?: boolean) => Matrix, isDefinite?: boolean) => T): T;
}

export class ShiftOnPole extends InputError {
  readonly shift: Complex;

  constructor(shift: Complex) {
    super(`The shift ${formatComplex(shift)} lies on a pole of the model: move it a little.`);
    this.shift = shift;
  }
}

export const SINGULAR_E = 'E is singular, but this needs a model whose E is invertible.';

/** The factors of a family at these shifts, with a singular one named. Structured pencils build on it too. */
export function* shiftedFactors(
  family: MatrixFamily,
  shifts: readonly Complex[],
  coefficients: (shift: Complex) => Complex[],
): Generator<[Complex, Factor], void, void> {
  const factors = family.factorEach(shifts.map(coefficients));
  try {
    for (const shift of shifts) {
      checkCancelled();
      yield [
        shift,
        explainBreakdown(
          () => factors.next().value as Factor,
          () => new ShiftOnPole(shift),
        ),
      ];
    }
  } finally {
    factors.return();
  }
}

/** By LU factors, with one symbolic analysis for all shifts. */
export function directPencil({ A, E }: Pick<System, 'A' | 'E'>): Pencil {
  let family: MatrixFamily | undefined;
  return {
    order: A.rows,
    applyA: (X, transposed) => multiply(A, X, transposed),
    applyE: (X, transposed) => (E ? multiply(E, X, transposed) : X),
    *resolvents(shifts) {
      family ??= matrixFamily([E ?? sparseIdentity(A.rows), A]);
      for (const [shift, factor] of shiftedFactors(family, shifts, (value) => [value, complex(-1)])) {
        yield {
          shift,
          costInSolves: factor.costInSolves,
          solveSides: factor.solveSides,
          get isDefinite() {
            return factor.isDefinite;
          },
          solve: (B, transposed) => factor.solve(B, transposed),
        };
      }
    },
    withInverseE(use) {
      if (!E) return use((B) => B, true);
      const factor = explainBreakdown(() => matrixFamily([E]).factor([complex(1)]), SINGULAR_E);
      try {
        return use((B, transposed) => factor.solveReal(B, transposed), factor.isDefinite);
      } finally {
        factor.release();
      }
    },
  };
}

const pencils = new WeakMap<System, Pencil>();

/** Gives a system a pencil that knows its structure, in place of the direct one. */
export function withPencil<S extends System>(system: S, pencil: Pencil): S {
  pencils.set(system, pencil);
  return system;
}

export function pencilOf(system: System): Pencil {
  if (!pencils.has(system)) pencils.set(system, directPencil(system));
  return pencils.get(system)!;
}

/** The system with transfer function Gᵀ, solving through the same pencil. */
export function transposedSystem(system: System): System {
  const pencil = pencilOf(system);
  return withPencil(dual(system), {
    order: pencil.order,
    applyA: (X, transposed) => pencil.applyA(X, !transposed),
    applyE: (X, transposed) => pencil.applyE(X, !transposed),
    *resolvents(shifts) {
      for (const { shift, solve } of pencil.resolvents(shifts))
        yield { shift, solve: (B, transposed) => solve(B, !transposed) };
    },
    withInverseE: (use) => pencil.withInverseE((solve) => use((B, transposed) => solve(B, !transposed))),
  });
}

/** A plain and a transposed solve, side by side where the resolvent can. */
export const solveSides = (
  resolvent: Resolvent,
  right: Matrix | ComplexMatrix,
  left: Matrix | ComplexMatrix,
): [ComplexMatrix, ComplexMatrix] =>
  resolvent.solveSides?.(right, left) ?? [resolvent.solve(right), resolvent.solve(left, true)];

/** Runs `use` with the resolvent at one shift. */
export function atShift<T>(pencil: Pencil, shift: Complex, use: (resolvent: Resolvent) => T): T {
  return Array.from(pencil.resolvents([shift]), use)[0];
}
