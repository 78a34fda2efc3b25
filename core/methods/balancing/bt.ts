import { z } from 'zod';
import { balancingFor } from '../../analysis/balancing.ts';
import { USUAL_RESIDUAL } from '../../analysis/gramians.ts';
import { firstOrder } from '../../models/kinds.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { WOLF_PANZER_LOHMANN_2013 } from '../shared/citations.ts';
import { requiredOrder } from '../shared/common-options.ts';
import { exactIfSmaller } from '../shared/start.ts';

/** Square-root balanced truncation: Wolf, Panzer and Lohmann (2013), Algorithms 1 and 2. */
export const bt = defineMethod({
  id: 'bt',
  title: 'Balanced truncation',
  goal: 'balancing',
  summary:
    'Keeps the states with the largest Hankel values: dependable, stable, and with a bound on the H∞ error.',
  citations: [
    'B. C. Moore, “Principal component analysis in linear systems: controllability, observability, and model reduction”, IEEE Trans. Automat. Control 26(1), 17–32, 1981.',
    WOLF_PANZER_LOHMANN_2013,
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({ order: requiredOrder }),
  run(model, { order }) {
    const balancing = balancingFor(firstOrder(model), order);
    const exact = exactIfSmaller(balancing, order);
    if (exact) return exact;
    const { residual, rank } = balancing;
    const kept = Math.min(order, rank);
    const [reduced, value] = [balancing.truncate(kept), balancing.tail(kept)];
    if (residual === 0)
      return { model: reduced, preserved: ['stability'], bounds: { hinf: { value, quality: 'bound' } } };
    const accuracy = `Low-rank Gramians by ADI, with a relative residual of ${(residual ** 2).toPrecision(2)}.`;
    return {
      model: reduced,
      bounds: { hinf: { value, quality: 'estimate', note: 'From the Hankel values of low-rank Gramians.' } },
      ...(residual <= USUAL_RESIDUAL
        ? { notes: [accuracy] }
        : { status: 'max-iterations', warnings: [accuracy] }),
    };
  },
});
