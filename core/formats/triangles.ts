// Many programs store only one triangle of a symmetric matrix, and few file formats can say so.
import { assemble, diagonalOf, forEachEntry } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { Kind, Matrices } from '../models/model.ts';

/** The roles whose matrices are often symmetric. */
const SYMMETRIC_ROLES: Readonly<Record<Kind, readonly string[]>> = {
  'state-space': ['E', 'A'],
  descriptor: ['E', 'A'],
  'second-order': ['M', 'D', 'K'],
  network: ['D', 'K'],
  'port-hamiltonian': ['R', 'Q'],
  'time-varying': [],
  sampled: [],
};

type Shape = 'diagonal' | 'triangle' | 'other';

/** A half of a semidefinite matrix has no entry beside a zero of its diagonal. */
function shapeOf(M: AnyMatrix): Shape {
  if (M.rows !== M.cols) return 'other';
  const diagonal = diagonalOf(M);
  let [above, below, isUnsupported] = [false, false, false];
  forEachEntry(M, (i, j, value) => {
    if (i === j || value === 0) return;
    above ||= i < j;
    below ||= i > j;
    isUnsupported ||= diagonal[i] === 0 && diagonal[j] === 0;
  });
  return (above && below) || isUnsupported ? 'other' : above || below ? 'triangle' : 'diagonal';
}

const mirrored = (M: AnyMatrix): AnyMatrix =>
  assemble(M.rows, M.cols, (put) =>
    forEachEntry(M, (i, j, value) => {
      put(i, j, value);
      if (i !== j) put(j, i, value);
    }),
  );

export interface Mirroring {
  readonly matrices: Matrices;
  readonly notes: readonly string[];
  /** Whether there is any matrix to mirror. */
  readonly mirrorable: boolean;
}

/** Mirrors the matrices that hold a single triangle if the user has chosen so, and otherwise points them out. */
export function withMirroring(kind: Kind, given: Matrices, mirror: boolean = false): Mirroring {
  const roles = SYMMETRIC_ROLES[kind].filter((role) => given[role]);
  const shapes = roles.map((role) => shapeOf(given[role]!));
  const halves = roles.filter((_, k) => shapes[k] === 'triangle');
  if (halves.length === 0) {
    const notes = mirror ? ['No matrix holds a single triangle, so nothing is mirrored.'] : [];
    return { matrices: given, notes, mirrorable: false };
  }
  const names = new Intl.ListFormat('en-GB').format(halves);
  const [holds, is] = halves.length === 1 ? ['holds', 'is'] : ['hold', 'are'];
  if (mirror) {
    const matrices = {
      ...given,
      ...Object.fromEntries(halves.map((role) => [role, mirrored(given[role]!)])),
    };
    return { matrices, notes: [`${names} ${holds} one triangle, and ${is} mirrored.`], mirrorable: true };
  }
  // Without a mass matrix a triangular A is nothing odd: cascades and Schur forms have one.
  const isSuspect = !roles.includes('A') || (roles.includes('E') && !shapes.includes('other'));
  const note = `${names} ${holds} only one triangle, and ${is} taken as given. If that stands for a symmetric matrix, as in many exports, every result will be wrong: choose to mirror it.`;
  return { matrices: given, notes: isSuspect ? [note] : [], mirrorable: true };
}
