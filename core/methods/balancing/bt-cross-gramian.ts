import * as z from 'zod';
import { frequencyScale } from '../../analysis/stability/spectrum.ts';
import { frequencyPoint, transferAt } from '../../analysis/response/transfer.ts';
import { InputError } from '../../errors.ts';
import { complexNorm, complexSubtract, complexTranspose } from '../../linalg/complex-matrix.ts';
import { subtract } from '../../linalg/matrix.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { ONE_CHANNEL } from '../common/options/refusals.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { SALIMBAHRAMI_2010 } from '../common/options/citations.ts';
import { approximateTruncation } from './approximate/approximate.ts';
import { boundOption, krylovOptions } from './approximate/options.ts';
import { CROSS_GRAMIAN } from './approximate/stages.ts';

/** Solves with an ill-conditioned model leave this much asymmetry in a symmetric transfer matrix. */
const SYMMETRIC = 1e-8;
const PROBES = 3;

const NEEDS_SYMMETRY =
  'It needs one input and one output, or a symmetric transfer matrix: choose a channel first.';

/** Of the transfer matrix without D, at a few frequencies. */
function isSymmetric(system: System): boolean {
  if (system.B.cols === 1) return true;
  const { low, high } = frequencyScale(system);
  const points = geometricSpace(low, high, PROBES).map((omega) => frequencyPoint(system, omega));
  const samples = transferAt(system, points).map(({ re, im }) => ({ re: subtract(re, system.D), im }));
  const peak = Math.max(...samples.map(complexNorm));
  return samples.every((G) => complexNorm(complexSubtract(G, complexTranspose(G))) <= SYMMETRIC * peak);
}

/** Salimbahrami (2010), Section 6.1. */
export const btCrossGramian = defineMethod({
  id: 'bt-cross-gramian',
  title: 'Cross-Gramian truncation',
  goal: 'balancing',
  summary:
    'Two-step truncation from one Sylvester equation, for a single channel or a symmetric transfer matrix.',
  citations: [SALIMBAHRAMI_2010],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: ({ inputs, outputs }) => (inputs === outputs ? undefined : NEEDS_SYMMETRY),
  options: z.object({ ...krylovOptions, bound: boundOption }),
  run(model, options, context) {
    if (!isSymmetric(firstOrder(model))) {
      throw new InputError(
        `Cross-Gramian truncation does not apply to this model. ${NEEDS_SYMMETRY}`,
        ONE_CHANNEL,
      );
    }
    return approximateTruncation(model, CROSS_GRAMIAN, options, context);
  },
});
