// Passive models by leaving states out.
import * as z from 'zod';
import { balancingFor } from '../../../analysis/gramians/balancing.ts';
import { dominantStates } from '../../../analysis/passivity/energy-form.ts';
import { storageForm } from '../../../analysis/passivity/storage-form.ts';
import { InputError } from '../../../errors.ts';
import { numericalRank, orthonormalize } from '../../../linalg/dense.ts';
import { columns, identity } from '../../../linalg/matrix.ts';
import type { PortHamiltonian } from '../../../models/model.ts';
import {
  projectEnergy,
  statesWithEfforts,
  transposedPorts,
} from '../../../models/port-hamiltonian/algebra.ts';
import { portHamiltonianSystem } from '../../../models/port-hamiltonian/kind.ts';
import { field } from '../../../options.ts';
import { valuePlot } from '../../common/value-plot.ts';
import { defineMethod } from '../../method.ts';
import { requiredOrder, tolerance } from '../../common/options/options.ts';
import {
  BREITEN_UNGER,
  chosenForm,
  coordinatesOption,
  GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012,
  inCoordinates,
  FOR_PASSIVE_MODELS,
  passiveOutcome,
  smallerOrder,
  storageOption,
} from './options.ts';

function checkReached(rank: number): void {
  if (rank === 0)
    throw new InputError('No input reaches an output through the states, so there is nothing to reduce.');
}

/** Gugercin, Polyuga, Beattie and van der Schaft (2012), (20), without the whole balancing transformation. */
export const phEffortConstraint = defineMethod({
  id: 'ph-effort-constraint',
  title: 'Effort-constraint reduction',
  goal: 'structure',
  summary:
    'A passive, port-Hamiltonian model in one step, by setting the efforts of the weakest balanced states to zero.',
  citations: [GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012],
  ...FOR_PASSIVE_MODELS,
  needsStability: true,
  options: z.object({ order: requiredOrder, storage: storageOption(), coordinates: coordinatesOption }),
  run(model, { order, storage, coordinates }) {
    const form = chosenForm(model, storage, this.title);
    const { rank, bases } = balancingFor(portHamiltonianSystem(form.model), order);
    checkReached(rank);
    const { W } = bases(Math.min(order, rank));
    const reduced = projectEnergy(form.model, orthonormalize(statesWithEfforts(form.model, W)));
    return passiveOutcome(form, {
      model: inCoordinates(reduced, coordinates),
      warnings: smallerOrder(rank, order),
    });
  },
});

/** A characteristic value this near to one is one, but for the error of a Riccati equation on the edge of solvability. */
const UNIT_VALUE = 1 - 1e-4;

/** Breiten and Unger, Algorithm 1. The minimal solution's realisation is positive-real balanced but for a scaling. */
export const prbt = defineMethod({
  id: 'prbt',
  title: 'Positive-real balanced truncation',
  goal: 'structure',
  summary:
    'Balanced truncation with the Gramians of passivity: a passive result in one step, with nothing to tune.',
  citations: [BREITEN_UNGER],
  ...FOR_PASSIVE_MODELS,
  needsStability: true,
  options: z.object({ order: requiredOrder, coordinates: coordinatesOption }),
  run(model, { order, coordinates }) {
    const form = storageForm(model, 'minimal', this.title);
    const values = form.values!;
    const reduced = projectEnergy(
      form.model,
      columns(identity(values.length), 0, Math.min(order, values.length)),
    );
    const units = values.filter((value) => value > UNIT_VALUE).length;
    const tied = `The first ${units} characteristic values equal one, so a result of order ${units} or less may be poor or undamped. Take a higher order.`;
    return passiveOutcome(form, {
      model: inCoordinates(reduced, coordinates),
      warnings: [
        ...smallerOrder(values.length, order),
        ...(order <= units && units < values.length ? [tied] : []),
      ],
      diagnostics: [
        valuePlot(
          {
            title: 'Positive-real characteristic values',
            note: 'None exceeds one. The states with the smallest are left out.',
          },
          { Values: values },
        ),
      ],
    });
  },
});

/** Breiten and Unger, Remarks 2.4 and 3.4. What the outputs see is what the inputs of the transposed model reach. */
function observablePart(
  model: PortHamiltonian,
  tol: number,
  order: number = Infinity,
): { part: PortHamiltonian; values: Float64Array } {
  const transposed = transposedPorts(model);
  const { values, basis } = dominantStates(portHamiltonianSystem(transposed), model.Q);
  const rank = numericalRank(values, Math.sqrt(tol));
  checkReached(rank);
  return {
    part: transposedPorts(projectEnergy(transposed, basis(Math.min(order, rank)))),
    values: values.map((value) => value ** 2),
  };
}

export const phRealization = defineMethod({
  id: 'ph-realization',
  title: 'Minimal port-Hamiltonian realisation',
  goal: 'structure',
  summary:
    'A passive model in port-Hamiltonian form, without the states that its outputs barely see. It needs no order.',
  citations: [BREITEN_UNGER, GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012],
  ...FOR_PASSIVE_MODELS,
  needsStability: true,
  options: z.object({
    order: field(z.int().min(1).optional(), {
      title: 'Order',
      description: 'The most states to keep. Left out, the tolerance alone decides.',
    }),
    tol: tolerance(
      1e-12,
      'States are kept while the observability Gramian’s eigenvalues, in energy coordinates, exceed this share of the largest.',
    ),
    storage: storageOption(),
    coordinates: coordinatesOption,
  }),
  run(model, { order, tol, storage, coordinates }) {
    const form = chosenForm(model, storage, this.title);
    const { part, values } = observablePart(form.model, tol, order);
    return passiveOutcome(form, {
      model: inCoordinates(part, coordinates),
      warnings: smallerOrder(part.J.rows, order ?? 0),
      diagnostics: [
        valuePlot(
          { title: 'Observability in energy coordinates', note: 'The eigenvalues of the Gramian.' },
          {
            Eigenvalues: values,
          },
        ),
      ],
    });
  },
});
