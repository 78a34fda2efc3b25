// A matrix with edits laid over it as patches, so that a huge one is neither copied nor made dense while it is edited.
import { InputError } from '../errors.ts';
import { assemble, forEachEntry } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { Kind, Matrices } from './model.ts';

/** 0-based. */
export interface Cell {
  readonly row: number;
  readonly col: number;
}

export interface Size {
  readonly rows: number;
  readonly cols: number;
}

/** A rectangle of cells, by its first cell and its size. */
export interface Region extends Cell, Size {}

/** The region holds the leading entries of the matrix, or zeros if there is none. */
export interface Patch<Content = AnyMatrix> extends Region {
  readonly matrix?: Content;
}

export interface Patchwork<Content = AnyMatrix> extends Size {
  /** Later ones lie on top. */
  readonly patches: readonly Patch<Content>[];
}

/** A stored model as edited. A patch gives the name of one of that model's matrices in place of a copy of it. */
export interface MatrixEdit {
  readonly kind: Kind;
  readonly matrices: Readonly<Record<string, Patchwork<AnyMatrix | string>>>;
  readonly sampleTime?: number;
}

export const contains = (region: Region, { row, col }: Cell): boolean =>
  row >= region.row && row < region.row + region.rows && col >= region.col && col < region.col + region.cols;

export function matrixOf({ rows, cols, patches }: Patchwork): AnyMatrix {
  const last = patches.at(-1);
  const whole = (size?: Size): boolean => size?.rows === rows && size.cols === cols;
  if (last?.matrix && whole(last) && whole(last.matrix)) return last.matrix;
  return assemble(rows, cols, (put) =>
    patches.forEach((patch, layer) => {
      if (!patch.matrix) return;
      const above = patches.slice(layer + 1);
      // Most columns of a large matrix have no patch over them, and need no search.
      const patched = new Uint8Array(above.length > 0 ? patch.cols : 0);
      for (const { col, cols: width } of above) {
        patched.fill(1, Math.max(0, col - patch.col), Math.max(0, col + width - patch.col));
      }
      const isHidden = (cell: Cell): boolean => above.some((other) => contains(other, cell));
      forEachEntry(patch.matrix, (i, j, value) => {
        if (i >= patch.rows || j >= patch.cols) return;
        if (patched[j] && isHidden({ row: patch.row + i, col: patch.col + j })) return;
        put(patch.row + i, patch.col + j, value);
      });
    }),
  );
}

export function editedMatrices(stored: Matrices, { matrices }: MatrixEdit): Matrices {
  function named(name: string): AnyMatrix {
    const matrix = Object.hasOwn(stored, name) && stored[name];
    if (!matrix) throw new InputError(`The model that was edited has no matrix ${name}.`);
    return matrix;
  }
  const filled = ({ matrix, ...region }: Patch<AnyMatrix | string>): Patch => ({
    ...region,
    matrix: typeof matrix === 'string' ? named(matrix) : matrix,
  });
  return Object.fromEntries(
    Object.entries(matrices).map(([role, { patches, ...size }]) => [
      role,
      matrixOf({ ...size, patches: patches.map(filled) }),
    ]),
  );
}
