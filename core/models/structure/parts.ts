// A small structure as second-order models side by side: those that a method keeps whole, and the one that it reduces.
import { inner, multiply } from '../../linalg/dense.ts';
import {
  at,
  beside,
  blockDiagonal,
  diagonal,
  identity,
  pickColumns,
  pickRows,
  scale,
  scaleColumns,
  scaleRows,
  stacked,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { SecondOrder } from '../model.ts';
import { secondOrder } from '../second-order.ts';
import { compliances, type ModalCoordinates, submatrix } from './coordinates.ts';
import { looseGroups, reachOf } from './rigid-part.ts';

/** Models side by side, with the same inputs and with their outputs added. */
export function inParallel(parts: readonly SecondOrder[]): SecondOrder {
  const [M, D, K] = (['M', 'D', 'K'] as const).map((name) =>
    blockDiagonal(parts.map((part) => toDense(part[name]))),
  );
  const [C, Cv] = (['C', 'Cv'] as const).map((name) => beside(parts.map((part) => part[name])));
  return secondOrder({ M, D, K, B: stacked(parts.map(({ B }) => B)), C, Cv });
}

/** The model of these modal coordinates alone. */
export const modalPart = (
  { squares, D, B, C, Cv }: ModalCoordinates,
  set: readonly number[] = range(D.rows),
): SecondOrder =>
  secondOrder({
    M: diagonal(set.map((j) => (j < squares.length ? 1 : 0))),
    D: submatrix(D, set),
    K: diagonal(set.map((j) => squares[j] ?? 1)),
    B: pickRows(B, set),
    C: pickColumns(C, set),
    Cv: pickColumns(Cv, set),
  });

/** The fewest coordinates with the response of a set whose members are alike and coupled with nothing. */
function fewestFor(coordinates: ModalCoordinates, set: readonly number[]): SecondOrder {
  const weights = compliances(coordinates).map(Math.sqrt);
  const first = weights[set[0]];
  const shown = weights.map((weight) => weight / first);
  const reach = reachOf(
    scaleRows(coordinates.B, shown),
    scaleColumns(stacked([coordinates.C, coordinates.Cv]), shown),
  );
  const { M, D, K, B, C, Cv } = modalPart(coordinates, set);
  const { V, W } = reach.carried(stacked([C, Cv]), B);
  const [m, d, k] = [M, D, K].map((X) => scale(identity(V.cols), at(toDense(X), 0, 0)));
  return secondOrder({ M: m, D: d, K: k, B: inner(W, B), C: multiply(C, V), Cv: multiply(Cv, V) });
}

export interface StructureParts {
  /** What no method reduces, as far as the ports reach and see it: rigid-body modes, and directions that are static. */
  readonly kept: SecondOrder;
  /** How many of its coordinates are rigid-body modes. They come first. */
  readonly loose: number;
  /** The rigid-body modes that dampers tie to other modes. */
  readonly tied: readonly number[];
  /** The elastic modes, and the damped directions without mass. */
  readonly flexible: readonly number[];
}

/** The response is that of `kept`, plus that of the coordinates `tied` and `flexible` together. */
export function structureParts(coordinates: ModalCoordinates): StructureParts {
  const { rigid, instant, D } = coordinates;
  const groups = looseGroups(coordinates);
  const none = modalPart(coordinates, []);
  const loose = inParallel([none, ...groups.map((group) => fewestFor(coordinates, group))]);
  return {
    kept: inParallel([loose, instant.length > 0 ? fewestFor(coordinates, instant) : none]),
    loose: loose.M.rows,
    tied: rigid.filter((j) => !groups.some((group) => group.includes(j))),
    flexible: range(D.rows).filter((j) => !rigid.includes(j) && !instant.includes(j)),
  };
}
