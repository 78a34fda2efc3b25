// The expansion at infinity, (sE − A)⁻¹ = Σ sᵏ Ψₖ + Φ/s + …, which holds all that is needed of a singular E:
// the spectral projectors are Pl = EΦ and Pr = ΦE, and the polynomial part of the transfer function is Σ sᵏ CΨₖB.
import { explainBreakdown, InputError } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, norm, scale, subtract } from '../../linalg/matrix.ts';
import { isSingular, type NullVectors, nullVectors } from '../../linalg/null-space.ts';
import { seededRandom } from '../../linalg/random.ts';
import {
  assemble,
  forEachEntry,
  largestEntry,
  sparseIdentity,
  toSparse,
  transposeSparse,
} from '../../linalg/sparse.ts';
import {
  evenOut,
  lineMaxima,
  mapEntries,
  sparseProduct,
  sumOfProducts,
} from '../../linalg/sparse-algebra.ts';
import type { AnyMatrix, Matrix, SparseMatrix } from '../../linalg/types.ts';
import { progress } from '../../progress.ts';
import type { Descriptor } from '../model.ts';

export interface Laurent {
  /** The number of finite poles. */
  readonly finiteOrder: number;
  /** Sizes for the states that make the model evenly scaled. */
  readonly scales: Float64Array;
  /** Φ·F and the Ψₖ·F from k = 0 up, or those of the transposed pencil. */
  expand(F: Matrix, transposed?: boolean): { finite: Matrix; polynomial: Matrix[] };
}

/** No model of practical interest has a higher index, and each step loses accuracy. */
const MOST_STEPS = 8;

const UNKNOWN_STRUCTURE =
  'E is singular, and its structure could not be found. Either sE − A is singular for every s, so that the model has no transfer function, or the model is large with an index above 2: then give its spectral projectors as Pl and Pr.';

const negative = (M: SparseMatrix): SparseMatrix => mapEntries(M, (_i, _j, value) => -value);

/** The factor is kept for as long as the model is. */
function solverOf(K: SparseMatrix): (F: Matrix, transposed: boolean) => Matrix {
  const factor = explainBreakdown(
    () =>
      kernel()
        .sparseFamily([K])
        .factor([complex(1)]),
    UNKNOWN_STRUCTURE,
  );
  return (F, transposed) => factor.solve(F, transposed).re;
}

/** R with K·R = 0, such that K − A·R has the columns of A·N at N's pivots, as large as K's own. */
function columnShuffle(K: SparseMatrix, A: SparseMatrix, { N, pivots }: NullVectors): SparseMatrix {
  const [own, incoming, typical] = [
    lineMaxima(K).cols,
    lineMaxima(sparseProduct(A, N)).cols,
    largestEntry(K) || 1,
  ];
  if (incoming.includes(0)) throw new InputError(UNKNOWN_STRUCTURE);
  return assemble(K.cols, K.cols, (put) =>
    forEachEntry(N, (i, j, value) => put(i, pivots[j], (value * (own[pivots[j]] || typical)) / incoming[j])),
  );
}

/** Null vectors of K, looked for first among the columns of Z, where they are found without dense work. */
function nullVectorsAmong(K: SparseMatrix, Z: NullVectors): NullVectors {
  const inside = nullVectors(sparseProduct(K, Z.N));
  if (inside.pivots.length === 0) return nullVectors(K);
  return { N: sparseProduct(Z.N, inside.N), pivots: inside.pivots.map((k) => Z.pivots[k]) };
}

interface Shuffled {
  readonly K: SparseMatrix;
  readonly left: readonly SparseMatrix[];
  readonly right: readonly SparseMatrix[];
  readonly infiniteOrder: number;
}

/**
 * Luenberger's (1978) shuffle, on rows and columns in turn: ∏(I + sL)·(sE − A)·∏(I + sR) = sK − A with K
 * invertible. One step gives the semi-explicit index-1 matrix of Gugercin, Stykel and Wyatt (2013), Section 5, and
 * two give the saddle-point matrix of their Section 6, in whatever order the equations and states come.
 */
function shuffle(E: SparseMatrix, A: SparseMatrix): Shuffled {
  const [I, minusA, At] = [sparseIdentity(E.rows), negative(A), transposeSparse(A)];
  const [left, right]: SparseMatrix[][] = [[], []];
  let [K, infiniteOrder] = [E, 0];
  for (let step = 0; isSingular(K); step++) {
    progress('Finding the structure of E');
    if (step === MOST_STEPS || infiniteOrder > E.rows) throw new InputError(UNKNOWN_STRUCTURE);
    const onRows = step % 2 === 0;
    const found = onRows ? nullVectors(transposeSparse(K)) : nullVectorsAmong(K, nullVectors(E));
    infiniteOrder += found.pivots.length;
    if (found.pivots.length === 0) continue;
    if (onRows) left.push(transposeSparse(columnShuffle(transposeSparse(K), At, found)));
    else right.push(columnShuffle(K, A, found));
    K = sumOfProducts([[I, K], onRows ? [left.at(-1)!, minusA] : [minusA, right.at(-1)!]]);
  }
  return { K, left, right, infiniteOrder };
}

