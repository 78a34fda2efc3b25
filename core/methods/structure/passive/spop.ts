import * as z from 'zod';
import { balancingFor } from '../../../analysis/gramians/balancing.ts';
import { InputError } from '../../../errors.ts';
import { orthonormalize } from '../../../linalg/dense.ts';
import { beside, identity } from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { field, matrixRows, parseOptions } from '../../../options.ts';
import { checkCancelled } from '../../../progress.ts';
import { shiftIterationOptions } from '../../common/shifts/problem.ts';
import { defineMethod, FIRST_ORDER_KINDS, type RunContext } from '../../method.ts';
import {
  optionalOrder,
  orderFrom,
  pointList,
  seed,
  stepLimit,
  tolerance,
} from '../../common/options/options.ts';
import { rightBasis } from '../../common/krylov/bases.ts';
import { continuousOnly } from '../../common/options/refusals.ts';
import { spreadTangents } from '../../common/shifts/start.ts';
import { givenBasis, inStatesOf } from './given-basis.ts';
import { dominantTangents, iterateOneSided } from './interpolation.ts';
import { smallerOrder } from './options.ts';
import { descendOnBasis } from './projection-descent.ts';
import { type Structure, structuredProjection, structureFor, structureOptions } from './structure-matrix.ts';

interface StartOptions {
  readonly order: number;
  readonly shifts?: readonly Complex[];
  readonly seed: number;
}

/** Past the model's numerical rank, any further direction will do. */
function balancedBasis({ system }: Structure, { order, seed }: StartOptions): Matrix {
  const { rank, bases } = balancingFor(system, order);
  const kept = Math.min(order, rank);
  return beside([bases(kept).V, seededRandom(seed).matrix(system.A.rows, order - kept)]);
}

/** The fixed point of one-sided interpolation: IRKA-PH where X is the energy, and ISRK where it is the observability Gramian. */
function iteratedBasis(
  structure: Structure,
  { order, shifts, seed }: StartOptions,
  context: RunContext,
): Matrix {
  const options = parseOptions('The start', z.object(shiftIterationOptions), { order, shifts, seed });
  const bases = new WeakMap<object, Matrix>();
  const { model } = iterateOneSided(
    structure.system,
    options,
    { elapsed: context.elapsed, step() {} },
    (V) => {
      const reduced: ReducedModel = structuredProjection(structure, V);
      bases.set(reduced, V);
      return { model: reduced };
    },
  );
  checkCancelled();
  return bases.get(model)!;
}

const STARTS = {
  balanced: balancedBasis,
  iterated: iteratedBasis,
  interpolation: ({ system }: Structure, { order, shifts, seed }: StartOptions): Matrix =>
    rightBasis(system, shifts ? dominantTangents(system, shifts) : spreadTangents(system, order, seed)),
  random: ({ system }: Structure, { order, seed }: StartOptions): Matrix =>
    seededRandom(seed).matrix(system.A.rows, order),
};

/** Cheng's Algorithms 1 and 2, and L-BFGS on the same cost in coordinates that make X the identity. */
export const spop = defineMethod({
  id: 'spop',
  title: 'Optimal projection',
  goal: 'structure',
  summary:
    'Lowers the H2 error by descent, among the projections that keep stability, passivity, a gain bound or dissipativity.',
  citations: [
    'X. Cheng, “An optimal projection framework for structure-preserving model reduction of linear systems”, preprint.',
  ],
  // What it keeps depends on the whole model, polynomial part included.
  kinds: FIRST_ORDER_KINDS.filter((kind) => kind !== 'descriptor'),
  refuses: continuousOnly,
  needsStability: true,
  options: z.object({
    order: optionalOrder,
    ...structureOptions,
    algorithm: field(z.enum(['lbfgs', 'gradient', 'cayley']).default('lbfgs'), {
      title: 'Algorithm',
      description:
        'L-BFGS, steepest descent, or descent along Cayley curves, which keeps the basis orthonormal. The last two tend to crawl.',
      advanced: true,
    }),
    step: field(z.number().positive().optional(), {
      title: 'Fixed step',
      description: 'For gradient and cayley. Left out, a line search sees that the error never rises.',
      advanced: true,
    }),
    start: field(z.enum(['auto', 'balanced', 'iterated', 'interpolation', 'random']).default('auto'), {
      title: 'Start',
      description:
        'The basis of balanced truncation, of iterated one-sided interpolation (IRKA-PH or ISRK), of one interpolation, or a random one. auto is interpolation if there are shifts, and otherwise balanced.',
      advanced: true,
    }),
    shifts: pointList('shifts', 'Starting shifts', 'For the starts that interpolate.'),
    basis: field(matrixRows().optional(), {
      title: 'Starting basis',
      description:
        'Your own start, with a row for each state of the model and a column for each of the result.',
      advanced: true,
      fixesOrder: true,
    }),
    tol: tolerance(
      3e-4,
      'The descent has converged once the gradient is below this share of the error, or L-BFGS has gained less than that in 50 steps.',
    ),
    maxIter: stepLimit(2000),
    seed,
  }),
  run(model, options, context) {
    const { algorithm, shifts } = options;
    if (options.basis && (shifts || options.start !== 'auto'))
      throw new InputError('Give a starting basis or choose another start, not both.');
    const given = options.basis && givenBasis(model, options.basis, options.order);
    const order = given?.cols ?? orderFrom(options.order, shifts, 'shift');
    if (algorithm === 'lbfgs' && options.step !== undefined) {
      throw new InputError('A fixed step needs the algorithm gradient or cayley.');
    }
    const structure = structureFor(model, options, this.title, algorithm !== 'lbfgs' || given !== undefined);
    const states = structure.system.A.rows;
    if (order >= states) {
      const whole = structure.describe(structuredProjection(structure, identity(states)));
      return { ...whole, warnings: [...(whole.warnings ?? []), ...smallerOrder(states, order)] };
    }
    const start = STARTS[options.start === 'auto' ? (shifts ? 'interpolation' : 'balanced') : options.start];
    return descendOnBasis(structure, options, context, () =>
      orthonormalize(
        given ? inStatesOf(structure, model, given) : start(structure, { ...options, order }, context),
      ),
    );
  },
});
