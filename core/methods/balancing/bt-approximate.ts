// Balanced truncation with approximate Gramians, in the four combinations that the papers compare.
import * as z from 'zod';
import { field } from '../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { SALIMBAHRAMI_2010, WOLF_PANZER_LOHMANN_2013 } from '../common/options/citations.ts';
import { approximateTruncation } from './approximate/approximate.ts';
import { adiOptions, boundOption, intermediateOption, krylovOptions } from './approximate/options.ts';
import { ADI, RKSM, TWO_STEP } from './approximate/stages.ts';

const FAMILY = {
  goal: 'balancing',
  citations: [WOLF_PANZER_LOHMANN_2013],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
} as const;

/** Salimbahrami (2010), Section 5.1, at any shifts as in Wolf, Panzer and Lohmann (2013). */
export const btTwoStep = defineMethod({
  id: 'bt-two-step',
  title: 'Two-step balanced truncation',
  ...FAMILY,
  summary:
    'Moment matching to a middling order, then dense truncation: near to balanced truncation from few shifts.',
  citations: [SALIMBAHRAMI_2010, WOLF_PANZER_LOHMANN_2013],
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

/** Wolf, Panzer and Lohmann (2013), Algorithm 2 with the factors of (26). */
export const btAdi = defineMethod({
  id: 'bt-adi',
  title: 'Balanced truncation by ADI',
  ...FAMILY,
  summary:
    'Low-rank Gramians by ADI, with shifts and a stopping rule of your choice: it always yields a model.',
  options: z.object(adiOptions),
  run: (model, options, context) => approximateTruncation(model, ADI, options, context),
});

/** The hybrid of Wolf, Panzer and Lohmann (2013), Section 5.6. */
export const btAdiTwoStep = defineMethod({
  id: 'bt-adi-two-step',
  title: 'ADI with a final two-step truncation',
  ...FAMILY,
  summary:
    'Projects onto the span of the ADI factors before truncating, which gets more out of the same solves.',
  options: z.object({ ...adiOptions, intermediate: intermediateOption, bound: boundOption }),
  run: (model, options, context) =>
    approximateTruncation(model, { ...TWO_STEP, adi: true }, options, context),
});

/** Wolf, Panzer and Lohmann (2013), Algorithm 2 with Galerkin-projected Lyapunov equations. */
export const btRksm = defineMethod({
  id: 'bt-rksm',
  title: 'Balanced truncation by RKSM',
  ...FAMILY,
  summary:
    'Low-rank Gramians by Galerkin projection onto rational Krylov spaces: for dissipative models such as diffusion.',
  options: z.object(krylovOptions),
  run: (model, options, context) => approximateTruncation(model, RKSM, options, context),
});