function fromShuffle(E: SparseMatrix, A: SparseMatrix): Laurent {
  const { K, left, right, infiniteOrder } = shuffle(E, A);
  const solve = solverOf(K);
  return {
    finiteOrder: E.rows - infiniteOrder,
    scales: evenOut(K).cols,
    expand(F, transposed = false) {
      // A series in falling powers of s, times I + sM, without its last term.
      const raise = (series: Matrix[], M: SparseMatrix): Matrix[] =>
        series.map((term, k) =>
          k > 0 ? add(multiply(M, term, transposed), series[k - 1]) : multiply(M, term, transposed),
        );
      const [before, after] = transposed ? [right, left] : [left, right];
      const source = before.reduce((series, M) => [...raise(series, M), series.at(-1)!], [F]);
      const series = [solve(source[0], transposed)];
      for (let k = 1; k <= left.length + right.length; k++) {
        const carried = multiply(A, series[k - 1], transposed);
        series.push(solve(k < source.length ? add(carried, source[k]) : carried, transposed));
      }
      const [finite, ...polynomial] = after.reduceRight(raise, series).reverse();
      return { finite, polynomial };
    },
  };
}

/** Projectors as saved in files hold their identities to well within this. */
const PROJECTOR_TOLERANCE = 1e-7;

/** Checks, on a random vector, that Pl and Pr are projectors that commute with the pencil. */
export function checkProjectors({ A, E }: Pick<Descriptor, 'A' | 'E'>, Pl: AnyMatrix, Pr: AnyMatrix): void {
  const x = seededRandom(0).matrix(A.rows, 1);
  const identities = [
    ['Pl·Pl = Pl', Pl, Pl, Pl, undefined],
    ['Pr·Pr = Pr', Pr, Pr, Pr, undefined],
    ['Pl·E = E·Pr', Pl, E, E, Pr],
    ['Pl·A = A·Pr', Pl, A, A, Pr],
  ] as const;
  for (const [identity, first, second, third, fourth] of identities) {
    const inside = multiply(second, x);
    const gap = subtract(multiply(first, inside), multiply(third, fourth ? multiply(fourth, x) : x));
    if (norm(gap) > PROJECTOR_TOLERANCE * norm(inside) * Math.max(1, largestEntry(Pl), largestEntry(Pr))) {
      throw new InputError(
        `Pl and Pr are not the spectral projectors of this model: ${identity} does not hold.`,
      );
    }
  }
}

/** K = E·Pr + w·A·(I − Pr) is E on the finite poles' subspace and a multiple of A on the rest. */
function fromProjectors(E: SparseMatrix, A: SparseMatrix, Pl: SparseMatrix, Pr: SparseMatrix): Laurent {
  const weight = largestEntry(E) / largestEntry(A) || 1;
  const weighted = mapEntries(A, (_i, _j, value) => weight * value);
  const K = sumOfProducts([
    [E, Pr],
    [weighted, sparseIdentity(E.rows)],
    [negative(weighted), Pr],
  ]);
  if (isSingular(K))
    throw new InputError('Pl and Pr do not separate the finite poles from the infinite ones.');
  const solve = solverOf(K);
  let trace = 0;
  forEachEntry(Pr, (i, j, value) => void (trace += i === j ? value : 0));
  return {
    finiteOrder: Math.round(trace),
    scales: evenOut(K).cols,
    expand(F, transposed = false) {
      const whole = solve(F, transposed);
      const projector = transposed ? Pl : Pr;
      const infinitePart = (X: Matrix): Matrix => subtract(X, multiply(projector, X, transposed));
      const polynomial = [scale(infinitePart(whole), -weight)];
      while (polynomial.length < MOST_STEPS) {
        const next = scale(
          infinitePart(solve(multiply(E, polynomial.at(-1)!, transposed), transposed)),
          weight,
        );
        if (norm(next) <= PROJECTOR_TOLERANCE * weight * norm(polynomial.at(-1)!)) break;
        polynomial.push(next);
      }
      return { finite: multiply(projector, whole, transposed), polynomial };
    },
  };
}

export function laurentOf({ E, A, Pl, Pr }: Descriptor): Laurent {
  return Pl && Pr
    ? fromProjectors(toSparse(E), toSparse(A), toSparse(Pl), toSparse(Pr))
    : fromShuffle(toSparse(E), toSparse(A));
}
