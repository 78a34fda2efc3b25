import * as z from 'zod';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { WOLF_PANZER_LOHMANN_2013 } from '../common/options/citations.ts';
import { approximateTruncation } from './approximate/approximate.ts';
import { krylovOptions } from './approximate/options.ts';
import { RKSM } from './approximate/stages.ts';

/** Wolf, Panzer and Lohmann (2013), Algorithm 2 with Galerkin-projected Lyapunov equations. */
export const btRksm = defineMethod({
  id: 'bt-rksm',
  title: 'Balanced truncation by RKSM',
  goal: 'balancing',
  summary:
    'Low-rank Gramians by Galerkin projection onto rational Krylov spaces: for dissipative models such as diffusion.',
  citations: [WOLF_PANZER_LOHMANN_2013],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object(krylovOptions),
  run: (model, options, context) => approximateTruncation(model, RKSM, options, context),
});
