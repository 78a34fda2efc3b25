import * as z from 'zod';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { WOLF_PANZER_LOHMANN_2013 } from '../common/options/citations.ts';
import { approximateTruncation } from './approximate/approximate.ts';
import { adiOptions, boundOption, intermediateOption } from './approximate/options.ts';
import { TWO_STEP } from './approximate/stages.ts';

/** The hybrid of Wolf, Panzer and Lohmann (2013), Section 5.6. */
export const btAdiTwoStep = defineMethod({
  id: 'bt-adi-two-step',
  title: 'ADI with a final two-step truncation',
  goal: 'balancing',
  summary:
    'Projects onto the span of the ADI factors before truncating, which gets more out of the same solves.',
  citations: [WOLF_PANZER_LOHMANN_2013],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({ ...adiOptions, intermediate: intermediateOption, bound: boundOption }),
  run: (model, options, context) =>
    approximateTruncation(model, { ...TWO_STEP, adi: true }, options, context),
});
