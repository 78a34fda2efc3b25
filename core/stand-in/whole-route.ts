// The last resort for a model that is not much too large for dense work: it stands for itself.
import type { Stability } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { decayingPart } from '../analysis/stability/unstable-part.ts';
import { modulus } from '../linalg/complex.ts';
import { toDense } from '../linalg/sparse.ts';
import type { System } from '../models/model.ts';
import { stateSpace } from '../models/state-space.ts';
import { approximationOf } from './approximation.ts';
import type { Approximation, Route } from './types.ts';

/** Dense work on so many states takes about a minute. */
export const MOST_WHOLE = 2500;
/** There is no difference to be found, so a few poles are enough to lay out the grid. */
const GRID_POLES = 50;

/** `whole` leaves out nothing of the model. */
export function wholeRoute(whole: Approximation, verdict: Stability): Route {
  const stride = Math.ceil(whole.poles.length / GRID_POLES);
  const poles = whole.poles
    .toSorted((a, b) => modulus(a) - modulus(b))
    .filter((_, k, all) => k % stride === 0 || k === all.length - 1);
  return {
    name: 'whole',
    isFull: false,
    approximate: () => ({ ...whole, poles }),
    grow: () => false,
    stability: () => verdict,
  };
}

export function denseRoute({ A, E, ...rest }: System): Route {
  const dense = stateSpace({ ...rest, A: toDense(A), E: E && toDense(E) });
  return wholeRoute(
    approximationOf(decayingPart(dense), A.rows, () => dense),
    stability(dense),
  );
}
