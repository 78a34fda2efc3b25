import { InputError } from '../../errors.ts';
import { Basis } from '../../linalg/basis.ts';
import { modulus } from '../../linalg/complex.ts';
import { complexColumn, complexMultiply, complexNorm } from '../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { beside, maxAbs, subtract } from '../../linalg/matrix.ts';
import { seededRandom } from '../../linalg/random.ts';
import { range } from '../../linalg/spacing.ts';
import { memoize } from '../../memo.ts';
import type { TimeVarying } from '../../models/model.ts';
import { isPeriodic, orderOf, spanOf, transition } from '../../models/time-varying/sequence.ts';
import { progress } from '../../progress.ts';
import { significant } from '../../significant.ts';
import type { Stability } from '../results.ts';
import { exactMeans } from './gramians.ts';

export const FINITE_HORIZON = 'Over a finite horizon every response is bounded, so stability does not arise.';

interface Radius {
  readonly value: number;
  /** About how far off it may be. */
  readonly doubt: number;
}

const OVERFLOW: Radius = { value: Infinity, doubt: 0 };
const ROUNDING = 8 * Number.EPSILON;
const ARNOLDI_STEPS = 60;

/** The outermost Ritz value of the transition over a period, with its residual. */
function arnoldiRadius(model: TimeVarying): Radius {
  const basis = new Basis(orderOf(model), ARNOLDI_STEPS);
  let next = seededRandom(0).matrix(orderOf(model), 1);
  const images = range(ARNOLDI_STEPS).map((k) => {
    progress('Checking stability', k / ARNOLDI_STEPS);
    basis.extend(next);
    return (next = transition(model, 0, spanOf(model), basis.last));
  });
  const [V, image] = [basis.matrix, beside(images)];
  if (!Number.isFinite(maxAbs(image))) return OVERFLOW;
  const H = inner(V, image);
  const { values, vectors } = kernel().eigen(H);
  const sizes = values.map(modulus);
  const value = Math.max(...sizes);
  const residual = complexMultiply(
    subtract(image, multiply(V, H)),
    complexColumn(vectors, sizes.indexOf(value)),
  );
  return { value, doubt: complexNorm(residual) + ROUNDING };
}

/** Of the transition over one period. A single step's eigenvalues say nothing about stability. */
export const spectralRadius = memoize((model: TimeVarying): Radius => {
  const monodromy = exactMeans(model)?.monodromy();
  if (!monodromy) return arnoldiRadius(model);
  if (!Number.isFinite(maxAbs(monodromy))) return OVERFLOW;
  return { value: Math.max(...kernel().eigenvalues(monodromy).map(modulus)), doubt: ROUNDING };
});

export function sequenceStability(model: TimeVarying): Stability {
  if (!isPeriodic(model)) return { stable: true, note: FINITE_HORIZON };
  const { value, doubt } = spectralRadius(model);
  const exact = exactMeans(model);
  const radius = exact ? significant(value, 7) : `about ${value.toPrecision(3)}, by Arnoldi iteration`;
  return {
    stable: value + doubt < 1 ? true : exact || value - doubt >= 1 ? false : null,
    note: `The transition over one period has the spectral radius ${radius}.`,
  };
}

export function requireStableSequence(model: TimeVarying, user: string): void {
  const { stable, note } = sequenceStability(model);
  if (stable === false) throw new InputError(`${user} needs a stable model. ${note}`);
}
