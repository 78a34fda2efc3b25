// From a model's first Schur form to the one that is computed with.
import { inner, multiply } from '../../linalg/dense.ts';
import type { RealSchur } from '../../linalg/kernel.ts';
import { add, identity, maxAbs, transpose } from '../../linalg/matrix.ts';
import { seededRandom } from '../../linalg/random.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import type { DenseSystem, System } from '../model.ts';
import { isDiscrete } from '../state-space.ts';
import { onBoundary } from './boundary.ts';
import { type Attempt, checked, type Doubt, type Whole } from './check.ts';
import { FARTHEST, growth, isOnBoundary } from './clusters.ts';
import { termSizes } from './entries.ts';
import { refine, sides } from './refine.ts';
import { asScaled, massSolver, type ScaledSystem } from './scaled.ts';

export interface Bases {
  readonly V: Matrix;
  readonly W: Matrix;
}

/** A model's projection between bases with WᵀEV = I. Its A is a Schur form with these values. */
export interface Better {
  readonly form: DenseSystem;
  readonly values: Complex[];
  readonly bases: Bases;
}

const EVERY_POLE: Whole = { peak: 0, reach: 0 };

/** What the rounding of computed entries does, which no refinement mends: a form is checked against moved ones. */
function entryDoubts(system: System, check: (moves: Matrix, whole: Whole) => Attempt): readonly Doubt[] {
  const sizes = termSizes(system);
  if (!sizes) return [];
  const random = seededRandom(0);
  const data = sizes.data.map((size) => Number.EPSILON * size * (random.uniform() - 0.5));
  return check({ ...sizes, data }, EVERY_POLE).doubts;
}

/** The errors that remain beside the poles off the boundary, and a better form unless the first one will do. */
export function settle(
  system: System,
  scaled: ScaledSystem,
  schur: RealSchur,
): { doubts: Doubt[]; better?: Better } {
  const [discrete, reach] = [isDiscrete(system), FARTHEST * maxAbs(scaled.A)];
  const isOff = (pole: Complex): boolean => !isOnBoundary(pole, discrete);
  const offBoundary = (doubts: readonly Doubt[]): Doubt[] => doubts.filter(({ pole }) => isOff(pole));
  const first = checked(system, scaled, schur, { peak: 0, reach });
  const isNear = (pole: Complex): boolean =>
    Math.abs(growth(pole, discrete)) <= reach || first.suspects.includes(pole);
  if (first.excess <= 1 && !schur.values.filter(isOff).some(isNear)) {
    const moved = entryDoubts(system, (moves, whole) =>
      checked({ ...system, A: add(toDense(system.A), moves) }, scaled, schur, whole),
    );
    return { doubts: offBoundary([...first.doubts, ...moved]) };
  }

  // To resolve the scatter of a pole on the boundary would cost the other poles' residues half their digits. So
  // clusters that may be such a pole are left as they are, unless it turns out that they are not.
  let found = onBoundary(first, refine(first));
  if (offBoundary(found.doubts).some(({ rate }) => rate === Infinity))
    found = onBoundary(first, refine(checked(system, scaled, schur, EVERY_POLE)));
  const [[C, V], [inputs, W]] = [found.right, found.left].map((frame) => sides(frame, scaled.A.rows));
  const form = { A: found.T, B: transpose(inputs), C, D: system.D, sampleTime: system.sampleTime };
  const [values, bases] = [[...found.values], { V, W: massSolver(system)(W, true) }];
  const moved = entryDoubts(system, (moves, whole) => {
    const A = add(form.A, inner(bases.W, multiply(moves, V)));
    return checked({ ...form, A }, asScaled(form), { U: identity(A.rows), T: form.A, values }, whole);
  });
  return { doubts: offBoundary([...found.doubts, ...moved]), better: { form, values, bases } };
}
