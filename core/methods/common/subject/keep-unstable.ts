import * as z from 'zod';
import { exactBalancing } from '../../../analysis/gramians/balancing.ts';
import { requireStable, stability } from '../../../analysis/stability/stability.ts';
import { freeSplit } from '../../../analysis/stability/structure.ts';
import { stableSplit } from '../../../analysis/stability/unstable-part.ts';
import { InputError } from '../../../errors.ts';
import { listComplex } from '../../../linalg/complex.ts';
import { denseModel, joined } from '../../../models/algebra.ts';
import { allPoles, denseForm } from '../../../models/dense-form.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { everyPole } from '../../../models/size.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';
import { NOTHING_TO_REDUCE } from '../shifts/start.ts';

export const unstableOption = field(z.enum(['keep', 'refuse']).default('keep'), {
  title: 'Unstable poles',
  description:
    'For an unstable or marginal model: keep the poles that do not decay and reduce the rest, or refuse it.',
  advanced: true,
});

const POLES_NAMED = 8;

const hiddenNotes = (count: number): string[] =>
  count > 0
    ? [
        `Left out: ${count === 1 ? 'one state that does' : `${count} states that do`} not decay, but that no input reaches or no output sees. The original can still drift or grow inside.`,
      ]
    : [];

const addsNothing = (stable: System): boolean => stable.A.rows === 0 || exactBalancing(stable)?.rank === 0;

/** Lets a method for stable models take any: the part that does not decay is kept whole, within the order. */
export function keepingUnstablePart(
  system: System,
  { order, unstable: choice }: { readonly order: number; readonly unstable: z.output<typeof unstableOption> },
  reduceStable: (stable: System, order: number) => Outcome,
): Outcome {
  if (choice === 'refuse') requireStable(system, 'With these options the method');
  if (stability(system).stable !== false) return reduceStable(system, order);
  const { stable, unstable } = stableSplit(system);
  const poles = allPoles(unstable);
  const hidden = hiddenNotes(
    everyPole(system) && !freeSplit(system) ? system.A.rows - stable.A.rows - poles.length : 0,
  );
  if (poles.length === 0) {
    if (stable.A.rows === 0) throw new InputError(NOTHING_TO_REDUCE);
    const outcome = reduceStable(stable, order);
    return { ...outcome, notes: [...hidden, ...(outcome.notes ?? [])] };
  }
  const kept = `${poles.length === 1 ? 'pole' : `${poles.length} poles`} at ${listComplex(poles, POLES_NAMED, 5)}`;
  const why =
    stability(system).verdict === 'free' ? 'As the rigid-body motion' : 'Being unstable or marginal';
  if (order < poles.length) {
    throw new InputError(`${why}, the ${kept} must be kept, so the order must be at least ${poles.length}.`);
  }
  const note = `${why}, the ${kept} ${poles.length === 1 ? 'is' : 'are'} kept whole.`;
  const preserved = ['unstable poles'];
  if (order === poles.length || addsNothing(stable))
    return { model: denseModel({ ...unstable, D: system.D }), preserved, notes: [note, ...hidden] };
  const outcome = reduceStable(stable, order - poles.length);
  return {
    ...outcome,
    model: denseModel(denseForm(joined(firstOrder(outcome.model), unstable))),
    preserved,
    notes: [`${note} Errors and bounds are those of the stable part.`, ...hidden, ...(outcome.notes ?? [])],
  };
}
