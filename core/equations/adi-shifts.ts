// Automatic ADI shifts: Ritz values on the newest columns (Benner, Kürschner and Saak, 2014), taken greedily by
// how much of the residual each would remove.
import { NumericalError } from '../errors.ts';
import { complex, conjugate, distance, modulus, negated } from '../linalg/complex.ts';
import { complexAt } from '../linalg/complex-matrix.ts';
import { upperHalf } from '../linalg/conjugates.ts';
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { columns, scaleColumns, scaleRows } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { diagonalOf } from '../linalg/sparse.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import type { Pencil } from '../models/pencil.ts';

/** A real shift does nearly as well as a pair this close to the real axis, at a third of the cost. */
const NEARLY_REAL = 0.3;
/** Keeps a shift off the imaginary axis, where it would do nothing. */
const LEAST_DAMPING = 1e-8;

interface Mode {
  readonly pole: Complex;
  readonly weight: number;
}

/** A Gram matrix cannot resolve directions whose squared share of the space is below this. */
const UNRESOLVED = 1e-14;

/** T such that space·T is orthonormal. Shifts need little accuracy, and this takes a fraction of the time of QR. */
function whitening(gram: Matrix): Matrix {
  const scales = diagonalOf(gram).map((square) => 1 / Math.sqrt(square || 1));
  const { values, vectors } = kernel().symmetricEigen(scaleRows(scaleColumns(gram, scales), scales));
  const kept = values.filter((value) => value > UNRESOLVED * values.at(-1)!);
  const weights = kept.map((value) => 1 / Math.sqrt(value));
  return scaleRows(scaleColumns(columns(vectors, values.length - kept.length), weights), scales);
}

/** The Ritz values on the span of `space`, each with the squared share of the residual that lies along it. */
function residualModes(pencil: Pencil, space: Matrix, residual: Matrix, transposed: boolean): Mode[] {
  const gram = inner(space, space);
  const T = whitening(gram);
  const projected = (image: Matrix): Matrix =>
    inner(T, multiply(image === space ? gram : inner(space, image), T));
  const mass = kernel().lu(projected(pencil.applyE(space, transposed)));
  const { values, vectors } = kernel().eigen(mass.solve(projected(pencil.applyA(space, transposed))));
  const shares = kernel()
    .complexLu(vectors)
    .solve(mass.solve(inner(T, inner(space, residual))));
  return values.map((pole, k) => ({
    pole,
    weight: range(residual.cols).reduce((sum, c) => sum + modulus(complexAt(shares, k, c)) ** 2, 0),
  }));
}

function mirror({ re, im }: Complex): Complex {
  const size = Math.hypot(re, im);
  return im < NEARLY_REAL * Math.abs(re)
    ? complex(size)
    : complex(Math.max(Math.abs(re), LEAST_DAMPING * size), im);
}

/** The factor by which a shift, with its conjugate, scales the squared residual along a mode. */
function damping(shift: Complex, { re, im }: Complex): number {
  const pole = complex(-Math.abs(re), im);
  const single = (s: Complex): number => (distance(pole, negated(conjugate(s))) / distance(pole, s)) ** 2;
  return shift.im === 0 ? single(shift) : single(shift) * single(conjugate(shift));
}

/** Up to `count` shifts, one of each conjugate pair, each to be used `repeats` times; none if the projection breaks down. */
export function projectionShifts(
  pencil: Pencil,
  { space, residual, transposed }: { space: Matrix; residual: Matrix; transposed: boolean },
  count: number,
  repeats: number,
): Complex[] {
  let modes: Mode[];
  try {
    modes = residualModes(pencil, space, residual, transposed).filter(({ pole }) => modulus(pole) > 0);
  } catch (error) {
    if (error instanceof NumericalError) return [];
    throw error;
  }
  const candidates = upperHalf(modes.map(({ pole }) => pole)).map(mirror);
  const shifts: Complex[] = [];
  while (shifts.length < count && candidates.length > 0) {
    const left = candidates.map((s) =>
      modes.reduce((sum, mode) => sum + mode.weight * damping(s, mode.pole) ** repeats, 0),
    );
    const [shift] = candidates.splice(Math.max(0, left.indexOf(Math.min(...left))), 1);
    modes = modes.map(({ pole, weight }) => ({ pole, weight: weight * damping(shift, pole) ** repeats }));
    shifts.push(shift);
  }
  return shifts;
}
