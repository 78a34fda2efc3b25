import * as z from 'zod';
import { firstOrder } from '../../models/kinds.ts';
import { isrkStep } from '../h2-optimal/isrk/isrk.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { GUGERCIN_2008 } from '../common/options/citations.ts';
import { atFixedShifts, fixedShiftOptions } from '../h2-optimal/isrk/fixed-shifts.ts';

/** The rational q-cover projection: Gugercin (2008), Remark 3.1. It is one step of ISRK. */
export const qCover = defineMethod({
  id: 'q-cover',
  title: 'Rational q-cover',
  goal: 'interpolation',
  summary:
    'Interpolates at the shifts of your choice, and uses the Gramian to keep poles out of the unstable region.',
  citations: [GUGERCIN_2008],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object(fixedShiftOptions),
  run(model, options) {
    const system = firstOrder(model);
    return atFixedShifts(system, options, (L, tangents) => isrkStep(system, L, tangents).model);
  },
});
