// A structure for Abaqus: a piece of a deck with *MATRIX INPUT and *MATRIX ASSEMBLE.
import { meshOfNodes, SCALAR } from '../../models/mesh/mesh.ts';
import { PORT_COMMENT } from '../structures/abaqus-deck.ts';
import { handback } from '../structures/handback.ts';
import { type Meaning, SCALAR_SET } from '../structures/types.ts';
import type { ExportRequest } from '../types.ts';
import { entriesOf } from './text.ts';

const PARAMETERS: Readonly<Partial<Record<Meaning, string>>> = {
  stiffness: 'STIFFNESS',
  mass: 'MASS',
  damping: 'VISCOUS DAMPING',
};

const NODES_PER_LINE = 16;

/** The sixteen digits of Abaqus's own matrix files. */
const real = (value: number): string => value.toExponential(15);

function* setLines(name: string, nodes: readonly number[]): Generator<string> {
  if (nodes.length > 0) yield `*NSET, NSET=${name}`;
  for (let at = 0; at < nodes.length; at += NODES_PER_LINE)
    yield nodes.slice(at, at + NODES_PER_LINE).join(', ');
}

/** Abaqus has no scalar points, so each becomes the first direction of a node at the origin. */
export function* abaqusLines(request: ExportRequest): Generator<string> {
  const { matrices, dofs, mesh, remarks } = handback(request, 'An Abaqus matrix input');
  const { node, direction } = dofs;
  const scalars = [...node.filter((_, row) => direction[row] === SCALAR)];
  const physical = new Set(node.filter((_, row) => direction[row] !== SCALAR));
  const placed = mesh && meshOfNodes(mesh, physical);
  const label = (row: number): string => `${node[row]}, ${direction[row] || 1}`;
  yield* remarks.map((text) => `** ${text}`);
  if (scalars.length > 0 || placed?.nodes.length) yield '*NODE';
  for (const [k, id] of placed?.nodes.entries() ?? [])
    yield [id, ...placed!.positions.subarray(3 * k, 3 * k + 3)].join(', ');
  for (const id of scalars) yield `${id}, 0, 0, 0`;
  yield* setLines('RITZ_INTERFACE', [...physical]);
  yield* setLines(SCALAR_SET, scalars);
  const assembled: string[] = [];
  for (const { meaning, matrix, isSymmetric } of matrices) {
    if (isSymmetric === undefined) {
      for (const [i, j, value] of entriesOf(matrix))
        yield `${PORT_COMMENT} ${meaning} ${j + 1} of ${matrix.cols}: ${label(i)}, ${real(value)}`;
      continue;
    }
    const name = `RITZ_${meaning.toUpperCase()}`;
    assembled.push(`${PARAMETERS[meaning]}=${name}`);
    yield `*MATRIX INPUT, NAME=${name}${isSymmetric ? '' : ', TYPE=UNSYMMETRIC'}`;
    for (const [i, j, value] of entriesOf(matrix))
      if (!isSymmetric || i >= j) yield `${label(i)}, ${label(j)}, ${real(value)}`;
  }
  yield `*MATRIX ASSEMBLE, ${assembled.join(', ')}`;
}
