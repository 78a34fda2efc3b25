import * as z from 'zod';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { zeros } from '../../../linalg/matrix.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { withPencil } from '../../../models/pencil.ts';
import { sweepPencil } from '../../../models/schur-pencil.ts';
import { field } from '../../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../../method.ts';
import { bandOption } from '../../common/options/band.ts';
import { shiftIterationOptions } from '../../common/shifts/problem.ts';
import { tolerance } from '../../common/options/options.ts';
import { quadratureIsrk } from './algorithm.ts';
import type { Evaluator } from './nodes.ts';

/** Of the transfer function without D, which is left out rather than subtracted so that no digit is lost. */
function evaluatorOf(system: System): Evaluator {
  const { D, sampleTime } = system;
  const strictlyProper = withPencil({ ...system, D: zeros(D.rows, D.cols) }, sweepPencil(system));
  return { at: (points) => transferAt(strictlyProper, points), sampleTime };
}

const positiveList = (title: string, description: string): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  field(z.array(z.number().positive()).min(1).optional(), {
    title,
    description,
    unit: 'rad/s',
    advanced: true,
  });

const { order, shifts, update, tol, maxIter, seed } = shiftIterationOptions;

export const quadIsrk = defineMethod({
  id: 'quad-isrk',
  title: 'Quad-ISRK',
  goal: 'h2-optimal',
  summary: 'ISRK from values of the transfer function alone, with quadrature in place of the Gramian.',
  citations: [
    'I. V. Gosea, S. Gugercin and C. Beattie, “A non-intrusive data-based reformulation of a hybrid projection-based model reduction method”.',
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({
    order,
    shifts,
    band: bandOption(
      'The first and the last node. Left out, it is found from values of the transfer function.',
    ),
    nodes: field(z.int().min(2).max(100_000).optional(), {
      title: 'Nodes',
      description:
        'This many frequencies in constant ratio. Left out, they are placed where the response bends.',
    }),
    frequencies: positiveList(
      'Frequencies',
      'The nodes themselves, ascending. Their conjugates are implied.',
    ),
    weights: positiveList(
      'Weights',
      'The width that each frequency stands for. Left out, by the trapezoid rule.',
    ),
    update,
    tol: tolerance(1e-4, tol.description!),
    maxIter,
    seed,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const withD = (outcome: Outcome): Outcome => ({
      ...outcome,
      model: denseModel({ ...(outcome.model as ReducedModel), D: system.D }),
    });
    return withD(
      quadratureIsrk(evaluatorOf(system), options, {
        ...context,
        step: (step, { outcome, state }) => context.step(step, { outcome: withD(outcome), state }),
      }),
    );
  },
});
