// Interpolation that keeps the port-Hamiltonian form: Gugercin, Polyuga, Beattie and van der Schaft (2012).
import * as z from 'zod';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { explainBreakdown } from '../../../errors.ts';
import { realEmbedding, toComplex } from '../../../linalg/complex-matrix.ts';
import { upperHalf } from '../../../linalg/conjugates.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { column, columnVector, halves, isZero } from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { PortHamiltonian, System } from '../../../models/model.ts';
import { denseSystem, projectEnergy } from '../../../models/port-hamiltonian/algebra.ts';
import { portHamiltonianSystem } from '../../../models/port-hamiltonian/kind.ts';
import { defineMethod, type Outcome, type RunContext } from '../../method.ts';
import { optionalOrder, orderFrom, pointList, stepLimit } from '../../common/options/options.ts';
import { directionsOption, withDirections } from '../../common/options/directions.ts';
import { rightBasis } from '../../common/krylov/bases.ts';
import { iterateShifts } from '../../common/shifts/iteration.ts';
import { type ShiftIterationOptions, shiftIterationOptions } from '../../common/shifts/problem.ts';
import { spreadTangents, startsFor } from '../../common/shifts/start.ts';
import { shiftsOf, type Tangent } from '../../common/krylov/tangents.ts';
import {
  chosenForm,
  coordinatesOption,
  GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012,
  BREITEN_UNGER,
  inCoordinates,
  FOR_PASSIVE_MODELS,
  PASSIVE_STRUCTURE,
  passiveOutcome,
  storageOption,
  wholeModel,
} from './options.ts';

/** The input direction that G amplifies most. */
function dominantDirection(G: ComplexMatrix): ComplexMatrix {
  if (isZero(G.im)) return toComplex(column(kernel().svd(G.re).V, 0));
  const [re, im] = halves(column(kernel().svd(realEmbedding(G)).V, 0));
  return { re, im };
}

/** Section 5.1: each shift with the dominant right singular vector of G there. */
export function dominantTangents(system: System, shifts: readonly Complex[]): Tangent[] {
  const points = upperHalf(shifts);
  const directions =
    system.B.cols === 1
      ? points.map(() => toComplex(columnVector([1])))
      : transferAt(system, points).map(dominantDirection);
  return points.map((shift, k) => ({ shift, right: directions[k], left: directions[k] }));
}

const DEGENERATE =
  'The storage matrix is singular on the states at these shifts. Try other shifts or a lower order.';

/** Theorem 7 and Remark 8. */
export const phInterpolation = defineMethod({
  id: 'ph-interpolation',
  title: 'Port-Hamiltonian interpolation',
  goal: 'structure',
  summary:
    'A passive model that matches the response at chosen points, in one step. Also for lossless models.',
  citations: [GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012],
  ...FOR_PASSIVE_MODELS,
  needsStability: false,
  options: z.object({
    order: optionalOrder,
    shifts: pointList(
      'shifts',
      'Shifts',
      'Where to match, with one more derivative for each repeat. Left out, they are spread over the model’s frequencies.',
    ),
    directions: directionsOption('Directions', 'inputs', 'each shift takes the direction of largest gain'),
    storage: storageOption(),
    coordinates: coordinatesOption,
  }),
  run(model, options) {
    const order = orderFrom(options.order, options.shifts, 'shift');
    const form = chosenForm(model, options.storage, this.title);
    const system = portHamiltonianSystem(form.model);
    if (order >= system.A.rows) return wholeModel(form, order, options.coordinates);
    const shifts = options.shifts ?? shiftsOf(spreadTangents(system, order, 0));
    const tangents = withDirections(dominantTangents(system, shifts), 'right', options.directions);
    const reduced = explainBreakdown(
      () => projectEnergy(form.model, rightBasis(system, tangents)),
      DEGENERATE,
    );
    return passiveOutcome(form, { model: inCoordinates(reduced, options.coordinates), shifts });
  },
});

/** Algorithm 1 for any projection: `reduceOnto` makes the model that belongs to a basis. */
export function iterateOneSided(
  system: System,
  options: ShiftIterationOptions,
  context: RunContext,
  reduceOnto: (V: Matrix) => { model: ReducedModel; outcome?: Partial<Outcome> },
): Outcome {
  const { shifts } = options;
  const starts = startsFor(system, options).map((start, k) =>
    shifts && k === 0 ? { ...start, make: () => ({ tangents: dominantTangents(system, shifts) }) } : start,
  );
  return iterateShifts(system, options, context, (tangents) => reduceOnto(rightBasis(system, tangents)), {
    starts,
  });
}

function interpolant(model: PortHamiltonian, V: Matrix): { model: ReducedModel; outcome: Outcome } {
  const reduced = projectEnergy(model, V);
  return {
    model: denseSystem(reduced),
    outcome: { model: reduced, preserved: PASSIVE_STRUCTURE },
  };
}

/** Algorithm 1; with another storage matrix than Q, Algorithm 3 of Breiten and Unger. */
export const irkaPh = defineMethod({
  id: 'irka-ph',
  title: 'IRKA-PH',
  goal: 'structure',
  summary:
    'A passive, port-Hamiltonian model by iterated interpolation: the choice for large sparse passive models.',
  citations: [GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012, BREITEN_UNGER],
  ...FOR_PASSIVE_MODELS,
  needsStability: true,
  suits: ({ kind }) =>
    kind === 'port-hamiltonian'
      ? {
          reason: 'The model is port-Hamiltonian, and so is the result, whose energy keeps its meaning.',
          tailored: true,
        }
      : undefined,
  options: z.object({
    ...shiftIterationOptions,
    maxIter: stepLimit(500),
    storage: storageOption(),
    coordinates: coordinatesOption,
  }),
  run(model, options, context) {
    const order = orderFrom(options.order, options.shifts, 'shift');
    const form = chosenForm(model, options.storage, this.title);
    const system = portHamiltonianSystem(form.model);
    if (order >= system.A.rows) return wholeModel(form, order, options.coordinates);
    const outcome = iterateOneSided(system, options, context, (V) => interpolant(form.model, V));
    return passiveOutcome(form, {
      ...outcome,
      model: inCoordinates(outcome.model as PortHamiltonian, options.coordinates),
    });
  },
});
