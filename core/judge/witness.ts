// The last word: the original and the result as exported, each solved with its own matrices and nothing derived.
import type { ErrorFigure } from '../analysis/results.ts';
import { complexNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import type { ProperPart } from '../models/descriptor/polynomial.ts';
import type { Model } from '../models/model.ts';
import type { Solved } from '../stand-in/types.ts';
import type { Sample, Sampling } from './comparable.ts';
import type { Norm } from './norm-errors.ts';
import type { Parts } from './parts.ts';
import { type Reference, refinedSolverOf, solverOf } from './reference.ts';
import { roundingAt } from './rounding.ts';

/** Where a large model's rounding is not measured, it is taken as this share of a solve: that of a finely meshed beam. */
const UNMEASURED = 1e-6;

export interface Witness {
  /** As `Reference.solve`: the most important first, and not all may come back. */
  solve(wanted: readonly number[]): Sample[];
  /** The same by refined solves, which leave only the rounding of the gain itself. Absent for a large model. */
  readonly refined?: Sampling;
  /** How far rounding may have moved the error there. It takes a factorisation, so it is asked only in doubt. */
  rounding(omega: number): number;
}

function beside(solved: readonly Solved[], solveReduced: Reference['solve']): Sample[] {
  const own = new Map(solveReduced(solved.map(({ omega }) => omega)).map((at) => [at.omega, at.G]));
  return solved.flatMap(({ omega, G }) =>
    own.has(omega) ? [{ omega, G, error: complexSubtract(G, own.get(omega)!) }] : [],
  );
}

export function witnessFor(reference: Reference, reduced: Model): Witness {
  const known = new Map<number, number>();
  const { refined } = reference;
  const gains = new Map<number, number>();
  const assumed = (omega: number): number =>
    roundingAt(reference.model, omega) +
    (reference.distance.hinf > 0 ? UNMEASURED * (gains.get(omega) ?? 0) : 0);
  return {
    solve(wanted) {
      const solved = reference.solve(wanted);
      for (const { omega, G } of solved) gains.set(omega, complexNorm(G));
      return beside(solved, solverOf(reduced));
    },
    refined: refined && ((wanted) => beside(refined(wanted), refinedSolverOf(reduced))),
    rounding(omega) {
      if (!known.has(omega)) {
        const original = assumed(omega);
        known.set(omega, original + roundingAt(reduced, omega));
      }
      return known.get(omega)!;
    },
  };
}

export type Figures = Readonly<Partial<Record<Norm, ErrorFigure>>>;

/** All that a check looks at. */
export interface Case {
  readonly reference: Reference;
  readonly witness: Witness;
  readonly full: ProperPart;
  readonly parts: Parts;
  /** The error on the reference model's grid, ascending. */
  readonly samples: readonly Sample[];
}
