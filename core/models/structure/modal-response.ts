// The response of a large structure with modal damping, from solves with M and K alone.
//
// With c = √(1 − ζ²), a mode of frequency ν responds at ω as
//
//   1/(ν² − ω² + 2iζνω) = (1 − iζ/c)/(ν² − p) + (iζ/c)/(ν² + 2cνω + ω²),   p = ω²(c − iζ)².
//
// Summed over all modes, the first term is one direct solve with K − pM, and holds every resonance. The second is
// smaller by ζ and has no peak at any frequency, so solves at a few real shifts give it for every ω.
import { InputError } from '../../errors.ts';
import { Basis } from '../../linalg/basis.ts';
import { complex, times } from '../../linalg/complex.ts';
import {
  complexAdd,
  complexMultiply,
  complexScale,
  mapParts,
  toComplex,
} from '../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../linalg/dense.ts';
import { beside, column, columns, isZero, scaleRows, symmetricPart, transpose } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { checkCancelled, progress } from '../../progress.ts';
import { familyOf } from '../companion.ts';
import type { SecondOrder } from '../model.ts';
import { shiftedFactors } from '../pencil.ts';
import { medianSquare, modeShapes, type Shapes } from './shapes.ts';

/** Each real shift lies this far below the one before, and takes so many solves. That leaves about 10⁻⁸ of the second term. */
const LADDER = { ratio: 300, solves: 10, rungs: 6 };
/** The most numbers that the basis may hold: 2 GiB. */
const MOST_ENTRIES = 2 ** 28;

/** p/ω², the place of the first term's pole. */
export function resonanceFactor(ratio: number): Complex {
  const root = complex(Math.sqrt(1 - ratio ** 2), -ratio);
  return times(root, root);
}

interface Background extends Pick<Shapes, 'squares'>, Pick<SecondOrder, 'B' | 'C' | 'Cv'> {
  /** From the Ritz modes' coordinates to the model's. */
  expand(this: void, X: Matrix): Matrix;
}

/** Ritz modes that give any smooth function of the frequency its sum over all modes: rational Gauss quadrature. */
function backgroundOf(model: SecondOrder): Background {
  const { M, K, B, C, Cv } = model;
  const top = medianSquare(model);
  const start = beside([B, ...[C, Cv].filter((X) => !isZero(X)).map(transpose)]);
  const capacity = Math.min(M.rows, LADDER.rungs * LADDER.solves * start.cols);
  if (capacity * M.rows > MOST_ENTRIES)
    throw new InputError('The model has too many inputs and outputs for direct solves with modal damping.');
  const basis = new Basis(M.rows, capacity);
  const projected = (X: SecondOrder['M']): Matrix =>
    symmetricPart(inner(basis.matrix, multiply(X, basis.matrix)));
  for (let rung = 1, shift = top / Math.sqrt(LADDER.ratio); ; rung++, shift /= LADDER.ratio) {
    progress('Solving for the modal damping');
    const member = ({ re }: Complex): Complex[] => [complex(re), complex(0), complex(1)];
    for (const [, factor] of shiftedFactors(familyOf(model), [complex(shift)], member)) {
      for (let [step, loads] = [0, start]; step < LADDER.solves && loads.cols > 0; step++) {
        checkCancelled();
        const [before, X] = [basis.matrix.cols, factor.solveReal(loads)];
        range(X.cols).forEach((j) => basis.add(column(X, j)));
        loads = multiply(M, columns(basis.matrix, before));
      }
    }
    const found = modeShapes({ M: projected(M), K: projected(K) }, shift);
    if (!found) throw new InputError('Modal damping needs M and K to be semidefinite.');
    const { squares, shapes } = found;
    const slowest = squares.find((square) => square > top / LADDER.ratio ** LADDER.rungs) ?? top;
    if (rung < LADDER.rungs && slowest < shift / Math.sqrt(LADDER.ratio)) continue;
    const seen = (X: Matrix): Matrix => multiply(multiply(X, basis.matrix), shapes);
    return {
      squares,
      B: inner(shapes, inner(basis.matrix, B)),
      C: seen(C),
      Cv: seen(Cv),
      expand: (X) => multiply(basis.matrix, multiply(shapes, X)),
    };
  }
}

const smallBackground = memoize((model: SecondOrder): Omit<Background, 'expand'> => {
  const { expand: _, ...small } = backgroundOf(model);
  return small;
});

/** The two terms at each point iω in turn: the first one's field, and the second one's Ritz coordinates. */
function* termsOf(
  model: SecondOrder,
  points: readonly Complex[],
  background: Pick<Background, 'squares' | 'B'> | undefined,
): Generator<{ s: Complex; resonant: ComplexMatrix; smooth?: ComplexMatrix }> {
  if (points.some(({ re, im }) => re !== 0 || im < 0))
    throw new InputError('With modal damping, a large structure is solved only at real frequencies.');
  const ratio = model.dampingRatio!;
  const c = Math.sqrt(1 - ratio ** 2);
  const member = (s: Complex): Complex[] => [
    times(times(s, s), resonanceFactor(ratio)),
    complex(0),
    complex(1),
  ];
  for (const [s, factor] of shiftedFactors(familyOf(model), points, member)) {
    const X = factor.solve(model.B);
    if (!background || s.im === 0) {
      yield { s, resonant: X };
      continue;
    }
    const { squares, B } = background;
    // A direction without mass has unit stiffness.
    const weights = range(B.rows).map((j) => {
      const square = Math.max(0, squares[j]);
      return j < squares.length ? 1 / (square + 2 * c * Math.sqrt(square) * s.im + s.im ** 2) : 1;
    });
    const smooth = complexScale(toComplex(scaleRows(B, weights)), complex(0, ratio / c));
    yield { s, resonant: complexScale(X, complex(1, -ratio / c)), smooth };
  }
}

/** G at points iω with ω ≥ 0, for a structure without accelerations. */
export function modalResponse(model: SecondOrder, points: readonly Complex[]): ComplexMatrix[] {
  const background = points.some(({ im }) => im > 0) ? smallBackground(model) : undefined;
  return Array.from(termsOf(model, points, background), ({ s, resonant, smooth }) => {
    const outputs = ({ C, Cv }: Pick<SecondOrder, 'C' | 'Cv'>, X: ComplexMatrix): ComplexMatrix =>
      complexAdd(complexMultiply(C, X), complexScale(complexMultiply(Cv, X), s));
    return smooth
      ? complexAdd(outputs(model, resonant), outputs(background!, smooth))
      : outputs(model, resonant);
  });
}

/** The displacements under each input, at each such point in turn. */
export function* modalFields(model: SecondOrder, points: readonly Complex[]): Generator<ComplexMatrix> {
  const background = backgroundOf(model);
  for (const { resonant, smooth } of termsOf(model, points, background))
    yield smooth ? complexAdd(resonant, mapParts(smooth, background.expand)) : resonant;
}
