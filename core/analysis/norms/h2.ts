import { modulus } from '../../linalg/complex.ts';
import { isZero, norm, subtract } from '../../linalg/matrix.ts';
import { memoize } from '../../memo.ts';
import type { System } from '../../models/model.ts';
import { schurOf } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { expansion } from './expansion.ts';
import type { ErrorFigure, Figure } from '../results.ts';
import { gramianIteration, stability } from '../stability/stability.ts';

/** A figure is called exact if what it leaves out, and what rounding adds, are below this share of it. */
export const EXACT_WITHIN = 1e-2;
/** What rounding leaves of a norm even in a model that is not stiff. */
const LEAST_NOISE = 1e-14;

export const infinite = (note: string): Figure => ({ value: Infinity, quality: 'exact', note });

export const infiniteError = (note: string): ErrorFigure => ({ ...infinite(note), relative: Infinity });

/** The norm of a model with a mode that does not decay. Undefined for any other. */
export function withoutDecay(system: System): Figure | undefined {
  const { stable, verdict } = stability(system);
  if (stable !== false) return undefined;
  return infinite(
    verdict === 'unstable' ? 'The model is unstable.' : 'The model has a mode that does not decay.',
  );
}

/** The errors that were met at a few points may be exceeded by this factor between them. */
const BETWEEN_PROBES = 3;

/**
 * The share of a norm that rounding blurs. For a small model it is measured. In a large one, rounding the fastest pole
 * moves the slowest decay by about this much.
 */
export const roundingNoise = memoize((system: System): number => {
  const errors = schurOf(system)?.doubts.flatMap(({ rate, gain }) => [rate, gain]);
  if (errors) return Math.max(LEAST_NOISE, BETWEEN_PROBES * Math.max(...errors));
  const rates = gramianIteration(system).shifts;
  const stiffness = Math.max(...rates.map(modulus)) / Math.min(...rates.map(({ re }) => Math.abs(re)));
  return Math.max(LEAST_NOISE, 0.1 * Number.EPSILON * stiffness);
});

/** Exact, unless rounding may have moved a figure of this value by a share that shows. */
export const markFor = (value: number, doubt: number): Pick<Figure, 'quality' | 'note'> =>
  doubt <= EXACT_WITHIN * value
    ? { quality: 'exact' }
    : {
        quality: 'estimate',
        note: `Near the limit of the arithmetic: uncertain by about ${doubt.toPrecision(1)}.`,
      };

function trust(system: System, value: number, otherDoubt: number = 0): Pick<Figure, 'quality' | 'note'> {
  const { norm: size, remainder } = expansion(system);
  if (!Number.isFinite(remainder)) {
    return { quality: 'estimate', note: 'The Gramian iteration did not converge, so this may be far off.' };
  }
  return markFor(value, size === 0 ? 0 : remainder + roundingNoise(system) * size + otherDoubt);
}

/** The H2 norm of a stable system, leaving out the D of a continuous one: what relative errors refer to. */
export const h2Scale = (system: System): number =>
  Math.hypot(expansion(system).norm, isDiscrete(system) ? norm(system.D) : 0);

export function h2Norm(system: System): Figure {
  const unbounded = withoutDecay(system);
  if (unbounded) return unbounded;
  const value = h2Scale(system);
  if (!isDiscrete(system) && !isZero(system.D)) {
    return infinite(`D is not zero. Without D the norm is ${value.toPrecision(7)}.`);
  }
  return { value, ...trust(system, value) };
}

/** A ratio in which no error at all counts as zero, even against a model that is zero. */
export const relativeTo = (value: number, scale: number): number => (value === 0 ? 0 : value / scale);

/** ‖full − reduced‖ in H2, for a full model that is not unstable and a small reduced one. */
export function h2Error(full: System, reduced: System): ErrorFigure {
  if (!stability(reduced).stable) return infiniteError('The reduced model is unstable.');
  const direct = norm(subtract(full.D, reduced.D));
  if (!isDiscrete(full) && direct > LEAST_NOISE * norm(full.D))
    return infiniteError('The two models differ in D.');
  const value = Math.hypot(expansion(full).distance(reduced), isDiscrete(full) ? direct : 0);
  const figure = {
    value,
    relative: relativeTo(value, h2Scale(full)),
    ...trust(full, value, roundingNoise(reduced) * expansion(full).norm),
  };
  if (isDiscrete(full) || isZero(full.D) || figure.note) return figure;
  return { ...figure, note: 'Relative to the norm without D, since the norm with D is infinite.' };
}
