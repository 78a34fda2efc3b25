// The checks of a port-Hamiltonian model's structure that need no factorisation, so that the editor can run them too.
import { InputError } from '../../errors.ts';
import { combineAny, diagonalOf, forEachEntry, largestEntry, transposeAny } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import type { Matrices } from '../model.ts';

/** A change of coordinates in double precision leaves less asymmetry than this, against the largest entry. */
const ASYMMETRY = 1e-10;
/** It takes an eigenvalue that should be zero less far below zero than this. */
const NEGATIVITY = 1e-12;

function entryOf(M: AnyMatrix, row: number, col: number): string {
  let found = 0;
  forEachEntry(M, (i, j, value) => i === row && j === col && (found = value));
  return `(${row + 1}, ${col + 1}) is ${found}`;
}

function checkSymmetry(name: string, M: AnyMatrix, sign: 1 | -1): void {
  const limit = ASYMMETRY * largestEntry(M);
  forEachEntry(combineAny(1, M, -sign, transposeAny(M)), (i, j, gap) => {
    if (Math.abs(gap) <= limit) return;
    const mirrored = i === j ? ', not 0' : ` and ${name}${entryOf(M, i, j)}`;
    const wanted = sign > 0 ? 'symmetric' : 'skew-symmetric';
    throw new InputError(`${name} must be ${wanted}, but ${name}${entryOf(M, j, i)}${mirrored}.`);
  });
}

function checkDiagonal(name: string, M: AnyMatrix, wanted: string, least: number): void {
  const k = diagonalOf(M).findIndex((value) => value < least);
  if (k >= 0) throw new InputError(`${name} must be ${wanted}, but ${name}${entryOf(M, k, k)}.`);
}

/** How far below zero rounding may take an eigenvalue of R. It is often what is left of J − R, so J's size counts. */
export const dissipationSlack = (J: AnyMatrix, R: AnyMatrix): number =>
  NEGATIVITY * Math.max(largestEntry(R), largestEntry(J) / 100) || Number.MIN_VALUE;

/** For matrices whose shapes have been checked. */
export function checkEntries({ J, R, Q }: Matrices): void {
  checkSymmetry('J', J!, -1);
  if (R) {
    checkSymmetry('R', R, 1);
    checkDiagonal('R', R, 'positive semidefinite', -dissipationSlack(J!, R));
  }
  if (Q) {
    checkSymmetry('Q', Q, 1);
    checkDiagonal('Q', Q, 'positive definite', Number.MIN_VALUE);
  }
}
