// Which methods to try first on a model, and which cannot be used. Each method speaks for itself.
import type { ModelSummary } from '../models/model.ts';
import type { KnownOfModel } from './method.ts';
import { findMethod, methodIds, refusal } from './registry.ts';

export interface Advice {
  /** The best first. */
  readonly suggestions: readonly { readonly id: string; readonly reason: string }[];
  /** For each method that does not apply, by id, the reason. */
  readonly refusals: Readonly<Record<string, string>>;
}

/** More would be another list to choose from. */
const MOST_SUGGESTIONS = 5;

const NEEDS_STABILITY = 'It needs an asymptotically stable model, which this one is not.';

export function adviceOn(model: ModelSummary, known: KnownOfModel): Advice {
  const isBarred = known.stability?.stable === false;
  const refusals = Object.fromEntries(
    methodIds().flatMap((id) => {
      const reason = refusal(id, model) ?? (isBarred && findMethod(id).needsStability && NEEDS_STABILITY);
      return reason ? [[id, reason]] : [];
    }),
  );
  const suggestions = methodIds()
    .filter((id) => !refusals[id])
    .flatMap((id) => {
      const found = findMethod(id).suits?.(model, known);
      return found ? [{ id, ...found }] : [];
    })
    .sort(
      (a, b) =>
        Number(b.id === 'circuit') - Number(a.id === 'circuit') || Number(!a.tailored) - Number(!b.tailored),
    )
    .slice(0, MOST_SUGGESTIONS)
    .map(({ id, reason }) => ({ id, reason }));
  return { suggestions, refusals };
}
