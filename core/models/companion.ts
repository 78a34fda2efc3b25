// The first-order form of a second-order model, whose solves are of half its size.
import { complex, modulus, reciprocal, times } from '../linalg/complex.ts';
import {
  complexAdd,
  complexMultiply,
  complexScale,
  complexSubtract,
  mapParts,
  toComplex,
} from '../linalg/complex-matrix.ts';
import { matrixFamily } from '../linalg/family.ts';
import type { Factor } from '../linalg/kernel.ts';
import { beside, halves, scale, stacked, zeros } from '../linalg/matrix.ts';
import {
  diagonalOf,
  isSparse,
  type PlacedBlock,
  sparseDiagonal,
  sparseFromBlocks,
  toDense,
} from '../linalg/sparse.ts';
import type { AnyMatrix, Complex, ComplexMatrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import type { SecondOrder, StateSpace, System } from './model.ts';
import { directPencil, type Resolvent, shiftedFactors, withPencil } from './pencil.ts';
import { stateSpace } from './state-space.ts';
import { requireNoAccelerations } from './structure/accelerations.ts';
import { requireDampingMatrix } from './structure/damping.ts';

/** The matrices aM + bD + cK, with one analysis for all. */
export const familyOf = memoize(({ M, D, K }: SecondOrder) => matrixFamily([M, D, K]));

/** The factors of σ²M + σD + K at each shift in turn. A shift on a pole throws `ShiftOnPole`. */
export function quadraticFactors(
  model: SecondOrder,
  shifts: readonly Complex[],
): Generator<[Complex, Factor], void, void> {
  requireDampingMatrix(model);
  return shiftedFactors(familyOf(model), shifts, (shift) => [times(shift, shift), shift, complex(1)]);
}

/** ω in the state [q; q̇/ω]: the lowest frequency of a coordinate by itself, as a power of two, which rounds nothing. */
export const velocityScale = memoize(({ M, K }: SecondOrder): number => {
  const masses = diagonalOf(M);
  const least = diagonalOf(K)
    .map((stiffness, i) => Math.abs(stiffness / masses[i]) || Infinity)
    .reduce((a, b) => Math.min(a, b));
  return Number.isFinite(least) ? 2 ** Math.round(Math.log2(least) / 2) : 1;
});

/** N, which gives the equation q̇ = ω·(q̇/ω) the units of the other. */
function weightsOf({ M }: SecondOrder): Float64Array {
  const masses = diagonalOf(M).map(Math.abs);
  const largest = masses.reduce((a, b) => Math.max(a, b)) || 1;
  return masses.map((mass) => mass || largest);
}

type Halves = [ComplexMatrix, ComplexMatrix];

function split({ re, im }: ComplexMatrix): Halves {
  const [real, imaginary] = [halves(re), halves(im)];
  return [0, 1].map((k) => ({ re: real[k], im: imaginary[k] })) as Halves;
}

const join = ([top, bottom]: Halves): ComplexMatrix => ({
  re: stacked([top.re, bottom.re]),
  im: stacked([top.im, bottom.im]),
});

const by = (X: ComplexMatrix, factor: number): ComplexMatrix => mapParts(X, (part) => scale(part, factor));

/**
 * Solves with [σN, −ωN; K/ω, σM + D]. One half of the solution comes from the factor and the other from a block row,
 * chosen so that the division is by the larger of |σ| and ω.
 */
function eliminate(model: SecondOrder, inverseN: AnyMatrix, shift: Complex, factor: Factor): Resolvent {
  const { M, D, K } = model;
  const omega = velocityScale(model);
  const slow = modulus(shift) <= omega;
  const shifted = (X: ComplexMatrix): ComplexMatrix => complexScale(X, shift);
  const unshifted = (X: ComplexMatrix): ComplexMatrix => complexScale(X, reciprocal(shift));
  const inertia = (X: ComplexMatrix, transposed?: boolean): ComplexMatrix =>
    complexAdd(shifted(complexMultiply(M, X, transposed)), complexMultiply(D, X, transposed));
  const spring = (X: ComplexMatrix, transposed?: boolean): ComplexMatrix =>
    by(complexMultiply(K, X, transposed), 1 / omega);

  function plain([top, bottom]: Halves): Halves {
    const a = complexMultiply(inverseN, top);
    if (slow) {
      const q = factor.solve(complexAdd(by(bottom, omega), inertia(a)));
      return [q, by(complexSubtract(shifted(q), a), 1 / omega)];
    }
    const w = factor.solve(complexSubtract(shifted(bottom), spring(a)));
    return [unshifted(complexAdd(a, by(w, omega))), w];
  }

  function adjoint([top, bottom]: Halves): Halves {
    const y = factor.solve(complexAdd(by(top, omega), shifted(bottom)), true);
    const weighted = slow
      ? by(complexSubtract(inertia(y, true), bottom), 1 / omega)
      : unshifted(complexSubtract(top, spring(y, true)));
    return [complexMultiply(inverseN, weighted), y];
  }

  return { shift, solve: (R, transposed) => join((transposed ? adjoint : plain)(split(toComplex(R)))) };
}

/** A matrix of twice the model's order, stored as the model's own are. */
function doubled({ M, D, K }: SecondOrder, ...blocks: PlacedBlock[]): AnyMatrix {
  const matrix = sparseFromBlocks(2 * M.rows, 2 * M.rows, blocks);
  return [M, D, K].every(isSparse) ? matrix : toDense(matrix);
}

/** E = [N 0; 0 M] and A = [0 ωN; −K/ω −D] with N = diag(M), which no choice of units leaves badly scaled. */
export const companionForm = memoize((model: SecondOrder): System => {
  requireDampingMatrix(model);
  requireNoAccelerations(model);
  const { M, D, K, B, C, Cv } = model;
  const [n, omega, weights] = [M.rows, velocityScale(model), weightsOf(model)];
  const [N, inverseN] = [weights, weights.map((weight) => 1 / weight)].map(sparseDiagonal);
  const system = stateSpace({
    A: doubled(model, [N, 0, n, omega], [K, n, 0, -1 / omega], [D, n, n, -1]),
    B: stacked([zeros(n, B.cols), scale(B, 1 / omega)]),
    C: beside([C, scale(Cv, omega)]),
    E: doubled(model, [N, 0, 0], [M, n, n]),
  });
  return withPencil(system, {
    ...directPencil(system),
    *resolvents(shifts) {
      for (const [shift, factor] of quadraticFactors(model, shifts)) {
        yield eliminate(model, inverseN, shift, factor);
      }
    },
  });
});

/** Panzer, Wolf and Lohmann (2013), (3), in the states of `companionForm`. */
export function dissipativeRealization(model: SecondOrder, alpha: number): StateSpace {
  const { M, D, K, B, C, Cv } = model;
  const [n, omega] = [M.rows, velocityScale(model)];
  const [mixed, square] = [alpha * omega, omega ** 2];
  return stateSpace({
    A: doubled(
      model,
      [K, 0, 0, -alpha],
      [K, 0, n, omega],
      [D, 0, n, -mixed],
      [K, n, 0, -omega],
      [M, n, n, alpha * square],
      [D, n, n, -square],
    ),
    B: stacked([scale(B, alpha), scale(B, omega)]),
    C: beside([C, scale(Cv, omega)]),
    E: doubled(model, [K, 0, 0], [M, 0, n, mixed], [M, n, 0, mixed], [M, n, n, square]),
  });
}
