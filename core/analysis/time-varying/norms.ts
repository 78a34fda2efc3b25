// Norms of a time-varying model, and of its distance from a reduced one. Each figure says what it refers to.
import { memoize } from '../../memo.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { TimeVarying } from '../../models/model.ts';
import { isPeriodic, spanOf, stepOf } from '../../models/time-varying/sequence.ts';
import { h2Error, h2Norm, infinite } from '../norms/h2.ts';
import { hinfError, hinfNorm } from '../norms/hinf.ts';
import type { Figure } from '../results.ts';
import { largestGain, meanEnergy, type Operands } from './operator.ts';
import { sequenceStability, spectralRadius } from './stability.ts';
import { liftable } from './truncation.ts';

/** Each sample of a lifted system with more inputs or outputs takes too large a singular value decomposition. */
const MOST_LIFTED_CHANNELS = 48;

export function hasShortPeriod(model: TimeVarying): boolean {
  const { rows, cols } = stepOf(model, 0).D;
  return spanOf(model) * Math.max(rows, cols) <= MOST_LIFTED_CHANNELS;
}

const TIME_CONSTANTS = 5;
const LEAST_PERIODS = 3;
const MOST_STEPS = 3000;

/** The horizon, or whole periods in which the slowest mode has settled. */
export function settlingSteps(model: TimeVarying): number {
  const span = spanOf(model);
  if (!isPeriodic(model)) return span;
  const periods = TIME_CONSTANTS / Math.abs(Math.log(spectralRadius(model).value));
  return span * Math.ceil(Math.max(LEAST_PERIODS, Math.min(periods, MOST_STEPS / span)));
}

const referring = ({ value, quality, note }: Figure, subject: string): Figure => ({
  value,
  quality,
  note: note ? `${subject} ${note}` : subject,
});

/** A periodic figure, for which a large model has a stand-in. */
function periodic([full, reduced]: Operands, measure: (models: Operands) => Figure): Figure {
  if (sequenceStability(full).stable === false) return infinite('The model is unstable.');
  if (reduced && !sequenceStability(reduced).stable) return infinite('The reduced model is unstable.');
  const small = liftable(full);
  const figure = measure(reduced ? [small, reduced] : [small]);
  if (small === full) return figure;
  return { ...figure, quality: 'estimate', note: `${figure.note} From low-rank Gramians.` };
}

function liftedH2(models: Operands): Figure {
  const [full, reduced] = models.map(firstOrder);
  const figure = reduced ? h2Error(full, reduced) : h2Norm(full);
  const value = figure.value / Math.sqrt(spanOf(models[0]));
  return referring({ ...figure, value }, 'Of the lifted system, over √period.');
}

/** A window this many times the settling time has all but the gain of an endless one. */
const WINDOW = 3;

function liftedHinf(models: Operands): Figure {
  if (!hasShortPeriod(models[0])) {
    const steps = WINDOW * settlingSteps(models[0]);
    const { value } = largestGain(models, steps);
    return { value, quality: 'estimate', note: `The largest gain in energy within ${steps} steps.` };
  }
  const [full, reduced] = models.map(firstOrder);
  return referring(reduced ? hinfError(full, reduced) : hinfNorm(full), 'Of the lifted system.');
}

export function sequenceH2(models: Operands): Figure {
  if (isPeriodic(models[0])) return periodic(models, liftedH2);
  const note = 'The input–output map’s Frobenius norm over √horizon.';
  return { value: meanEnergy(models, spanOf(models[0])), quality: 'exact', note };
}

export function sequenceHinf(models: Operands): Figure {
  if (isPeriodic(models[0])) return periodic(models, liftedHinf);
  return referring(largestGain(models, spanOf(models[0])), 'The largest gain in energy within the horizon.');
}

export const ownH2 = memoize((model: TimeVarying): Figure => sequenceH2([model]));

export const ownHinf = memoize((model: TimeVarying): Figure => sequenceHinf([model]));
