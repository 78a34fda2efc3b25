import * as z from 'zod';
import { InputError, NumericalError } from '../../errors.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { isSmall } from '../../models/pencil.ts';
import { checkCancelled } from '../../progress.ts';
import { rehearsalNote } from '../h2/rehearsal.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { NECOARA_IONESCU_2022 } from '../shared/citations.ts';
import { seed } from '../shared/common-options.ts';
import { QUIET } from '../shared/iterate.ts';
import { continuousOnly } from '../shared/refusals.ts';
import { standInFor } from '../shared/start.ts';
import type { Tangent } from '../shared/tangents.ts';
import { evidenceOptions, interpolating, withEvidence } from './evidence.ts';
import { interpolationFamily, type Member, memberWith, type Pair } from './family.ts';
import { descend, descentOptions, stepRule } from './h2-descent.ts';
import { inputDirections, pointOptions, searchFamily, startOptions } from './points.ts';

/** The stand-in's descent goes this much further, so that the full model's first step can confirm it. */
const MARGIN = 0.1;

/** The same descent on a large model's stand-in, whose steps take no factorisation. Undefined if it cannot be made. */
function rehearse(
  system: System,
  tangents: readonly Tangent[],
  { tol, maxIter }: { readonly tol: number; readonly maxIter: number },
  from: Pair,
): { pair: Pair; note: string } | undefined {
  const standIn = standInFor(system, from.A.rows);
  if (!standIn || standIn.A.rows <= from.A.rows) return undefined;
  const start = (): Member => memberWith(interpolationFamily(standIn, tangents), from, standIn.D);
  const limits = { tol: MARGIN * tol, maxIter };
  try {
    const found = descend(
      standIn,
      stepRule({ steps: 'quasi-newton' }),
      limits,
      QUIET,
      start,
      ({ model }) => ({ model }),
    );
    checkCancelled();
    return { pair: found.model as ReducedModel, note: rehearsalNote(standIn, found) };
  } catch (error) {
    if (error instanceof NumericalError || error instanceof InputError) return undefined;
    throw error;
  }
}

/** H2-optimal moment matching by gradient descent: Necoara and Ionescu (2022), (31). */
export const mmH2Gradient = defineMethod({
  id: 'mm-h2-gradient',
  title: 'H2-gradient moment matching',
  goal: 'h2-optimal',
  summary:
    'Matches the response exactly at points of your choice, such as DC, and minimises the H2 error otherwise.',
  citations: [NECOARA_IONESCU_2022],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: continuousOnly,
  options: z.object({
    ...pointOptions,
    directions: inputDirections,
    ...startOptions,
    ...descentOptions,
    ...evidenceOptions,
    seed,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    return searchFamily(model, options, (tangents, start) => {
      const rehearses =
        !isSmall(system) &&
        options.start === 'auto' &&
        !options.poles &&
        options.steps === 'quasi-newton' &&
        !options.stepSize;
      const notes: string[] = [];
      const improve = (pair: Pair): Pair => {
        const rehearsed = rehearse(system, tangents, options, pair);
        if (rehearsed) notes.push(rehearsed.note);
        return rehearsed?.pair ?? pair;
      };
      const outcome = descend(
        system,
        stepRule(options),
        options,
        context,
        () => start(rehearses ? improve : undefined),
        (member) => ({
          model: member.model,
          notes,
          ...interpolating(system, tangents, 'stability'),
        }),
      );
      return withEvidence(system, tangents, options, outcome);
    });
  },
});
