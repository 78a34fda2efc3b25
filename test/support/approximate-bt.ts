// What the tests of approximate balanced truncation share.
import { complex } from '../../core/linalg/complex.ts';
import { upperHalf } from '../../core/linalg/conjugates.ts';
import { diagonal, transpose } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import { withSpaces } from '../../core/methods/balancing/approximate/spaces.ts';
import { stateSpace } from '../../core/models/state-space.ts';

export const repeated = (shift, count) => range(count).map(() => complex(shift));

/** Symmetric, so that every two-sided projection at shifts of the right half-plane is stable. */
export function relaxation(seed, channels = 1, order = 16) {
  const random = seededRandom(seed);
  const B = random.matrix(order, channels);
  const poles = range(order).map((k) => -(1.5 ** (k - 4 + random.uniform())));
  return stateSpace({ A: diagonal(poles), B, C: transpose(B) });
}

export function grown(system, variant, shifts, use) {
  const limit = shifts.length * Math.max(system.B.cols, system.C.rows);
  return withSpaces(system, variant, { cycle: upperHalf(shifts), limit }, (spaces) => {
    spaces.growTo(limit);
    return use(variant.stage(system, spaces), spaces);
  });
}
