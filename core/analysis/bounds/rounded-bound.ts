// A theorem bounds the error of the exact result. The one that was computed, and stored in doubles, is another.
import { soundForm } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { denseBalancing } from '../gramians/balancing.ts';
import { EXACT_WITHIN, roundingNoise } from '../norms/h2.ts';
import { hinfError, LEVEL_SET_SLACK } from '../norms/hinf.ts';
import type { Figure } from '../results.ts';
import { stability } from '../stability/stability.ts';

/** Forming the result rounds about as much again as finding its poles does, and a bound must not fall short. */
const MARGIN = 10;

/** A bound on the H∞ error between a small stable model and a result, from the one that exact arithmetic would give. */
export function withRounding(bound: number, full: System, reduced: System): Figure {
  if (!stability(reduced).stable) {
    return {
      value: Infinity,
      quality: 'bound',
      note: 'The bound is for a stable result, and this one is not.',
    };
  }
  const noise = roundingNoise(full) + roundingNoise(reduced);
  const allowance = MARGIN * noise * 2 * denseBalancing(full).values[0];
  // A result whose poles had to be refined is so sensitive that only measuring tells what rounding did to it.
  const isFragile = soundForm(reduced) !== reduced;
  const value =
    Math.max(bound, isFragile ? (1 + LEVEL_SET_SLACK) * hinfError(full, reduced).value : 0) + allowance;
  if (noise > EXACT_WITHIN)
    return { value, quality: 'estimate', note: 'The model is too ill conditioned for a proof.' };
  const note = `The Hankel values give ${bound.toPrecision(2)}, and the rest allows for rounding.`;
  return { value, quality: 'bound', ...(value - bound > EXACT_WITHIN * bound && { note }) };
}
