// A superelement that another program has condensed keeps the rounding of the model that it came from. Its rigid-body
// modes then lie above the rounding of its own entries, and only the gap after the sixth tells them.
import { beside, columns } from '../../linalg/matrix.ts';
import type { SecondOrder } from '../../models/model.ts';
import { uncancelledForms } from '../../models/rigid-modes.ts';
import { type LowestModes, lowestModes, type ModeRequest } from '../../stand-in/lowest-modes.ts';

const RIGID_MOTIONS = 6;
/** The most that such a mode leaves of the terms of φᵀKφ. */
const CANCELLED = 1e-9;
/** The least gap in ω². Even the softest suspension of a test rig leaves far less. */
const GAP = 1e8;

/** `blur` is the largest ω² among the modes that were taken as rigid for that reason. */
export function withBlurredModes(model: SecondOrder, request: ModeRequest): LowestModes & { blur?: number } {
  const found = lowestModes(model, request);
  const areCancelled = ({ squares, shapes }: LowestModes, count: number): boolean =>
    uncancelledForms(model.K, columns(shapes, 0, count)).every(
      (size, j) => Math.abs(squares[j]) <= CANCELLED * size,
    );
  const missing = RIGID_MOTIONS - found.rigid.cols;
  if (
    missing <= 0 ||
    found.squares.length === 0 ||
    !areCancelled(found, Math.min(missing, found.squares.length))
  )
    return found;
  const more = request.count ? lowestModes(model, { ...request, count: request.count + missing }) : found;
  const blur = Math.max(...more.squares.slice(0, missing).map(Math.abs));
  if (!(more.squares[missing] > GAP * blur && areCancelled(more, missing))) return found;
  return {
    ...more,
    rigid: beside([more.rigid, columns(more.shapes, 0, missing)]),
    squares: more.squares.slice(missing),
    shapes: columns(more.shapes, missing),
    blur,
  };
}
