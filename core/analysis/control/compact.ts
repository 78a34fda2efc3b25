// A small model without the states that add nothing, which is what the methods for control compute with.
import { denseModel, joined, type ReducedModel } from '../../models/algebra.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import { rescaled, type Scales, soundModel, staticGain } from '../../models/interconnect.ts';
import type { System } from '../../models/model.ts';
import { separate } from '../../models/separate.ts';
import { denseBalancing, minimalForm } from '../gramians/balancing.ts';
import { continuousPole } from '../stability/spectrum.ts';
import { stability } from '../stability/stability.ts';
import { stableSplit } from '../stability/unstable-part.ts';

const splitOf = (system: System): { stable: System; unstable?: System } =>
  stability(system).stable === false ? stableSplit(system) : { stable: system };

function rejoined(stable: System, unstable: System | undefined, { D, sampleTime }: System): ReducedModel {
  const whole = unstable?.A.rows ? denseForm(joined(stable, unstable)) : (stable as ReducedModel);
  return denseModel({ ...whole, D, sampleTime });
}

/** Modes whose rates of decay lie this far apart, with none between, are on different time scales. */
const APART = 1e5;

/**
 * A stable system without the states that add nothing. A leaking integrator has a Hankel value beside which all others
 * would be nothing, although a loop or a window hardly sees it. So each time scale is balanced by itself.
 */
function leanForm(system: System): System {
  if (system.A.rows === 0) return staticGain(system.D);
  const rates = allPoles(system).map((pole) => -continuousPole(pole, system.sampleTime).re);
  const ascending = rates.toSorted((a, b) => a - b);
  const slow = ascending.find((rate, k) => ascending[k + 1] > APART * rate);
  if (slow !== undefined) {
    const { chosen, rest } = separate(
      system,
      rates.map((rate) => rate <= slow),
    );
    return joined(leanForm(chosen), leanForm(rest));
  }
  if (denseBalancing(system).rank === 0) return staticGain(system.D);
  return minimalForm(system).truncation?.system ?? soundModel(system);
}

/** Balanced, and followed by the modes that do not decay. Scales come first, so that they decide what is negligible. */
export function compactForm(system: System, scales?: Scales): ReducedModel {
  const scaled = (part: System): System =>
    scales && part.A.rows > 0 ? rescaled(soundModel(part), scales) : part;
  const { stable, unstable } = splitOf(system);
  return rejoined(
    leanForm(scaled(stable)),
    unstable && scaled(unstable),
    scales ? rescaled(system, scales) : system,
  );
}

/** Up to this order, work on all of a model's states takes less than finding those that matter. */
const HANDY_ORDER = 200;

/** A model's own states if they are few, and otherwise its `compactForm`. */
export function handyForm(system: System, scales?: Scales): ReducedModel {
  if (system.A.rows > HANDY_ORDER) return compactForm(system, scales);
  return scales ? rescaled(soundModel(system), scales) : soundModel(system);
}

/** Plain balanced truncation, which keeps the modes that do not decay. Nothing if the order has no room for those. */
export function plainTruncation(system: System, order: number): ReducedModel | undefined {
  const { stable, unstable } = splitOf(system);
  const room = order - (unstable?.A.rows ?? 0);
  if (room < 0) return undefined;
  const kept = stable.A.rows > 0 ? Math.min(room, denseBalancing(stable).rank) : 0;
  const result = rejoined(
    kept > 0 ? denseBalancing(stable).realize(kept) : staticGain(system.D),
    unstable,
    system,
  );
  return result.A.rows > 0 ? result : undefined;
}
