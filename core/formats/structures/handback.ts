// A structure as a finite-element program takes it: matrices by meaning, and a point and a direction for each row.
import { InputError } from '../../errors.ts';
import { isZero, tabulate, transpose } from '../../linalg/matrix.ts';
import { largestEntry } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { type Dofs, highestNode, type Mesh, rowsAsNodes, SCALAR } from '../../models/mesh/mesh.ts';
import { secondOrderOf } from '../../models/network/kind.ts';
import { hasSymmetry } from '../../models/second-order.ts';
import { requireDampingMatrix } from '../../models/structure/damping.ts';
import type { ExportRequest } from '../types.ts';
import { labelsFor, oneLine } from '../writers/text.ts';
import { labelOf } from './labelled.ts';
import type { Meaning } from './types.ts';

export interface HandedMatrix {
  readonly meaning: Meaning;
  readonly matrix: AnyMatrix;
  /** Absent for a load or a sensor, which has one column for each channel. */
  readonly isSymmetric?: boolean;
}

export interface Handback {
  readonly matrices: readonly HandedMatrix[];
  readonly dofs: Dofs;
  readonly mesh?: Mesh;
  /** Lines for a comment. */
  readonly remarks: readonly string[];
}

export const dofTable = ({ node, direction }: Dofs): Matrix =>
  tabulate(node.length, 2, (row, j) => (j === 0 ? node : direction)[row]);

/** Abaqus's internal nodes, which have negative numbers, become scalar points after the others. */
function usableDofs({ node, direction }: Dofs): Dofs {
  const labels = new Set(Array.from(node, (id, row) => labelOf(id, direction[row])));
  if (labels.size < node.length || direction.some((each) => each > 6)) {
    throw new InputError(
      'Some rows share a node and a direction, or are no displacement or rotation, so this format cannot label them. Export the model in a data format, such as MAT.',
    );
  }
  let last = highestNode(node);
  return {
    node: node.map((id) => (id > 0 ? id : ++last)),
    direction: direction.map((each, row) => (node[row] > 0 ? each : SCALAR)),
  };
}

const LONGEST_REMARK = 68;

export function handback({ model, labels }: ExportRequest, title: string): Handback {
  const structure = secondOrderOf(model);
  if (!structure) {
    throw new InputError(
      `${title} holds a structure, with a mass and a stiffness matrix, and this model is of first order. Reduce by a method that keeps the structure, such as craig-bampton or modal, or have the automatic method keep it.`,
    );
  }
  requireDampingMatrix(structure);
  const { M, D, K, B, C, Cv, Ca } = structure;
  const square = (meaning: Meaning, matrix: AnyMatrix): HandedMatrix => ({
    meaning,
    matrix,
    isSymmetric: hasSymmetry(matrix),
  });
  const sensors = (meaning: Meaning, X: Matrix | undefined): HandedMatrix[] =>
    X && !isZero(X) ? [{ meaning, matrix: transpose(X) }] : [];
  const named = (noun: string, list: ReturnType<typeof labelsFor>): string[] =>
    list.map(({ name }, k) => `${noun} ${k + 1}: ${name}`);
  return {
    matrices: [
      square('stiffness', K),
      square('mass', M),
      ...(largestEntry(D) > 0 ? [square('damping', D)] : []),
      ...sensors('load', transpose(B)),
      ...sensors('displacement', C),
      ...sensors('velocity', Cv),
      ...sensors('acceleration', Ca),
    ],
    dofs: usableDofs(model.attached?.dofs ?? rowsAsNodes(M.rows)),
    mesh: model.attached?.mesh,
    remarks: [
      `Written by Ritz: ${labels.name}`,
      ...named('Input', labelsFor(labels.inputs, B.cols, 'u')),
      ...named('Output', labelsFor(labels.outputs, C.rows, 'y')),
    ].map((text) => oneLine(text).slice(0, LONGEST_REMARK)),
  };
}
