// The Craig–Bampton basis T = [I 0; −Kii⁻¹Kib Φ]: static shapes of the interface, and modes with the interface held.
import { formatCount } from '../../../counts.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { complex } from '../../../linalg/complex.ts';
import { beside, scale, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { assembleInOrder, forEachEntry, isSparse, toDense } from '../../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../../linalg/types.ts';
import type { Attachments } from '../../../models/attachments.ts';
import { familyOf } from '../../../models/companion.ts';
import { rowsAsNodes } from '../../../models/mesh/mesh.ts';
import { placesOf } from '../../../models/mesh/places.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { secondOrder } from '../../../models/second-order.ts';
import { progress } from '../../../progress.ts';
import { type LowestModes, lowestModes, type ModeRequest } from '../../../stand-in/lowest-modes.ts';

export type Structure = SecondOrder & { readonly attached?: Attachments };

/** The result is dense, and so is the basis: at most this many coordinates, and 2 GiB. */
const MOST = { coordinates: 5000, entries: 2 ** 28 };

function portRows({ B, C, Cv, Ca }: SecondOrder): number[] {
  const rows: number[] = [];
  forEachEntry(B, (i) => rows.push(i));
  for (const X of [C, Cv, Ca]) if (X) forEachEntry(X, (_, j) => rows.push(j));
  return rows;
}

/** By node and direction, as the finite-element programs order them. Without a choice, where the ports act. */
export function interfaceRows(model: Structure, chosen: string | undefined): number[] {
  const order = model.M.rows;
  const given = chosen
    ? placesOf(chosen.split(','), order, model.attached).flatMap(({ rows }) => rows)
    : portRows(model);
  const { node, direction } = model.attached?.dofs ?? rowsAsNodes(order);
  const rows = [...new Set(given)].sort((a, b) => node[a] - node[b] || direction[a] - direction[b] || a - b);
  if (rows.length < order && rows.length <= MOST.coordinates && rows.length * order <= MOST.entries)
    return rows;
  throw new InputError(
    `The interface${chosen ? '' : ', which is where the inputs and outputs act,'} has ${formatCount(rows.length)} of the ${formatCount(order)} coordinates. Choose a smaller one.`,
    { remedies: [{ setting: 'interface', value: 'NODE,…' }] },
  );
}

/** For each row its place among these, or −1. */
function positionsOf(order: number, rows: readonly number[]): Int32Array {
  const positions = new Int32Array(order).fill(-1);
  rows.forEach((row, k) => (positions[row] = k));
  return positions;
}

const NOT_HELD =
  'With the interface held, the structure can still move without force. Add nodes to the interface until they hold it: a free solid takes three that are not in line.';

export interface Substructure {
  readonly T: Matrix;
  /** The modes with the interface held, without their shapes. */
  readonly held?: Pick<LowestModes, 'squares' | 'complete'>;
}

/** Without a request for modes it is Guyan's basis. */
export function substructure(
  { M, K }: SecondOrder,
  boundary: readonly number[],
  request?: ModeRequest,
): Substructure {
  const order = M.rows;
  const outside = positionsOf(order, boundary);
  const interior = range(order).filter((row) => outside[row] < 0);
  const [inside, size] = [positionsOf(order, interior), interior.length];
  function inner(X: AnyMatrix): AnyMatrix {
    const part = assembleInOrder(size, size, (put) =>
      forEachEntry(
        X,
        (i, j, value) => void (inside[i] >= 0 && inside[j] >= 0 && put(inside[i], inside[j], value)),
      ),
    );
    return isSparse(M) && isSparse(K) ? part : toDense(part);
  }
  const coupling = zeros(size, boundary.length);
  forEachEntry(K, (i, j, value) => {
    if (inside[i] >= 0 && outside[j] >= 0) coupling.data[inside[i] + outside[j] * size] = value;
  });
  const none = assembleInOrder(size, size, () => {});
  const clamped = secondOrder({ M: inner(M), D: none, K: inner(K), B: zeros(size, 0), C: zeros(0, size) });
  progress('Condensing onto the interface');
  const factor = explainBreakdown(
    () => familyOf(clamped).factor([0, 0, 1].map((weight) => complex(weight))),
    NOT_HELD,
  );
  let statics: Matrix;
  try {
    if (!factor.isDefinite) throw new InputError(NOT_HELD);
    statics = factor.solveReal(scale(coupling, -1));
  } finally {
    factor.release();
  }
  const held = request && lowestModes(clamped, request);
  if (held && held.rigid.cols > 0) throw new InputError(NOT_HELD);
  const shapes = held ? beside([statics, held.shapes]) : statics;
  const T = zeros(order, shapes.cols);
  boundary.forEach((row, j) => (T.data[row + j * order] = 1));
  forEachEntry(shapes, (i, j, value) => (T.data[interior[i] + j * order] = value));
  return { T, held };
}
