// Whether a factored matrix is positive definite by more than rounding.
import { seededRandom } from '../random.ts';
import { CholeskyAnalysis } from '../sparse-cholesky.ts';
import { DEFINITE_MARGIN } from './guards.ts';
import { diagonalPositions, type Member, type Pattern } from './pattern.ts';

/** The first step leaves little but the eigenvalues at the level of rounding, unless the start all but misses them. */
const INVERSE_STEPS = 2;

interface Pivoted {
  /** Whether elimination along the diagonal meets only positive pivots. Undefined if it has not been tried. */
  readonly hasPositivePivots?: boolean;
  solve(B: Float64Array, X: Float64Array, transposed: boolean): void;
}

/**
 * The pivots of a singular matrix may all be positive, and need not even be small: rounding is magnified in them by
 * the spread of the null vector. Inverse iteration sees the eigenvalue itself.
 */
function leastScaledEigenvalue(factors: Pivoted, roots: Float64Array): number {
  const random = seededRandom(0);
  let [x, value] = [roots.map(() => random.uniform() - 0.5), Infinity];
  for (let step = 0; step < INVERSE_STEPS; step++) {
    const [b, y] = [new Float64Array(x.length), new Float64Array(x.length)];
    for (let i = 0; i < x.length; i++) b[i] = roots[i] * x[i];
    factors.solve(b, y, false);
    let [across, square] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      y[i] *= roots[i];
      across += x[i] * y[i];
      square += y[i] * y[i];
    }
    [x, value] = [y, across / square];
  }
  return value;
}

export function isDefinite(pattern: Pattern, member: Member, factors: Pivoted): boolean {
  if (member.isComplex || !member.isSymmetric || factors.hasPositivePivots === false) return false;
  const positions = diagonalPositions(pattern);
  const roots = new Float64Array(pattern.order);
  for (let i = 0; i < roots.length; i++) {
    roots[i] = Math.sqrt(member.values[positions[i]]);
    if (!(roots[i] > 0)) return false;
  }
  if (!factors.hasPositivePivots && !new CholeskyAnalysis(pattern).factor(member.values)) return false;
  return pattern.order === 0 || leastScaledEigenvalue(factors, roots) > DEFINITE_MARGIN;
}
