// A shifted matrix σE − A as an operator, with approximate inverses that add no entries to it.
import { type FamilyPattern, familyPattern, spreadOver } from './backend/pattern.ts';
import { toComplex } from './complex-matrix.ts';
import type { LinearProblem } from './gmres.ts';
import { copy, zeros } from './matrix.ts';
import { sparseIdentity, toSparse } from './sparse.ts';
import type { AnyMatrix, Complex, ComplexMatrix } from './types.ts';

export const PRECONDITIONERS = ['ilu', 'jacobi', 'none'] as const;
export type Preconditioner = (typeof PRECONDITIONERS)[number];

interface Shape extends FamilyPattern {
  /** Where each column has its diagonal entry. */
  readonly diagonal: Int32Array;
}

interface Values {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A pivot below this share of its column's largest entry is replaced by that entry's size. */
const TINY_PIVOT = 1e-12;

/** Replaces the pivot of column j by its reciprocal. */
function invertPivot({ colStart, diagonal }: Shape, { re, im }: Values, j: number): void {
  let largest = 0;
  for (let k = colStart[j]; k < colStart[j + 1]; k++)
    largest = Math.max(largest, Math.abs(re[k]), Math.abs(im[k]));
  const d = diagonal[j];
  const size = Math.hypot(re[d], im[d]);
  if (size > TINY_PIVOT * largest) [re[d], im[d]] = [re[d] / size / size, -im[d] / size / size];
  else [re[d], im[d]] = [1 / (largest || 1), 0];
}

/** ILU(0), in place: L on and below the diagonal, with its pivots inverted, and a unit U above. */
function incompleteLu(shape: Shape, values: Values): void {
  const { order, colStart, rowIndex, diagonal } = shape;
  const { re, im } = values;
  const position = new Int32Array(order).fill(-1);
  for (let j = 0; j < order; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) position[rowIndex[k]] = k;
    for (let k = colStart[j]; k < diagonal[j]; k++) {
      const d = diagonal[rowIndex[k]];
      const ur = re[k] * re[d] - im[k] * im[d];
      const ui = re[k] * im[d] + im[k] * re[d];
      re[k] = ur;
      im[k] = ui;
      for (let l = d + 1; l < colStart[rowIndex[k] + 1]; l++) {
        const target = position[rowIndex[l]];
        if (target < colStart[j]) continue;
        re[target] -= re[l] * ur - im[l] * ui;
        im[target] -= re[l] * ui + im[l] * ur;
      }
    }
    invertPivot(shape, values, j);
  }
}

/** y ← y + sign·Mx, or with Mᵀ, for the entries `from` up to `to` of column j alone. */
function columnProduct(
  rowIndex: Int32Array,
  { re, im }: Values,
  x: Values,
  y: Values,
  j: number,
  from: number,
  to: number,
  sign: number,
  transposed: boolean,
): void {
  for (let k = from; k < to; k++) {
    const source = transposed ? rowIndex[k] : j;
    const target = transposed ? j : rowIndex[k];
    y.re[target] += sign * (re[k] * x.re[source] - im[k] * x.im[source]);
    y.im[target] += sign * (re[k] * x.im[source] + im[k] * x.re[source]);
  }
}

const valuesOf = ({ re, im }: ComplexMatrix): Values => ({ re: re.data, im: im.data });

function product(
  { order, colStart, rowIndex }: Shape,
  M: Values,
  x: ComplexMatrix,
  transposed: boolean,
): ComplexMatrix {
  const y = toComplex(zeros(order, 1));
  const [source, target] = [valuesOf(x), valuesOf(y)];
  for (let j = 0; j < order; j++)
    columnProduct(rowIndex, M, source, target, j, colStart[j], colStart[j + 1], 1, transposed);
  return y;
}

function timesPivot(factors: Values, d: number, { re, im }: Values, j: number): void {
  const real = re[j] * factors.re[d] - im[j] * factors.im[d];
  im[j] = re[j] * factors.im[d] + im[j] * factors.re[d];
  re[j] = real;
}

/** x ← (LU)⁻¹x, or (LU)⁻ᵀx. */
function substitute(
  { order, colStart, rowIndex, diagonal }: Shape,
  factors: Values,
  x: Values,
  transposed: boolean,
): void {
  const lower = (j: number): void =>
    columnProduct(rowIndex, factors, x, x, j, diagonal[j] + 1, colStart[j + 1], -1, transposed);
  const upper = (j: number): void =>
    columnProduct(rowIndex, factors, x, x, j, colStart[j], diagonal[j], -1, transposed);
  for (let j = 0; j < order; j++) {
    if (!transposed) timesPivot(factors, diagonal[j], x, j);
    (transposed ? upper : lower)(j);
  }
  for (let j = order - 1; j >= 0; j--) {
    (transposed ? lower : upper)(j);
    if (transposed) timesPivot(factors, diagonal[j], x, j);
  }
}

/** For each σ and a, the problems of σE − a·A and of its transpose, which share one preconditioner. */
export function shiftedProblems(
  A: AnyMatrix,
  E: AnyMatrix | undefined,
  preconditioner: Preconditioner,
): (shift: Complex, weight: number) => (transposed: boolean) => LinearProblem {
  const unit = sparseIdentity(A.rows);
  const pattern = familyPattern([E ? toSparse(E) : unit, toSparse(A), unit]);
  const [mass, state] = pattern.terms.slice(0, 2).map(({ matrix }) => spreadOver(pattern, matrix));
  const diagonal = Int32Array.from({ length: A.rows }, (_, j) =>
    pattern.rowIndex.indexOf(j, pattern.colStart[j]),
  );
  const shape = { ...pattern, diagonal };
  return (shift, weight) => {
    const M = { re: mass.map((e, k) => shift.re * e - weight * state[k]), im: mass.map((e) => shift.im * e) };
    const factors = { re: M.re.slice(), im: M.im.slice() };
    if (preconditioner === 'ilu') incompleteLu(shape, factors);
    if (preconditioner === 'jacobi') diagonal.forEach((_, j) => invertPivot(shape, factors, j));
    return (transposed) => ({
      real: shift.im === 0,
      apply: (x) => product(shape, M, x, transposed),
      precondition(given) {
        const x = { re: copy(given.re), im: copy(given.im) };
        const values = valuesOf(x);
        if (preconditioner === 'ilu') substitute(shape, factors, values, transposed);
        if (preconditioner === 'jacobi') diagonal.forEach((d, j) => timesPivot(factors, d, values, j));
        return x;
      },
    });
  };
}
