// Real orthonormal bases of tangential rational Krylov spaces.
import { Basis } from '../../../linalg/basis.ts';
import { distance, formatComplex, modulus } from '../../../linalg/complex.ts';
import {
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
  mapParts,
} from '../../../linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize } from '../../../linalg/dense.ts';
import { innerProduct } from '../../../linalg/gmres.ts';
import { beside } from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import type { System } from '../../../models/model.ts';
import { type Pencil, type Resolvent, solveSides } from '../../../models/pencil.ts';
import { sweepPencil } from '../../../models/schur-pencil.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { shiftsOf, type Tangent, unitDirection } from './tangents.ts';

/** Beyond this, a discrete shift is so large that (σE − A)⁻¹Ev is all but v again, and Av is the better guide. */
const HUGE_DISCRETE_SHIFT = 10;

type Side = 'right' | 'left';

/** One side's rational Krylov space, as a real orthonormal basis. */
class KrylovSide {
  readonly basis: Basis;
  private readonly pencil: Pencil;
  private readonly system: System;
  private readonly transposed: boolean;
  /** Orthonormal among those of one shift and direction. */
  private readonly solved: { shift: Complex; direction: ComplexMatrix; vector: ComplexMatrix }[] = [];

  constructor(system: System, pencil: Pencil, order: number, transposed: boolean) {
    this.basis = new Basis(pencil.order, order);
    this.pencil = pencil;
    this.system = system;
    this.transposed = transposed;
  }

  add(shift: Complex, direction: ComplexMatrix, solution: ComplexMatrix, isRepeated: boolean): void {
    const chain = this.chainOf(shift, direction);
    const vector = [...chain, ...chain].reduce(without, solution);
    if (isRepeated && !this.continues(direction))
      this.solved.push({ shift, direction, vector: unitDirection(vector) });
    this.basis.extend(vector.re);
    if (shift.im !== 0) this.basis.extend(vector.im);
  }

  private chainOf(shift: Complex, direction: ComplexMatrix): ComplexMatrix[] {
    return this.solved
      .filter((earlier) => distance(earlier.shift, shift) === 0 && sameVector(earlier.direction, direction))
      .map(({ vector }) => vector);
  }

  /**
   * With one column, going on from the newest vector (rational Arnoldi) spans the same space far more accurately.
   * Inexact solves would hand their errors on in that way, and could not start from the last step's solutions.
   */
  private continues(direction: ComplexMatrix): boolean {
    return direction.re.rows === 1 && !this.pencil.inexact;
  }

  rightHandSide(shift: Complex, direction: ComplexMatrix): Matrix | ComplexMatrix {
    const { pencil, system, transposed } = this;
    const newest = this.basis.last;
    if (newest && this.continues(direction)) {
      const huge = isDiscrete(system) && modulus(shift) > HUGE_DISCRETE_SHIFT;
      return huge ? pencil.applyA(newest, transposed) : pencil.applyE(newest, transposed);
    }
    const twin = this.chainOf(shift, direction).at(-1);
    if (twin) return mapParts(twin, (part) => pencil.applyE(part, transposed));
    return transposed ? complexMultiply(system.C, direction, true) : complexMultiply(system.B, direction);
  }
}

const sameVector = (a: ComplexMatrix, b: ComplexMatrix): boolean => complexNorm(complexSubtract(a, b)) === 0;

const without = (x: ComplexMatrix, unit: ComplexMatrix): ComplexMatrix =>
  complexSubtract(x, complexScale(unit, innerProduct(unit, x)));

/** Orthonormal V for the (σE − A)⁻¹B·b. A tangent that is repeated matches one more derivative. */
export function rightBasis(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil = sweepPencil(system),
): Matrix {
  return krylovBases(system, tangents, pencil, ['right'])[0];
}

/** Orthonormal W for the (σE − A)⁻ᵀCᵀ·c. */
export function leftBasis(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil = sweepPencil(system),
): Matrix {
  return krylovBases(system, tangents, pencil, ['left'])[0];
}

/** Both bases, from one factorisation per shift. `visit` may use each factorisation too. */
export function tangentialBases(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil = sweepPencil(system),
  visit?: (resolvent: Resolvent) => void,
): { V: Matrix; W: Matrix } {
  const [V, W] = krylovBases(system, tangents, pencil, ['right', 'left'], visit);
  return { V, W };
}

/** Tangents that follow each other at one shift, and so share its factorisation. */
function runsOf(tangents: readonly Tangent[]): Tangent[][] {
  const starts = tangents.flatMap(({ shift }, k) =>
    k > 0 && distance(shift, tangents[k - 1].shift) === 0 ? [] : [k],
  );
  return starts.map((start, k) => tangents.slice(start, starts[k + 1]));
}

/** One side's basis, if the pencil can solve at all shifts at once and no vector has to wait for another. */
function basisAtOnce(
  { B, C }: System,
  tangents: readonly Tangent[],
  pencil: Pencil,
  side: Side,
): Matrix | undefined {
  const shifts = tangents.map(({ shift }) => shift);
  if (!pencil.solveEach || (side === 'left' ? C.rows : B.cols) === 1 || shifts.length === 0) return undefined;
  if (new Set(shifts.map((shift) => formatComplex(shift))).size < shifts.length) return undefined;
  const directions = beside(
    tangents.flatMap(({ shift, [side]: { re, im } }) => (shift.im === 0 ? [re] : [re, im])),
  );
  const X = pencil.solveEach(
    shifts,
    side === 'left' ? inner(C, directions) : multiply(B, directions),
    side === 'left',
  );
  return X && orthonormalize(X);
}

function krylovBases(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil,
  sides: Side[],
  visit?: (resolvent: Resolvent) => void,
): Matrix[] {
  const atOnce = sides.map((side) => (visit ? undefined : basisAtOnce(system, tangents, pencil, side)));
  if (atOnce.every((basis) => basis !== undefined)) return atOnce;
  const spaces = sides.map(
    (side) => new KrylovSide(system, pencil, shiftsOf(tangents).length, side === 'left'),
  );
  const runs = runsOf(tangents);
  let k = 0;
  for (const resolvent of pencil.resolvents(runs.map(([{ shift }]) => shift))) {
    const isRepeated = tangents.filter(({ shift }) => distance(shift, resolvent.shift) === 0).length > 1;
    for (const tangent of runs[k++]) {
      const [F, G] = spaces.map((space, s) => space.rightHandSide(resolvent.shift, tangent[sides[s]]));
      const solutions = G ? solveSides(resolvent, F, G) : [resolvent.solve(F, sides[0] === 'left')];
      spaces.forEach((space, s) => space.add(resolvent.shift, tangent[sides[s]], solutions[s], isRepeated));
    }
    visit?.(resolvent);
  }
  return spaces.map(({ basis }) => basis.matrix);
}
