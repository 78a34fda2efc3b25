// Modal damping: D = 2ζM(M⁻¹K)^½, which gives every elastic mode the ratio ζ. That matrix is full, so only a small
// structure holds it. A large one holds ζ, and its projections get the matrix.
import { InputError } from '../../errors.ts';
import { multiply, outer } from '../../linalg/dense.ts';
import { columns, scaleColumns, symmetricPart } from '../../linalg/matrix.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import type { SecondOrder } from '../model.ts';
import { modeShapes } from './shapes.ts';

/** Among a model's matrices, the 1 × 1 one that holds `dampingRatio`. */
export const DAMPING_RATIO = 'modalDampingRatio';

export const NEEDS_MODES =
  'Modal damping needs modes: M and K must be symmetric and semidefinite, with a spring on each direction without mass.';

/** A projection leaves a rigid-body mode's ω² within this share of the largest, on either side of zero. */
const ROUNDED_ZERO = 1e-8;

export function modalDampingMatrix(model: Pick<SecondOrder, 'M' | 'K'>, ratio: number): Matrix {
  const found = modeShapes(model);
  if (!found || found.squares[0] < -ROUNDED_ZERO * found.squares.at(-1)!) throw new InputError(NEEDS_MODES);
  const momenta = multiply(model.M, columns(found.shapes, 0, found.squares.length));
  const rates = found.squares.map((square) => 2 * ratio * Math.sqrt(Math.max(0, square)));
  return symmetricPart(outer(scaleColumns(momenta, rates), momenta));
}

export function withDamping<Structure extends SecondOrder>(model: Structure, D: AnyMatrix): Structure {
  const { dampingRatio: _, ...bare } = model;
  return { ...bare, D } as Structure;
}

/** For work that would take D as it stands, and so would miss the damping. */
export function requireDampingMatrix({ dampingRatio }: SecondOrder): void {
  if (dampingRatio === undefined) return;
  throw new InputError(
    'This needs the damping as a matrix, and modal damping of a large structure has none that would fit. Use a method that works on the stand-in, such as auto, or give Rayleigh damping.',
    { remedies: [{ setting: 'rayleigh', value: 'α,β' }] },
  );
}
