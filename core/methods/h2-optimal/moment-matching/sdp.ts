import * as z from 'zod';
import { expansion } from '../../../analysis/norms/expansion.ts';
import { requireStable } from '../../../analysis/stability/stability.ts';
import { firstOrder } from '../../../models/kinds.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { NECOARA_IONESCU_2022 } from '../../common/options/citations.ts';
import { orderFrom, seed } from '../../common/options/options.ts';
import { continuousOnly } from '../../common/options/refusals.ts';
import { relaxedObjective } from '../../interpolation/moment-matching/certificate.ts';
import {
  evidenceOptions,
  interpolating,
  withEvidence,
} from '../../interpolation/moment-matching/evidence.ts';
import {
  chooseTangents,
  inputDirections,
  pointOptions,
  relaxation,
} from '../../interpolation/moment-matching/points.ts';

/** The semidefinite relaxation of Necoara and Ionescu (2022), (25), whose solution has a closed form. */
export const mmH2Sdp = defineMethod({
  id: 'mm-h2-sdp',
  title: 'Convex H2 moment matching',
  goal: 'h2-optimal',
  summary:
    'Solves a convex relaxation of H2-optimal matching at your points: stable and direct, but not optimal, and its bound is loose.',
  citations: [NECOARA_IONESCU_2022],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: continuousOnly,
  options: z.object({
    ...pointOptions,
    directions: inputDirections,
    certificate: evidenceOptions.certificate,
    seed,
  }),
  run(model, options) {
    const system = firstOrder(model);
    const { tangents } = chooseTangents(model, orderFrom(options.order, options.points, 'point'), options);
    const reduced = relaxation(system, tangents);
    requireStable(system, 'The relaxation');
    const objective = relaxedObjective(system, reduced);
    return withEvidence(
      system,
      tangents,
      { ...options, steadyState: false },
      {
        model: reduced,
        ...interpolating(system, tangents, 'stability'),
        bounds: {
          h2: {
            value: Math.sqrt(objective),
            quality: expansion(system).remainder === 0 ? 'bound' : 'estimate',
          },
        },
        notes: [
          `The relaxation’s optimal value is ${objective.toPrecision(7)}. It bounds the squared H2 error, but always exceeds the model’s own squared norm.`,
        ],
      },
    );
  },
});
