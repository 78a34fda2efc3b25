// An unstable or marginal model as its stable part plus the few modes that do not decay.
import { explainBreakdown, InputError } from '../../errors.ts';
import { memoize } from '../../memo.ts';
import { joined, type ReducedModel } from '../../models/algebra.ts';
import type { System } from '../../models/model.ts';
import { separate } from '../../models/separate.ts';
import { schurOf } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { deflateAll, INSEPARABLE, type StableSplit } from './deflation.ts';
import { minimalPart } from './minimal-part.ts';
import { decayingPoles, offendingPole, stability } from './stability.ts';
import { freeSplit } from './structure.ts';

function splitBy(system: System, decays: readonly boolean[]): StableSplit {
  const { chosen, rest } = explainBreakdown(() => separate(system, decays), INSEPARABLE);
  return { stable: chosen, unstable: rest };
}

function splitSmall(system: System): StableSplit {
  const free = freeSplit(system);
  if (free) return { stable: free.elastic, unstable: free.rigid };
  const { stable, unstable } = splitBy(system, decayingPoles(system));
  return { stable, unstable: minimalPart(unstable, system) };
}

function splitLarge(system: System): StableSplit {
  if (isDiscrete(system)) {
    throw new InputError(
      'The unstable part of a large discrete model cannot be split off. Reduce it in continuous time.',
    );
  }
  const { stable, found } = deflateAll(system, offendingPole);
  return { stable, unstable: (found as System[]).reduce(joined) as ReducedModel };
}

/** For a model that `stability` finds unstable. */
export const stableSplit = memoize((system: System): StableSplit =>
  schurOf(system) ? splitSmall(system) : splitLarge(system),
);

/** The part that decays, which errors are relative to. */
export const decayingPart = (system: System): System =>
  stability(system).stable === false ? stableSplit(system).stable : system;
