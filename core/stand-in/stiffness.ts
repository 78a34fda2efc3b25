// The factors of K + σM that a structure's route needs: one near rest, and for a singular M one near infinity.
import { NumericalError } from '../errors.ts';
import { complex } from '../linalg/complex.ts';
import type { Factor } from '../linalg/kernel.ts';
import { column, dot, pickColumns } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { diagonalOf, forEachEntry } from '../linalg/sparse.ts';
import type { Matrix } from '../linalg/types.ts';
import { familyOf } from '../models/companion.ts';
import type { SecondOrder } from '../models/model.ts';
import { entryRounding } from '../models/rigid-modes.ts';
import { progress } from '../progress.ts';
import { CLEARANCES, type NullModes, nullModes, typicalRatio } from './null-modes.ts';

/** Where K·x cancels by more than this, it is summed in twice the precision. A plain solve would be the less accurate. */
export const STIFF = 1e9;

export interface Stiffness {
  readonly shift: number;
  readonly factor: Factor;
  readonly rigid: NullModes;
}

/** K + σM for the least σ that makes it definite. Undefined if K is indefinite by more than rounding. */
export function factorStiffness(model: SecondOrder): Stiffness | undefined {
  for (const clearance of CLEARANCES) {
    const shift = clearance * typicalRatio(model.K, model.M);
    if (!(shift > 0 && Number.isFinite(shift))) break;
    progress('Factoring the stiffness');
    try {
      const factor = familyOf(model).factor([complex(shift), complex(0), complex(1)]);
      const rigid = factor.isDefinite && nullModes(model.K, model.M, shift, (X) => factor.solveReal(X));
      if (rigid && rigid.least > 0) return { shift, factor, rigid };
      factor.release();
      if (rigid) break;
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
  }
  return undefined;
}

/** The highest ω² of any coordinate by itself. */
export function highestRatio({ M, K }: SecondOrder): number {
  const masses = diagonalOf(M);
  return diagonalOf(K).reduce(
    (most, stiffness, i) => Math.max(most, masses[i] > 0 ? stiffness / masses[i] : 0),
    0,
  );
}

export function loadsMasslessCoordinate({ M }: SecondOrder, loads: Matrix): boolean {
  const masses = diagonalOf(M);
  let found = false;
  forEachEntry(loads, (i) => void (found ||= masses[i] === 0));
  return found;
}

/** Inertia is infinite for all purposes at this many times the highest ω², if the digits of M allow so much. */
const INFINITE = { most: 1e9, ofRounding: 1e-2 };

/**
 * What loads of unit energy deflect at once, since it has no mass. Lanczos alone would chase that with a resonance of
 * ever higher frequency.
 */
export function masslessDeflections(model: SecondOrder, loads: Matrix): Matrix {
  progress('Finding what moves without mass');
  const isLumped = diagonalOf(model.M).includes(0);
  const times = Math.min(INFINITE.most, isLumped ? Infinity : INFINITE.ofRounding / entryRounding(model.M));
  const factor = familyOf(model).factor([complex(times * highestRatio(model)), complex(0), complex(1)]);
  try {
    const X = factor.solveReal(loads);
    const isMassless = (j: number): boolean => dot(column(X, j), column(loads, j)) > 10 / times;
    return pickColumns(X, range(X.cols).filter(isMassless));
  } finally {
    factor.release();
  }
}
