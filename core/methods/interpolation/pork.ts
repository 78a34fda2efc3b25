import * as z from 'zod';
import { transferAt } from '../../analysis/response/transfer.ts';
import { InputError } from '../../errors.ts';
import { formatComplex } from '../../linalg/complex.ts';
import { complexMultiply, complexNorm } from '../../linalg/complex-matrix.ts';
import { realBlock } from '../../linalg/conjugates.ts';
import { beside, identity, norm, scale, transpose } from '../../linalg/matrix.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { pencilOf, type Resolvent, transposedSystem } from '../../models/pencil.ts';
import { dual } from '../../models/state-space.ts';
import { field } from '../../options.ts';
import { progress } from '../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { SEIWALD_CASTAGNOTTO_STYKEL_LOHMANN } from '../common/options/citations.ts';
import { checkOrder, optionalOrder, orderFrom, pointList, seed } from '../common/options/options.ts';
import { directionsOption, withDirections } from '../common/options/directions.ts';
import { continuousOnly } from '../common/options/refusals.ts';
import { balancedTangents } from '../common/shifts/start.ts';
import { evenTangents, shiftsOf, type Tangent } from '../common/krylov/tangents.ts';
import { type Chain, emptyChain, extendChain, type KrylovSection } from '../h2-optimal/spark/cure.ts';

/** The all-pass has zeros at the earlier tangents: a direction that it shrinks this far repeats one of them. */
const REPEATED = 1e-10;

/** The direction in which to interpolate the deflated model, so that the whole chain interpolates in the given one. */
function deflatedDirection({ model }: Chain, { shift, right }: Tangent): ComplexMatrix {
  if (model.A.rows === 0 || right.re.rows === 1) return right;
  const [allPass] = transferAt({ ...model, C: scale(transpose(model.B), -1), D: identity(model.B.cols) }, [
    shift,
  ]);
  const direction = complexMultiply(allPass, right);
  return complexNorm(direction) > REPEATED * complexNorm(right) ? direction : right;
}

function sectionAt(resolvent: Resolvent, { rest }: Chain, direction: ComplexMatrix): KrylovSection {
  const S = realBlock(resolvent.shift);
  const X = resolvent.solve(complexMultiply(rest, direction));
  if (resolvent.shift.im === 0) return { V: X.re, S, L: direction.re };
  return { V: beside([X.re, X.im]), S, L: beside([direction.re, direction.im]) };
}

/** Built shift by shift, which gives the model of their Algorithm 1 without its ill-conditioned Γ. */
export function pseudoOptimal(system: System, tangents: readonly Tangent[], cumulative: boolean): Chain {
  let [chain, k] = [emptyChain(system), 0];
  for (const resolvent of pencilOf(system).resolvents(tangents.map(({ shift }) => shift))) {
    progress('Interpolating', k / tangents.length);
    const tangent = tangents[k++];
    chain = extendChain(
      system,
      chain,
      sectionAt(resolvent, chain, cumulative ? tangent.right : deflatedDirection(chain, tangent)),
    );
  }
  return chain;
}

const swapped = ({ shift, right, left }: Tangent): Tangent => ({ shift, right: left, left: right });

/** Pseudo-optimal rational Krylov: Seiwald, Castagnotto, Stykel and Lohmann, Algorithm 1. */
export const pork = defineMethod({
  id: 'pork',
  title: 'PORK',
  goal: 'interpolation',
  summary:
    'Interpolates at your shifts and puts the poles at their mirror images: stable, and H2-best for those poles.',
  citations: [SEIWALD_CASTAGNOTTO_STYKEL_LOHMANN],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: continuousOnly,
  options: z.object({
    order: optionalOrder,
    shifts: pointList(
      'shifts',
      'Shifts',
      'In the right half-plane; by default the mirrored poles of balanced truncation.',
    ),
    side: field(z.enum(['input', 'output']).default('input'), {
      title: 'Side',
      description: 'Whether the directions weigh the inputs or the outputs.',
      advanced: true,
    }),
    directions: directionsOption('Directions', 'inputs or outputs'),
    cumulative: field(z.boolean().default(false), {
      title: 'Cumulative',
      description:
        'CURE: each direction applies to the error that the shifts before it have left, not to the model.',
      advanced: true,
    }),
    seed,
  }),
  run(model, options) {
    const system = firstOrder(model);
    const order = orderFrom(options.order, options.shifts, 'shift');
    checkOrder(order, system.A.rows);
    const bad = options.shifts?.find(({ re }) => re <= 0);
    if (bad) throw new InputError(`The shift ${formatComplex(bad)} is not in the right half-plane.`);
    const given = options.shifts
      ? evenTangents(system, options.shifts)
      : balancedTangents(system, order, options.seed);
    const onInputs = options.side === 'input';
    const tangents = withDirections(onInputs ? given : given.map(swapped), 'right', options.directions);
    const found = pseudoOptimal(
      onInputs ? system : transposedSystem(system),
      tangents,
      options.cumulative,
    ).model;
    return {
      model: onInputs ? found : dual(found),
      shifts: shiftsOf(tangents),
      preserved: ['stability'],
      notes: [
        `The reduced H2 norm is ${norm(found.C).toPrecision(8)}. The squared error is the difference of the squared norms.`,
      ],
    };
  },
});
