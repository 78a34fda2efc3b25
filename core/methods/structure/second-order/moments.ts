// Moments of a second-order model, and the space that matches them: Cheng, Ionescu, Iftime and Necoara, (5) and (6).
import { Basis } from '../../../linalg/basis.ts';
import { complex, scaled } from '../../../linalg/complex.ts';
import { complexAdd, complexMultiply, complexScale, toComplex } from '../../../linalg/complex-matrix.ts';
import { upperHalf } from '../../../linalg/conjugates.ts';
import { leastSquares, multiply, unitColumns } from '../../../linalg/dense.ts';
import type { Factor } from '../../../linalg/kernel.ts';
import {
  beside,
  column,
  columnVector,
  halves,
  norm,
  stacked,
  subtract,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { familyPattern, spreadOver } from '../../../linalg/backend/pattern.ts';
import { toSparse } from '../../../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import { companionForm, quadraticFactors } from '../../../models/companion.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { progress } from '../../../progress.ts';

/** A value, which stands for its conjugate too, and how often it is listed. */
export interface Repeated {
  readonly value: Complex;
  readonly times: number;
}

export function withMultiplicity(values: readonly Complex[]): Repeated[] {
  const half = upperHalf(values);
  const same = (a: Complex): Complex[] => half.filter((b) => a.re === b.re && a.im === b.im);
  return half
    .filter((value, k) => half.findIndex(({ re, im }) => re === value.re && im === value.im) === k)
    .map((value) => ({ value, times: same(value).length }));
}

/** Lends the factor of P(s) = s²M + sD + K at each value to `use`. */
export const atEach = <T>(
  model: SecondOrder,
  values: readonly Repeated[],
  use: (at: Repeated, factor: Factor) => T,
): T[] =>
  Array.from(
    quadraticFactors(
      model,
      values.map(({ value }) => value),
    ),
    ([, factor], k) => use(values[k], factor),
  );

/** The Taylor coefficients about a value of P(s)⁻¹·F(s), or with the transpose of P, from those of F. */
export function taylorSeries(
  { M, D }: SecondOrder,
  { value, times }: Repeated,
  factor: Factor,
  F: readonly ComplexMatrix[],
  transposed: boolean = false,
): ComplexMatrix[] {
  const none = toComplex(zeros(M.rows, F[0].re.cols));
  const series = [none, none];
  for (const j of range(times)) {
    const [older, last] = series.slice(-2);
    const inertia = complexMultiply(M, complexAdd(complexScale(last, scaled(value, 2)), older), transposed);
    const known = complexAdd(inertia, complexMultiply(D, last, transposed));
    series.push(factor.solve(complexAdd(F[j] ?? none, complexScale(known, complex(-1))), transposed));
  }
  return series.slice(2);
}

/** The Taylor coefficients of (C + s·Cv)ᵀ. */
export const outputSeries = ({ C, Cv }: SecondOrder, value: Complex): ComplexMatrix[] => {
  const [position, velocity] = [C, Cv].map((X) => toComplex(transpose(X)));
  return [complexAdd(position, complexScale(velocity, value)), velocity];
};

/** The Taylor coefficients of the transfer function at each point, as many as the point is listed. */
export const momentsAt = (model: SecondOrder, points: readonly Repeated[]): ComplexMatrix[][] =>
  atEach(model, points, (at, factor) =>
    taylorSeries(model, at, factor, outputSeries(model, at.value), true).map((row) =>
      complexMultiply(row, toComplex(model.B), true),
    ),
  );

/** D that is this close to αM + βK is taken as such. */
const RAYLEIGH = 1e-13;

function hasRayleighDamping({ M, D, K }: SecondOrder): boolean {
  const pattern = familyPattern([M, D, K].map(toSparse));
  const [mass, damping, stiffness] = pattern.terms.map(({ matrix }) =>
    columnVector(spreadOver(pattern, matrix)),
  );
  const terms = unitColumns(beside([mass, stiffness]));
  return norm(subtract(damping, multiply(terms, leastSquares(terms, damping)))) <= RAYLEIGH * norm(damping);
}

/**
 * An orthonormal basis of the columns of Π, by rational Arnoldi, since Taylor coefficients soon become parallel.
 * With Rayleigh damping they span a Krylov space of P⁻¹M; otherwise they are the positions of a first-order one.
 */
export function interpolationSpace(
  model: SecondOrder,
  points: readonly Repeated[],
  capacity: number,
): Matrix {
  const system = companionForm(model);
  const [pencil, n, rayleigh] = [pencilOf(system), model.M.rows, hasRayleighDamping(model)];
  const chains = range(model.B.cols).map(() => new Basis(rayleigh ? n : 2 * n, capacity));
  const basis = new Basis(n, capacity);
  let k = 0;
  for (const resolvent of pencil.resolvents(points.map(({ value }) => value))) {
    for (let times = points[k++].times; times > 0; times--) {
      chains.forEach((chain, input) => {
        const { last } = chain;
        const rhs = last
          ? pencil.applyE(rayleigh ? stacked([zeros(n, 1), last]) : last)
          : column(system.B, input);
        const { re, im } = resolvent.solve(rhs);
        for (const part of [re, im]) {
          if (!chain.add(rayleigh ? halves(part)[0] : part)) continue;
          basis.add(rayleigh ? chain.last! : halves(chain.last!)[0]);
        }
      });
      progress('Building a Krylov space', basis.matrix.cols / capacity);
    }
  }
  return basis.matrix;
}
