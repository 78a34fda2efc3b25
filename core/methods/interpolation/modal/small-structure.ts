// Modal truncation of a small structure, which only picks coordinates once the structure is in modal ones.
import { NO_MODES, type UndampedMode, undampedModes } from '../../../analysis/modes/undamped.ts';
import { InputError } from '../../../errors.ts';
import { multiply, rangeBasis, unitColumns } from '../../../linalg/dense.ts';
import { beside, diagonal, scaleRows } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { diagonalOf } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { projectCoordinates } from '../../../models/second-order.ts';
import { modalCoordinates, UNTOUCHED } from '../../../models/structure/coordinates.ts';
import { inParallel, modalPart, structureParts } from '../../../models/structure/parts.ts';
import { modeShapes, type Shapes } from '../../../models/structure/shapes.ts';
import { chooseUndamped, type Selection } from './selection.ts';

export interface ModalTruncation {
  /** In modal coordinates. */
  readonly model: SecondOrder;
  readonly modes: readonly UndampedMode[];
  readonly converged: boolean;
}

export const NONE_IN_BAND = 'No mode of the model lies in the band.';

/** The static deflection of the coordinates that are not kept, as modes of its own. */
function residualShapes(model: SecondOrder, kept: ReadonlySet<number>): Shapes {
  const weights = diagonalOf(model.K).map((stiffness, j) => (kept.has(j) ? 0 : stiffness ** -0.5));
  const V = scaleRows(rangeBasis(unitColumns(scaleRows(model.B, weights)), UNTOUCHED), weights);
  const { shapes, squares } = modeShapes(projectCoordinates(model, { V }))!;
  return { shapes: multiply(V, shapes), squares };
}

/** With `corrected`, the result has a coordinate more for each input, or fewer if those would do nothing. */
export function keepOfSmall(given: SecondOrder, selection: Selection, corrected: boolean): ModalTruncation {
  const coordinates = modalCoordinates(given);
  if (!coordinates) throw new InputError(NO_MODES);
  const { kept, loose, tied, flexible } = structureParts(coordinates);
  const model = inParallel([kept, modalPart(coordinates, [...tied, ...flexible])]);
  const statics = range(kept.M.rows).slice(loose);
  const order = selection.order && selection.order - statics.length;
  const modes = chooseUndamped(undampedModes(model), { ...selection, order });
  if (modes.length === 0) throw new InputError(selection.band ? NONE_IN_BAND : NO_MODES);
  const chosen = [...modes.map(({ shape }) => shape.data.findIndex(Boolean)), ...statics];
  const unit = (j: number): Matrix => ({
    rows: model.M.rows,
    cols: 1,
    data: new Float64Array(model.M.rows).fill(1, j, j + 1),
  });
  const residual = corrected ? residualShapes(model, new Set(chosen)) : undefined;
  const added = range(residual?.shapes.cols ?? 0).map((j) => residual!.squares.at(j));
  const squares = [...modes.map(({ square }) => square), ...statics.map(() => undefined), ...added];
  const V = beside([...chosen.map(unit), ...(residual ? [residual.shapes] : [])]);
  return {
    model: {
      ...projectCoordinates(model, { V }),
      M: diagonal(squares.map((square) => (square === undefined ? 0 : 1))),
      K: diagonal(squares.map((square) => square ?? 1)),
    },
    modes,
    converged: true,
  };
}
