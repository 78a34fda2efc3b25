import { z } from 'zod';
import { project } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { GUGERCIN_ANTOULAS_BEATTIE_2008 } from '../shared/citations.ts';
import { tangentialBases } from '../shared/krylov-bases.ts';
import { iterateShifts, shiftIterationOptions } from '../shared/shift-iteration.ts';

/** Tangential IRKA: Gugercin, Antoulas and Beattie (2008), Algorithm 4.1 with Remarks 4.1 and 4.2. */
export const irka = defineMethod({
  id: 'irka',
  title: 'IRKA',
  goal: 'h2-optimal',
  summary:
    'A locally H2-optimal model by iterated interpolation: the usual choice for the smallest average error.',
  citations: [GUGERCIN_ANTOULAS_BEATTIE_2008],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object(shiftIterationOptions),
  run(model, options, context) {
    const system = firstOrder(model);
    return iterateShifts(
      system,
      options,
      context,
      (tangents) => project(system, tangentialBases(system, tangents)),
      { hermite: true },
    );
  },
});
