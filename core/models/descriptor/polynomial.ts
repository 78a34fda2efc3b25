// Polynomial parts: their values, and their return to a reduced model.
import { complexAdd, complexScale, toComplex } from '../../linalg/complex-matrix.ts';
import { multiply, rangeBasis, unitColumns } from '../../linalg/dense.ts';
import {
  add,
  beside,
  blockDiagonal,
  identity,
  norm,
  scale,
  stacked,
  subtract,
  tabulate,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { denseModel } from '../algebra.ts';
import { denseForm } from '../dense-form.ts';
import type { Descriptor, StateSpace, System } from '../model.ts';

/** Coefficients from s⁰ up. */
export type Polynomial = readonly Matrix[];

export const polynomialAt = (polynomial: Polynomial, s: Complex): ComplexMatrix =>
  polynomial.map((M) => toComplex(M)).reduceRight((sum, M) => complexAdd(complexScale(sum, s), M));

/** Splitting a model again moves its coefficients by far less than this. */
const SAME_COEFFICIENT = 1e-9;

export const samePolynomial = (first: Polynomial, second: Polynomial): boolean =>
  first.length === second.length &&
  first.every((M, k) => norm(subtract(M, second[k])) <= SAME_COEFFICIENT * norm(M));

/** Input directions that no coefficient uses beyond this share need no states. */
const UNUSED_DIRECTION = 1e-13;

/**
 * A small system plus a polynomial. A constant goes into D. Higher powers take a chain of states, each the
 * derivative of the one before, for every input direction that they use.
 */
export function withPolynomial(system: System, [constant, ...powers]: Polynomial): StateSpace | Descriptor {
  const { A, B, C, D, sampleTime } = denseForm(system);
  const proper = denseModel({ A, B, C, D: add(D, constant), sampleTime });
  if (powers.length === 0) return proper;
  const directions = rangeBasis(unitColumns(transpose(stacked(powers))), UNUSED_DIRECTION);
  const width = directions.cols;
  const size = width * (powers.length + 1);
  // Derivatives are taken in the reduced model's own unit of time, so that its states are of like size.
  const unit = A.rows / norm(A) || 1;
  return {
    ...proper,
    kind: 'descriptor',
    E: blockDiagonal([identity(A.rows), tabulate(size, size, (i, j) => (i === j + width ? unit : 0))]),
    A: blockDiagonal([A, identity(size)]),
    B: stacked([B, scale(transpose(directions), -1), zeros(size - width, B.cols)]),
    C: beside([
      C,
      zeros(C.rows, width),
      ...powers.map((M, k) => scale(multiply(M, directions), unit ** -(k + 1))),
    ]),
  };
}

export interface ProperPart {
  /** Its E is invertible, or its pencil behaves so. */
  readonly system: System;
  /** Absent where nothing was split off, and the system is the whole model. */
  readonly polynomial?: Polynomial;
}
