import * as z from 'zod';
import type { ReducedModel } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import { properPart } from '../../../models/proper-part.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { NECOARA_IONESCU_2022 } from '../../common/options/citations.ts';
import { seed } from '../../common/options/options.ts';
import { continuousOnly } from '../../common/options/refusals.ts';
import {
  evidenceOptions,
  interpolating,
  withEvidence,
} from '../../interpolation/moment-matching/evidence.ts';
import { interpolationFamily, memberWith } from '../../interpolation/moment-matching/family.ts';
import { descend } from './descent.ts';
import {
  inputDirections,
  pointOptions,
  searchFamily,
  startOptions,
} from '../../interpolation/moment-matching/points.ts';
import { descentOptions, stepRule } from './steps.ts';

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
      const outcome = descend(system, stepRule(options), options, context, start, (member) => ({
        model: member.model,
        ...interpolating(system, tangents, 'stability'),
      }));
      if (!context.original || !options.points || outcome.status === 'cancelled')
        return withEvidence(system, tangents, options, outcome);
      // A stand-in decides the poles, but at the user's own points the values are the original's.
      const original = properPart(context.original).system;
      const exact = memberWith(
        interpolationFamily(original, tangents),
        outcome.model as ReducedModel,
        system.D,
      );
      return withEvidence(original, tangents, options, { ...outcome, model: exact.model });
    });
  },
});
