import * as z from 'zod';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { WOLF_PANZER_LOHMANN_2013 } from '../common/options/citations.ts';
import { approximateTruncation } from './approximate/approximate.ts';
import { adiOptions } from './approximate/options.ts';
import { ADI } from './approximate/stages.ts';

/** Wolf, Panzer and Lohmann (2013), Algorithm 2 with the factors of (26). */
export const btAdi = defineMethod({
  id: 'bt-adi',
  title: 'Balanced truncation by ADI',
  goal: 'balancing',
  summary:
    'Low-rank Gramians by ADI, with shifts and a stopping rule of your choice: it always yields a model.',
  citations: [WOLF_PANZER_LOHMANN_2013],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object(adiOptions),
  run: (model, options, context) => approximateTruncation(model, ADI, options, context),
});
