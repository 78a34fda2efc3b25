// Real orthonormal bases of tangential rational Krylov spaces.
import { Basis } from '../../linalg/basis.ts';
import { modulus } from '../../linalg/complex.ts';
import { complexMultiply, complexNorm, complexSubtract, mapParts } from '../../linalg/complex-matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import type { System } from '../../models/model.ts';
import { type Pencil, pencilOf, type Resolvent } from '../../models/pencil.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { shiftsOf, type Tangent, unitDirection } from './tangents.ts';

/** Beyond this, a discrete shift is so large that (σE − A)⁻¹Ev is all but v again, and Av is the better guide. */
const HUGE_DISCRETE_SHIFT = 10;

/** One side's rational Krylov space, as a real orthonormal basis. */
class KrylovSide {
  readonly basis: Basis;
  private readonly pencil: Pencil;
  private readonly system: System;
  private readonly transposed: boolean;
  private readonly solved: { shift: Complex; direction: ComplexMatrix; solution: ComplexMatrix }[] = [];

  constructor(system: System, pencil: Pencil, order: number, transposed: boolean) {
    this.basis = new Basis(pencil.order, order);
    this.pencil = pencil;
    this.system = system;
    this.transposed = transposed;
  }

  add(resolvent: Resolvent, direction: ComplexMatrix): void {
    const { shift } = resolvent;
    const solution = resolvent.solve(this.rightHandSide(shift, direction), this.transposed);
    if (direction.re.rows > 1) this.solved.push({ shift, direction, solution });
    this.basis.extend(solution.re);
    if (shift.im !== 0) this.basis.extend(solution.im);
  }

  private rightHandSide(shift: Complex, direction: ComplexMatrix): Matrix | ComplexMatrix {
    const { pencil, system, transposed } = this;
    const newest = this.basis.last;
    // With one column, going on from the newest vector (rational Arnoldi) spans the same space far more accurately.
    if (newest && direction.re.rows === 1) {
      const huge = isDiscrete(system) && modulus(shift) > HUGE_DISCRETE_SHIFT;
      return huge ? pencil.applyA(newest, transposed) : pencil.applyE(newest, transposed);
    }
    const twin = this.solved.findLast(
      (earlier) => sameValue(earlier.shift, shift) && sameVector(earlier.direction, direction),
    );
    if (twin) return mapParts(unitDirection(twin.solution), (part) => pencil.applyE(part, transposed));
    return transposed ? complexMultiply(system.C, direction, true) : complexMultiply(system.B, direction);
  }
}

const sameValue = (a: Complex, b: Complex): boolean => a.re === b.re && a.im === b.im;

const sameVector = (a: ComplexMatrix, b: ComplexMatrix): boolean => complexNorm(complexSubtract(a, b)) === 0;

/** Orthonormal V for the (σE − A)⁻¹B·b. A tangent that is repeated matches one more derivative. */
export function rightBasis(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil = pencilOf(system),
): Matrix {
  return krylovBases(system, tangents, pencil, ['right'])[0];
}

/** V as in `rightBasis`, and W for the (σE − A)⁻ᵀCᵀ·c, from one factorisation per tangent. */
export function tangentialBases(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil = pencilOf(system),
): { V: Matrix; W: Matrix } {
  const [V, W] = krylovBases(system, tangents, pencil, ['right', 'left']);
  return { V, W };
}

function krylovBases(
  system: System,
  tangents: readonly Tangent[],
  pencil: Pencil,
  sides: ('right' | 'left')[],
): Matrix[] {
  const spaces = sides.map(
    (side) => new KrylovSide(system, pencil, shiftsOf(tangents).length, side === 'left'),
  );
  let k = 0;
  for (const resolvent of pencil.resolvents(tangents.map(({ shift }) => shift))) {
    const tangent = tangents[k++];
    spaces.forEach((space, s) => space.add(resolvent, tangent[sides[s]]));
  }
  return spaces.map(({ basis }) => basis.matrix);
}
