import * as z from 'zod';
import {
  type Balancing,
  balancingFor,
  NEGLIGIBLE_HANKEL,
  truncateBelow,
} from '../../analysis/gramians/balancing.ts';
import { withRounding } from '../../analysis/bounds/rounded-bound.ts';
import { bandFrom } from '../../analysis/norms/band.ts';
import { USUAL_RESIDUAL } from '../../analysis/gramians/gramians.ts';
import type { Band } from '../../analysis/stability/spectrum.ts';
import { memoize } from '../../memo.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { field } from '../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../method.ts';
import { bandErrorTable, bandOption } from '../common/options/band.ts';
import { ENNS_1984, WOLF_PANZER_LOHMANN_2013 } from '../common/options/citations.ts';
import { requiredOrder } from '../common/options/options.ts';
import { keepingUnstablePart, unstableOption } from '../common/subject/keep-unstable.ts';
import { exactIfSmaller } from '../common/shifts/start.ts';
import { bandLimitedBalancing } from './band-limited.ts';
import { aimedTruncation, aimOptions, checkAimOptions } from './control/aimed.ts';
import { isAimed } from './control/options.ts';
import { residualize, withDcGain } from './residualize.ts';

/** A sweep or a search settles the same states at every order, and finding them takes a Schur form. */
const allStates = memoize((balancing: Balancing): ReducedModel | undefined => {
  const whole = truncateBelow(balancing, NEGLIGIBLE_HANKEL)?.system;
  return whole && balancing.truncate(whole.A.rows);
});

/** The first `order` balanced states, with the others dropped or, to match the DC gain, settled. */
function eliminate(system: System, balancing: Balancing, order: number, matchDc: boolean): ReducedModel {
  const kept = Math.min(order, balancing.rank);
  if (!matchDc) return balancing.realize(kept);
  const whole = allStates(balancing);
  return withDcGain(
    system,
    whole && whole.A.rows > kept ? residualize(whole, kept) : balancing.truncate(kept),
  );
}

function overAllFrequencies(system: System, order: number, matchDc: boolean): Outcome {
  const balancing = balancingFor(system, order);
  const exact = exactIfSmaller(balancing, order);
  if (exact) return exact;
  const model = eliminate(system, balancing, order, matchDc);
  const [{ residual }, value, dc] = [balancing, balancing.tail(model.A.rows), matchDc ? ['DC gain'] : []];
  if (residual === 0) {
    const hinf = withRounding(value, system, model);
    return { model, preserved: ['stability', ...dc], bounds: { hinf } };
  }
  const accuracy = `Low-rank Gramians by ADI, with a relative residual of ${(residual ** 2).toPrecision(2)}.`;
  return {
    model,
    preserved: dc,
    bounds: { hinf: { value, quality: 'estimate', note: 'From the Hankel values of low-rank Gramians.' } },
    ...(residual <= USUAL_RESIDUAL
      ? { notes: [accuracy] }
      : {
          status: 'max-iterations',
          shortfall: `${accuracy} That is not converged, so the result may be poor. Krylov methods need no Gramians.`,
        }),
  };
}

function withinBand(system: System, order: number, matchDc: boolean, band: Band, isBrief?: boolean): Outcome {
  const model = eliminate(
    system,
    bandLimitedBalancing(system, band, matchDc ? Infinity : order),
    order,
    matchDc,
  );
  const kept = model.A.rows;
  return {
    model,
    preserved: matchDc ? ['DC gain'] : [],
    warnings:
      kept < order
        ? [`Within the band the model's numerical rank is ${kept}, so the result has that order.`]
        : [],
    diagnostics: isBrief ? [] : [bandErrorTable(system, model, band)],
  };
}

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
    ENNS_1984,
    'A. Varga and B. D. O. Anderson, “Accuracy-enhancing methods for balancing-related frequency-weighted model and controller reduction”, Automatica 39(5), 919–927, 2003.',
    'W. Gawronski and J.-N. Juang, “Model reduction in limited time and frequency intervals”, Int. J. Systems Sci. 21(2), 349–376, 1990.',
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  suits: (_, { stability }) =>
    stability?.stable === false
      ? {
          reason: 'The model has modes that do not decay. This keeps them whole, and reduces the rest.',
          tailored: true,
        }
      : { reason: 'A stable model stays stable, and the worst-case error has a bound.' },
  options: z.object({
    order: requiredOrder,
    matchDc: field(z.boolean().default(false), {
      title: 'Match the DC gain',
      description:
        'Singular perturbation: exact at DC, at the price of a changed D, and so of an infinite continuous-time H2 error.',
    }),
    band: bandOption(
      'Two frequencies between which to be accurate, such as 1,100. The bound and the guarantee of stability are lost.',
    ),
    ...aimOptions,
    unstable: unstableOption,
  }),
  check: checkAimOptions,
  run(model, options, { delays, isBrief }) {
    const { matchDc, band } = options;
    const plain = (system: System, order: number): Outcome =>
      band
        ? withinBand(system, order, matchDc, bandFrom(band, system), isBrief)
        : overAllFrequencies(system, order, matchDc);
    return isAimed(options)
      ? aimedTruncation(firstOrder(model), options, delays, plain)
      : keepingUnstablePart(firstOrder(model), options, plain);
  },
});
