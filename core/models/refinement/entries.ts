// How well a model's entries are known. Those that a user gives are taken as they are; computed ones can be less sure.
import { magnitudes } from '../../linalg/matrix.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { System } from '../model.ts';

const computed = new WeakMap<System, Matrix>();

/** Says that each entry of A was summed from terms of this size, and so carries their rounding rather than its own. */
export function withTermSizes<S extends System>(system: S, sizes: Matrix): S {
  computed.set(system, sizes);
  return system;
}

export const termSizes = (system: System): Matrix | undefined => computed.get(system);

/** What the rounding of each entry of A and E is a share of. */
export const entrySizes = memoize((system: System): { A: Matrix; E?: Matrix } => ({
  A: termSizes(system) ?? magnitudes(toDense(system.A)),
  E: system.E && magnitudes(toDense(system.E)),
}));
