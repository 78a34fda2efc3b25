// A map for matrices that have only equation numbers, from a deck of solid elements and a check of the geometry.
import { multiply } from '../../linalg/dense.ts';
import { magnitudes, tabulate } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { toSparse } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import type { Dofs } from '../../models/mesh/mesh.ts';
import type { Layout } from './types.ts';

/** A deck's positions have about seven digits, so a rigid rotation leaves this share of a row's terms. */
const RIGID = 1e-5;
/** Rows beside a held node do resist it, so only this share of the rows has to pass. */
const MOST_ROWS = 0.5;

/**
 * The guess is x, y and z for each node by ascending number. It is taken only if the stiffness then lets the mesh
 * rotate freely, which it would not with any other order.
 */
export function dofsByNodeOrder(K: AnyMatrix, { mesh, equations }: Layout): Dofs | undefined {
  const rows = equations ?? Int32Array.from(range(K.rows));
  if (!mesh || rows.length !== K.rows || K.rows !== K.cols || rows.at(-1)! >= 3 * mesh.nodes.length)
    return undefined;
  const ascending = range(mesh.nodes.length).sort((a, b) => mesh.nodes[a] - mesh.nodes[b]);
  const places = rows.map((row) => ascending[Math.floor(row / 3)]);
  // From one of the nodes, since a far origin would drown the rotation in a translation.
  const offset = (i: number, axis: number): number =>
    mesh.positions[3 * places[i] + (axis % 3)] - mesh.positions[axis % 3];
  const rotation = tabulate(K.rows, 1, (i) => offset(i, rows[i] + 2) - offset(i, rows[i] + 1));
  const sparse = toSparse(K);
  const forces = multiply(sparse, rotation).data;
  const terms = multiply({ ...sparse, values: sparse.values.map(Math.abs) }, magnitudes(rotation)).data;
  const free = forces.filter((force, i) => Math.abs(force) < RIGID * terms[i]).length;
  if (free <= MOST_ROWS * K.rows) return undefined;
  return { node: places.map((place) => mesh.nodes[place]), direction: rows.map((row) => 1 + (row % 3)) };
}
