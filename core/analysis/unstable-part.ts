// An unstable or marginal model as its stable part plus the few modes that do not decay.
import { explainBreakdown, InputError, unlessRefused } from '../errors.ts';
import { complex, distance, modulus } from '../linalg/complex.ts';
import { complexNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import type { Complex } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { joined, type ReducedModel } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { isSmall } from '../models/pencil.ts';
import { separate } from '../models/separate.ts';
import { isDiscrete } from '../models/state-space.ts';
import { deflate, INSEPARABLE, type StableSplit } from './deflation.ts';
import { freeResult } from './free-result.ts';
import { MOST_SCATTER, scatteredWith } from './scatter.ts';
import { offendingPole, stability, unstablePoles } from './stability.ts';
import { freeSplit } from './structure-stability.ts';
import { transferAt } from './transfer.ts';

const MOST_DEFLATIONS = 12;

function splitBy(system: System, decays: readonly boolean[]): StableSplit {
  const { chosen, rest } = explainBreakdown(() => separate(system, decays), INSEPARABLE);
  return { stable: chosen, unstable: rest };
}

function splitSmall(system: System): StableSplit {
  const free = freeSplit(system);
  if (free) return { stable: free.elastic, unstable: free.rigid };
  const poles = allPoles(system);
  const offending = unstablePoles(poles, isDiscrete(system));
  const kept = scatteredWith(offending, Math.max(...poles.map(modulus)), isDiscrete(system));
  return splitBy(
    system,
    poles.map((pole) => !kept(pole)),
  );
}

function splitLarge(system: System): StableSplit {
  if (isDiscrete(system)) {
    throw new InputError(
      'The unstable part of a large discrete model cannot be split off. Reduce it in continuous time.',
    );
  }
  const parts: System[] = [];
  let stable = system;
  for (let pole = offendingPole(stable); pole; pole = offendingPole(stable)) {
    if (parts.length === MOST_DEFLATIONS) {
      throw new InputError(
        `The model has more than ${MOST_DEFLATIONS} unstable or undamped modes, too many to keep whole.`,
      );
    }
    const split = explainBreakdown(() => deflate(stable, pole), INSEPARABLE);
    parts.push(split.unstable);
    stable = split.stable;
  }
  return { stable, unstable: parts.reduce(joined) as ReducedModel };
}

/** For a model that `stability` finds unstable. */
export const stableSplit = memoize((system: System): StableSplit =>
  isSmall(system) ? splitSmall(system) : splitLarge(system),
);

/** A reduced model inherits the scatter of the full one, which its own poles do not explain: so split it by those. */
function splitAt(reduced: System, kept: readonly Complex[]): StableSplit {
  const gaps = allPoles(reduced).map((pole) => Math.min(...kept.map((other) => distance(pole, other))));
  const reach = gaps.toSorted((a, b) => a - b)[kept.length - 1];
  return splitBy(
    reduced,
    gaps.map((gap) => gap > reach),
  );
}

/** Two unstable parts are one and the same if their responses agree this well. */
const SAME_PART = 1e-6;

function matchedParts(full: System, reduced: System): [System, System] | undefined {
  const first = stableSplit(full);
  const poles = allPoles(first.unstable);
  if (first.stable.A.rows === 0 || reduced.A.rows <= poles.length) return undefined;
  const second = splitAt(reduced, poles);
  if (second.unstable.A.rows !== poles.length || !stability(second.stable).stable) return undefined;
  const size = Math.max(...[...poles, ...allPoles(second.stable)].map(modulus));
  const radii = [...poles.map((pole) => Math.max(modulus(pole), Math.sqrt(MOST_SCATTER) * size)), size];
  const points = radii.map((radius) => complex(1.7 * radius, 1.3 * radius));
  const [ours, theirs] = [first, second].map(({ unstable }) => transferAt(unstable, points));
  const same = ours.every((G, k) => complexNorm(complexSubtract(G, theirs[k])) <= SAME_PART * complexNorm(G));
  return same ? [first.stable, second.stable] : undefined;
}

/** Where two unstable models have the same unstable part, their stable parts, whose difference is the error. */
export function stableParts(full: System, reduced: System): [System, System] | undefined {
  const free = freeResult(full, reduced);
  if (free) return free.parts;
  if (stability(reduced).stable) return undefined;
  return unlessRefused(
    () => matchedParts(full, reduced),
    () => undefined,
  );
}
