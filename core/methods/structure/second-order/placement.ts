// Left spaces that place poles and zeros: Cheng, Ionescu, Iftime and Necoara, (13), (15) and Algorithm 1.
import { InputError } from '../../../errors.ts';
import { Basis, orthogonalComplement } from '../../../linalg/basis.ts';
import { complex, conjugate, formatComplex, minus, modulus, negated, over } from '../../../linalg/complex.ts';
import {
  complexAdd,
  complexAt,
  complexMultiply,
  complexScale,
  toComplex,
} from '../../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { beside, isZero, norm, subtract } from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { atEach, momentsAt, outputSeries, type Repeated, taylorSeries } from './moments.ts';

/** A row of which less than this share lies outside V is left with rounding error alone. */
const VANISHED = 1e-10;

/** C_Pᵀ with C_P·V = 0, from the first of these columns of which something is left. */
export function auxiliaryRow(V: Matrix, candidates: readonly Matrix[]): Matrix {
  const outside = (x: Matrix): Matrix => subtract(x, multiply(V, inner(V, x)));
  const found = candidates.find((x) => norm(outside(x)) > VANISHED * norm(x));
  if (!found) throw new InputError('The auxiliary row lies in the interpolation space: choose another.');
  return outside(outside(found));
}

/**
 * The rows y = (C + z·Cv)P(z)⁻¹ of (15) place z only if yB = 0, at a zero of the model. Taking away the multiple of
 * C_P·P(z)⁻¹ that makes it so, term by term of the Taylor series, places any z.
 */
function zeroRows(
  B: Matrix,
  outputs: readonly ComplexMatrix[],
  others: readonly ComplexMatrix[],
): ComplexMatrix[] {
  const gain = (row: ComplexMatrix): Complex => complexAt(complexMultiply(B, row, true), 0, 0);
  const ratios: Complex[] = [];
  return outputs.map((output, j) => {
    const without = (row: ComplexMatrix, ratio: Complex, i: number): ComplexMatrix =>
      complexAdd(row, complexScale(others[j - i], negated(ratio)));
    const rest = ratios.reduce(without, output);
    ratios.push(modulus(gain(rest)) === 0 ? complex(0) : over(gain(rest), gain(others[0])));
    return without(rest, ratios[j], j);
  });
}

/** A basis of the rows of Υ, filled up from V, so that without targets the projection is Galerkin's. */
export function placingSpace(
  model: SecondOrder,
  V: Matrix,
  auxiliary: Matrix,
  targets: Readonly<Record<'poles' | 'zeros', readonly Repeated[]>>,
): Matrix {
  const basis = new Basis(V.rows, V.cols);
  const poleRows: Parameters<typeof atEach<ComplexMatrix[]>>[2] = (at, factor) =>
    taylorSeries(model, at, factor, [toComplex(auxiliary)], true);
  const add = (noun: string, { value }: Repeated, rows: readonly ComplexMatrix[]): void => {
    for (const part of rows.flatMap(({ re, im }) => (isZero(im) ? [re] : [re, im]))) {
      if (basis.add(part)) continue;
      throw new InputError(
        `The ${noun} ${formatComplex(value)} cannot be placed: its condition depends on the others. Move it, or choose another auxiliary row.`,
      );
    }
  };
  atEach(model, targets.poles, (at, factor) => add('pole', at, poleRows(at, factor)));
  atEach(model, targets.zeros, (at, factor) => {
    const outputs = taylorSeries(model, at, factor, outputSeries(model, at.value), true);
    add('zero', at, zeroRows(model.B, outputs, poleRows(at, factor)));
  });
  const U = basis.matrix;
  return beside([U, multiply(V, orthogonalComplement(inner(V, U)))]);
}

const NEWTON_STEPS = 30;
/** Newton's error after a step of this relative size is at the level of rounding. */
const LAST_STEP = 1e-9;
/** Beyond this many times the guess, the iteration is running to the zero at infinity. */
const FAR_OFF = 1e6;

/** The zero of a single-channel model to which Newton's method leads from a guess. */
export function nearestZero(model: SecondOrder, guess: Complex): Complex {
  if (guess.im < 0) return conjugate(nearestZero(model, conjugate(guess)));
  let zero = guess;
  for (let k = 0; k < NEWTON_STEPS; k++) {
    const [value, slope] = momentsAt(model, [{ value: zero, times: 2 }])[0].map((G) => complexAt(G, 0, 0));
    const step = over(value, slope);
    zero = minus(zero, step);
    if (!(modulus(zero) < FAR_OFF * modulus(guess) + FAR_OFF)) break;
    if (modulus(step) <= LAST_STEP * modulus(zero)) return zero;
  }
  throw new InputError(`No zero of the model was found near ${formatComplex(guess)}.`);
}
