// How a free structure's damping acts on its rigid-body modes, apart from the rounding of its entries. A rounded βK
// would otherwise push some of them, and be taken for an instability.
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { at, symmetricPart, tabulate } from '../linalg/matrix.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { entryRounding, uncancelledForms } from '../models/rigid-modes.ts';
import { hasSymmetry } from '../models/second-order.ts';
import type { NullModes } from './null-modes.ts';

export interface RigidDamping {
  /** The modes, turned so that those which no damper touches come first. */
  readonly rigid: NullModes;
  /** The projected D, in which those modes have one rate and no coupling. */
  tidy(this: void, projected: Matrix): Matrix;
}

export function rigidDamping(D: AnyMatrix, rigid: NullModes): RigidDamping {
  if (rigid.vectors.cols === 0 || !hasSymmetry(D)) return { rigid, tidy: (projected) => projected };
  const { values, vectors } = kernel().symmetricEigen(
    symmetricPart(inner(rigid.vectors, multiply(D, rigid.vectors))),
  );
  const noise = entryRounding(D) * Math.max(...uncancelledForms(D, rigid.vectors));
  const alike = values.filter((value) => value - values[0] <= noise);
  const mean = alike.reduce((sum, value) => sum + value) / alike.length;
  const rate = mean <= noise ? 0 : mean;
  // Dampers too can slow several modes alike, but they couple them to the elastic modes by more than rounding.
  const isNoise = (projected: Matrix, i: number, j: number): boolean =>
    at(projected, i, j) ** 2 <=
    noise * Math.max(noise, Math.abs(at(projected, Math.max(i, j), Math.max(i, j))));
  return {
    rigid: { ...rigid, vectors: multiply(rigid.vectors, vectors), measure: multiply(rigid.measure, vectors) },
    tidy: (projected) =>
      tabulate(projected.rows, projected.cols, (i, j) => {
        if (Math.min(i, j) >= alike.length) return at(projected, i, j);
        if (i === j) return rate;
        return rate === 0 || isNoise(projected, i, j) ? 0 : at(projected, i, j);
      }),
  };
}
