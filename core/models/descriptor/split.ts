// A descriptor model as a strictly proper system plus a polynomial: Gugercin, Stykel and Wyatt (2013), Section 3.
import { InputError } from '../../errors.ts';
import { complex, over, plus } from '../../linalg/complex.ts';
import { complexAdd, complexScale, toComplex } from '../../linalg/complex-matrix.ts';
import { inner, multiply, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  beside,
  block,
  column,
  columns,
  combine,
  diagonal,
  isZero,
  magnitudes,
  maxAbs,
  norm,
  scale,
  scaleRows,
  symmetricPart,
  tabulate,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { growthRate } from '../../linalg/power.ts';
import { seededRandom } from '../../linalg/random.ts';
import { diagonalOf, isSparse, isSymmetric, toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { Descriptor, StateSpace } from '../model.ts';
import { directPencil, type Pencil, withPencil } from '../pencil.ts';
import { withTermSizes } from '../refinement/entries.ts';
import { fitsDense, requireDense } from '../size.ts';
import { isDiscrete, stateSpace } from '../state-space.ts';
import { type Laurent, laurentOf } from './laurent.ts';
import { leadingPart, withoutAlgebraicStates } from './semi-explicit.ts';

export interface Split {
  /** The strictly proper part, as an ordinary model that any method and analysis can take. */
  readonly proper: StateSpace;
  /** The coefficients of s⁰, s¹ and so on, without trailing zeros. The first, which includes D, is always there. */
  readonly polynomial: readonly Matrix[];
  readonly index: number;
  readonly finiteOrder: number;
}

/** A term this far below those of lower degree, at the fastest pole's frequency, is rounding error. */
const NEGLIGIBLE_TERM = 1e-10;

/** For each of the Ψₖ·f, the size below which it is rounding error of the terms before it. */
function noiseLevels(
  { finite, polynomial }: ReturnType<Laurent['expand']>,
  j: number,
  rate: number,
): number[] {
  let level = norm(column(finite, j));
  return polynomial.map((term) => {
    const noise = (NEGLIGIBLE_TERM * level) / rate;
    level = Math.max(level / rate, norm(column(term, j)));
    return noise;
  });
}

const withFeedthrough = (terms: readonly Matrix[], D: Matrix): Matrix[] => [
  terms.length > 0 ? add(D, terms[0]) : D,
  ...terms.slice(1, terms.findLastIndex((M) => !isZero(M)) + 1),
];

function polynomialPart({ B, C, D }: Descriptor, laurent: Laurent, rate: number): Matrix[] {
  const expansion = laurent.expand(B);
  const [rows, noise] = [
    transpose(C),
    Array.from({ length: B.cols }, (_, j) => noiseLevels(expansion, j, rate)),
  ];
  const terms = expansion.polynomial.map((X, k) => {
    const [M, uncancelled] = [multiply(C, X), multiply(magnitudes(C), magnitudes(X))];
    const floor = (i: number, j: number): number =>
      NEGLIGIBLE_TERM * at(uncancelled, i, j) + norm(column(rows, i)) * noise[j][k];
    return tabulate(M.rows, M.cols, (i, j) => (Math.abs(at(M, i, j)) > floor(i, j) ? at(M, i, j) : 0));
  });
  return withFeedthrough(terms, D);
}

/** The dynamics on the finite poles' subspace, in a basis of it that is orthonormal once the states are scaled. */
function explicitPart(model: Descriptor, { expand, finiteOrder, scales }: Laurent): StateSpace {
  const { A, B, C, E, sampleTime } = model;
  const inverse = scales.map((s) => 1 / s);
  const evenly = (F: Matrix): Matrix => scaleRows(expand(F).finite, inverse);
  const basis = columns(kernel().svd(evenly(multiply(E, diagonal(scales)))).U, 0, finiteOrder);
  const V = scaleRows(basis, scales);
  const found = {
    A: inner(basis, evenly(multiply(A, V))),
    B: inner(basis, evenly(B)),
    C: multiply(C, V),
    sampleTime,
  };
  // In states whose length is the energy xᵀEx, one-sided projections of a circuit stay stable, as they do with E.
  const root = isSymmetric(E) && kernel().cholesky(symmetricPart(inner(V, multiply(E, V))));
  if (!root) return stateSpace(found);
  const fromEnergy = (M: Matrix): Matrix => transpose(solve(root, transpose(M)));
  return stateSpace({
    A: inner(root, fromEnergy(found.A)),
    B: inner(root, found.B),
    C: fromEnergy(found.C),
    sampleTime,
  });
}

/** A change of basis spreads the rounding of the largest entries over all. */
function blurred(system: StateSpace): StateSpace {
  const A = toDense(system.A);
  const share = maxAbs(A) / A.rows;
  return withTermSizes(system, { ...A, data: A.data.map((entry) => Math.abs(entry) + share) });
}

/**
 * The pencil of an ordinary model with the same finite poles: E is replaced by −A/rate on the infinite poles'
 * subspace, which parks them at −rate. Rounding errors then decay there instead of growing with the shift.
 */
function parkedPencil(model: Descriptor, { expand }: Laurent, rate: number): Pencil {
  const pencil = directPencil(model);
  const constant = ({ finite, polynomial }: ReturnType<Laurent['expand']>): Matrix =>
    polynomial[0] ?? scale(finite, 0);
  return {
    ...pencil,
    applyE(X, transposed) {
      const AX = pencil.applyA(X, transposed);
      const { finite } = expand(combine(1, pencil.applyE(X, transposed), 1 / rate, AX), transposed);
      return combine(1, pencil.applyE(finite, transposed), -1 / rate, AX);
    },
    *resolvents(shifts) {
      for (const resolvent of pencil.resolvents(shifts)) {
        const { shift } = resolvent;
        yield {
          shift,
          solve(B, transposed) {
            const { re, im } = toComplex(B);
            const parts = expand(isZero(im) ? re : beside([re, im]), transposed);
            const paired = (M: Matrix): ReturnType<typeof toComplex> => ({
              re: columns(M, 0, re.cols),
              im: M.cols > re.cols ? columns(M, re.cols) : zeros(re.rows, re.cols),
            });
            return complexAdd(
              resolvent.solve(paired(pencil.applyE(parts.finite, transposed)), transposed),
              complexScale(paired(constant(parts)), over(complex(rate), plus(shift, complex(rate)))),
            );
          },
        };
      }
    },
    withInverseE: (use) =>
      use((B, transposed) => {
        const parts = expand(B, transposed);
        return combine(1, parts.finite, rate, constant(parts));
      }),
  };
}

/** The model's own sparse matrices with B and C projected, and a pencil that stands in for the singular E. */
function implicitPart(model: Descriptor, laurent: Laurent, rate: number): StateSpace {
  if (isDiscrete(model))
    requireDense([model.A], 'The split of a discrete descriptor model', 'Give it in continuous time.');
  const { A, B, C, E } = model;
  const projected = (F: Matrix, transposed: boolean): Matrix =>
    multiply(E, laurent.expand(F, transposed).finite, transposed);
  const system = stateSpace({ A, B: projected(B, false), C: transpose(projected(transpose(C), true)), E });
  return withPencil(system, parkedPencil(model, laurent, rate));
}

/**
 * The split of a dense model with E = I ⊕ N and A = A₁ ⊕ I, where N is strictly lower triangular: the form of every
 * result. It is read off, since a search would take terms that are small at the result's own poles for rounding.
 */
function evidentSplit({ A, B, C, D, E, sampleTime }: Descriptor): Split | undefined {
  if (isSparse(A) || isSparse(E)) return undefined;
  const order = diagonalOf(E).findIndex((value) => value !== 1);
  const size = A.rows - order;
  const fits = (i: number, j: number): boolean =>
    (Math.max(i, j) < order || at(A, i, j) === Number(i === j)) &&
    ((i > j && j >= order) || at(E, i, j) === Number(i === j && i < order));
  if (order < 1 || !A.data.every((_, k) => fits(k % A.rows, Math.floor(k / A.rows)))) return undefined;
  const [N, outputs] = [block(E, order, order, size, size), columns(C, order)];
  const terms: Matrix[] = [];
  for (let X = scale(block(B, order, 0, size, B.cols), -1); !isZero(X); X = multiply(N, X)) {
    const [M, uncancelled] = [multiply(outputs, X), multiply(magnitudes(outputs), magnitudes(X))];
    terms.push(maxAbs(M) > NEGLIGIBLE_TERM * maxAbs(uncancelled) ? M : scale(M, 0));
  }
  let index = 1;
  for (let power = N; !isZero(power); power = multiply(N, power)) index++;
  const finite = {
    A: block(A, 0, 0, order, order),
    B: block(B, 0, 0, order, B.cols),
    C: columns(C, 0, order),
  };
  return {
    proper: stateSpace({ ...finite, sampleTime }),
    polynomial: withFeedthrough(terms, D),
    index,
    finiteOrder: order,
  };
}

const givenSplits = new WeakMap<Descriptor, Split>();

/** Gives a model the split from which it was put together. */
export function withSplit(model: Descriptor, split: Split): Descriptor {
  givenSplits.set(model, split);
  return model;
}

export const splitDescriptor = memoize((model: Descriptor): Split => {
  const known = givenSplits.get(model) ?? evidentSplit(model);
  if (known) return known;
  const laurent = laurentOf(model);
  const { finiteOrder, expand } = laurent;
  if (finiteOrder <= 0)
    throw new InputError('The model has no finite poles: its transfer function is a polynomial.');
  const rate = growthRate(model.A.rows, (x) => expand(multiply(model.A, x)).finite) || 1;
  const sample = expand(seededRandom(0).matrix(model.A.rows, 1));
  const noise = noiseLevels(sample, 0, rate);
  return {
    proper: fitsDense(model.A.rows, isSparse(model.A))
      ? (leadingPart(model, finiteOrder) ??
        withoutAlgebraicStates(model, finiteOrder) ??
        blurred(explicitPart(model, laurent)))
      : implicitPart(model, laurent, rate),
    polynomial: polynomialPart(model, laurent, rate),
    index: sample.polynomial.findLastIndex((term, k) => norm(term) > noise[k]) + 1,
    finiteOrder,
  };
});

/** The structure that was found, as a sentence. */
export function describeSplit(model: Descriptor): string {
  const { index, finiteOrder, polynomial } = splitDescriptor(model);
  const part =
    polynomial.length > 1
      ? `a polynomial part of degree ${polynomial.length - 1}`
      : isZero(polynomial[0])
        ? 'no polynomial part'
        : 'a constant polynomial part';
  return `Index ${index}, with ${finiteOrder} finite ${finiteOrder === 1 ? 'pole' : 'poles'} and ${part}.`;
}
