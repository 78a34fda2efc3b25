import * as z from 'zod';
import { field } from '../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { SALIMBAHRAMI_2010, WOLF_PANZER_LOHMANN_2013 } from '../common/options/citations.ts';
import { approximateTruncation } from './approximate/approximate.ts';
import { boundOption, krylovOptions } from './approximate/options.ts';
import { TWO_STEP } from './approximate/stages.ts';

/** Salimbahrami (2010), Section 5.1, at any shifts as in Wolf, Panzer and Lohmann (2013). */
export const btTwoStep = defineMethod({
  id: 'bt-two-step',
  title: 'Two-step balanced truncation',
  goal: 'balancing',
  summary:
    'Moment matching to a middling order, then dense truncation: near to balanced truncation from few shifts.',
  citations: [SALIMBAHRAMI_2010, WOLF_PANZER_LOHMANN_2013],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({
    ...krylovOptions,
    sides: field(z.enum(['two', 'one']).default('two'), {
      title: 'Sides',
      description: 'One-sided projection matches half as many moments, but keeps a dissipative model stable.',
      advanced: true,
    }),
    bound: boundOption,
  }),
  run(model, options, context) {
    const bases = options.sides === 'one' ? 'input' : 'paired';
    return approximateTruncation(model, { ...TWO_STEP, bases }, options, context);
  },
});
