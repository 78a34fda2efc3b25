// Tangential interpolation data: shifts with their input and output directions.
import { invertVectors } from '../../../analysis/modes/modes.ts';
import { complex, conjugate, modulus, negated, reciprocal, scaled, times } from '../../../linalg/complex.ts';
import {
  complexAt,
  complexColumn,
  complexConjugate,
  complexMultiply,
  complexNorm,
  complexScale,
  complexTabulate,
  complexTranspose,
  toComplex,
} from '../../../linalg/complex-matrix.ts';
import { upperHalf, withConjugates } from '../../../linalg/conjugates.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { tabulate, transpose } from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix } from '../../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import { isDiscrete } from '../../../models/state-space.ts';

/** A shift with its directions. One above the real axis stands for its conjugate too; none lies below. */
export interface Tangent {
  readonly shift: Complex;
  /** A column with an entry per input. */
  readonly right: ComplexMatrix;
  /** A column with an entry per output. */
  readonly left: ComplexMatrix;
}

/** Every shift, conjugates included. */
export const shiftsOf = (tangents: readonly Tangent[]): Complex[] =>
  withConjugates(tangents.map(({ shift }) => shift));

const ones = (count: number): ComplexMatrix => toComplex(tabulate(count, 1, () => 1));

/** Tangents at a conjugate-closed list of shifts, with every input and every output weighted alike. */
export const evenTangents = ({ B, C }: Pick<System, 'B' | 'C'>, shifts: readonly Complex[]): Tangent[] =>
  upperHalf(shifts).map((shift) => ({ shift, right: ones(B.cols), left: ones(C.rows) }));

/** A discrete pole nearer to zero than this would send its shift to infinity. */
const LEAST_POLE = 1e-12;

/** −λ, or 1/λ in discrete time: where an H2-optimal model with this pole interpolates. */
export const mirrorPole = (pole: Complex, discrete: boolean): Complex =>
  discrete ? reciprocal(modulus(pole) < LEAST_POLE ? complex(LEAST_POLE, pole.im) : pole) : negated(pole);

/** A shift that an unstable pole has put inside the stable region, reflected out of it. */
function reflectShift(shift: Complex, discrete: boolean): Complex {
  if (!discrete) return complex(Math.abs(shift.re), shift.im);
  return modulus(shift) < 1 ? scaled(shift, 1 / modulus(shift) ** 2) : shift;
}

export function unitDirection(direction: ComplexMatrix): ComplexMatrix {
  const length = complexNorm(direction);
  return length > 0 ? complexScale(direction, complex(1 / length)) : ones(direction.re.rows);
}

/** The mirror images of a small model's poles, with the directions of its residues. Nothing is reflected. */
export function mirroredPoles(reduced: DenseSystem): Tangent[] {
  const { values, vectors } = kernel().eigen(reduced.A);
  const inputs = complexMultiply(reduced.B, complexTranspose(invertVectors(vectors)), true);
  const outputs = complexMultiply(reduced.C, vectors);
  return values.flatMap((pole, k) => {
    if (pole.im < 0) return [];
    const direction = (all: ComplexMatrix): ComplexMatrix => {
      const own = complexColumn(all, k);
      return unitDirection(pole.im === 0 ? toComplex(own.re) : complexConjugate(own));
    };
    // Mirroring takes a pole above the axis to a shift below it, so its conjugate is the one to keep.
    const shift = mirrorPole(conjugate(pole), isDiscrete(reduced));
    return [{ shift, right: direction(inputs), left: direction(outputs) }];
  });
}

export const reflected = (tangents: readonly Tangent[], discrete: boolean): Tangent[] =>
  tangents.map((tangent) => ({ ...tangent, shift: reflectShift(tangent.shift, discrete) }));

/** The model with the same residues, whose unstable poles are reflected into the stable region. */
export function stabilised(model: ReducedModel): ReducedModel {
  const discrete = isDiscrete(model);
  const { values, vectors } = kernel().eigen(model.A);
  const poles = values.map((pole) =>
    mirrorPole(reflectShift(mirrorPole(pole, discrete), discrete), discrete),
  );
  const images = complexTabulate(poles.length, poles.length, (i, j) =>
    times(poles[i], complexAt(vectors, j, i)),
  );
  return denseModel({ ...model, A: transpose(kernel().complexLu(vectors).solve(images, true).re) });
}
