// Members of the family that are picked directly: by their roots, or by their G.
import * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import { requireStable } from '../../../analysis/stability/stability.ts';
import { InputError, NumericalError } from '../../../errors.ts';
import { distance, formatComplex, minus, negated } from '../../../linalg/complex.ts';
import { complexAt } from '../../../linalg/complex-matrix.ts';
import { tabulate, toRows } from '../../../linalg/matrix.ts';
import type { Complex } from '../../../linalg/types.ts';
import { type Polynomial, polynomialAt } from '../../../models/descriptor/polynomial.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { complexList, field } from '../../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../../method.ts';
import { IONESCU_IFTIME_NECOARA_2020, IONESCU_IFTIME_STEFAN_2023 } from '../../common/options/citations.ts';
import { optionalOrder, orderFrom, seed } from '../../common/options/options.ts';
import { anyOf, continuousOnly, singleChannelOnly } from '../../common/options/refusals.ts';
import { shiftsOf, type Tangent } from '../../common/krylov/tangents.ts';
import { evidenceOptions, interpolating, withEvidence } from './evidence.ts';
import {
  type Family,
  gainsOf,
  interpolationFamily,
  memberAt,
  modalFamily,
  type Pair,
  sampledFamily,
  signalGenerator,
} from './family.ts';
import { checkApart, checkTargets, countOf, named, place, type Targets } from './placement.ts';
import { chooseTangents, inputDirections, pointOptions } from './points.ts';
import {
  checkPlacement,
  closedLoopPolesOf,
  directPart,
  otherPoles,
  slowest,
  targetOptions,
  targetsOf,
} from './targets.ts';

const valuesOption = field(complexList().optional(), {
  title: 'Values',
  description:
    'Samples to match in place of the model’s own response: one for each real point or conjugate pair, that above the axis.',
  advanced: true,
});

/** The family that takes the given values, of which the direct part supplies its share. */
function familyOfValues(
  tangents: readonly Tangent[],
  values: readonly Complex[],
  direct: Polynomial,
): Family {
  const points = tangents.map(({ shift }) => shift);
  if (direct[0].data.length > 1)
    throw new InputError('Values can be given only with one input and one output.');
  if (values.length !== points.length) {
    throw new InputError(
      `Give ${points.length} values, one for each real point or conjugate pair, not ${values.length}.`,
    );
  }
  points.forEach((point, k) => {
    const name = formatComplex(point);
    if (point.im === 0 && values[k].im !== 0)
      throw new InputError(`The value at the real point ${name} must be real.`);
    if (points.slice(0, k).some((other) => distance(other, point) === 0))
      throw new InputError(`The point ${name} is repeated, so it cannot be given a value.`);
  });
  return sampledFamily(
    points,
    values.map((value, k) => minus(value, complexAt(polynomialAt(direct, points[k]), 0, 0))),
  );
}

/** Given values are not the model's moments, so there is nothing of the model's to check or to claim. */
function concluded(
  system: System,
  tangents: readonly Tangent[],
  options: { readonly values?: unknown; readonly certificate: boolean; readonly steadyState: boolean },
  outcome: Outcome,
): Outcome {
  if (options.values)
    return {
      ...outcome,
      notes: [...(outcome.notes ?? []), 'It matches the given values, not the model’s own.'],
    };
  return withEvidence(system, tangents, options, { ...outcome, ...interpolating(system, tangents) });
}

/** G in the papers' coordinates, as `mm-family` takes it. Clustered points may leave it undefined. */
function gainTable(tangents: readonly Tangent[], member: Pair): Diagnostic[] {
  try {
    const rows = toRows(gainsOf(signalGenerator(tangents), member)).map((row, k) => [k + 1, ...row]);
    const note = 'In the coordinates of the points, as mm-family takes it.';
    return [{ type: 'table', title: 'The free parameter G', note, columns: ['Row', 'G'], rows }];
  } catch (error) {
    if (error instanceof NumericalError) return [];
    throw error;
  }
}

const FILLS = {
  truncation: 'poles of balanced truncation',
  'closed-loop': 'the model’s slowest closed-loop poles',
};

/** The targets, with as many more as the order has room for. */
function filledUp(
  system: System,
  given: Targets,
  room: number,
  { fill, seed }: { readonly fill: keyof typeof FILLS; readonly seed: number },
  direct: Polynomial,
): Targets {
  if (fill === 'truncation') {
    requireStable(system, 'Filling up with poles of balanced truncation');
    return { ...given, poles: [...given.poles, ...otherPoles(system, given.poles, room, seed)] };
  }
  const kept = slowest(closedLoopPolesOf(system, direct), room);
  if (kept.length < room)
    throw new InputError(`The model has only ${kept.length} closed-loop poles to keep, not ${room}.`);
  return { ...given, closedLoopPoles: [...given.closedLoopPoles, ...kept] };
}

/** Pole and zero placement: Ionescu, Iftime and Necoara (2020), and Ionescu, Iftime and Ștefan (2023). */
export const mmPoleZero = defineMethod({
  id: 'mm-pole-zero',
  title: 'Pole-zero placement',
  goal: 'interpolation',
  summary:
    'Matches the response at your points, with the poles, zeros or closed-loop poles that you prescribe.',
  citations: [IONESCU_IFTIME_NECOARA_2020, IONESCU_IFTIME_STEFAN_2023],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  refuses: anyOf(continuousOnly, singleChannelOnly),
  options: z.object({
    ...pointOptions,
    ...targetOptions,
    fill: field(z.enum(['truncation', 'closed-loop']).default('truncation'), {
      title: 'Fill up with',
      description: `Where less is prescribed than the order allows: ${Object.values(FILLS).join(', or ')}.`,
      advanced: true,
    }),
    values: valuesOption,
    ...evidenceOptions,
    seed,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const [given, direct] = [targetsOf(options), directPart(system, context)];
    const order = orderFrom(
      options.order ?? (options.points ? undefined : countOf(given) || undefined),
      options.points,
      'point',
    );
    checkTargets(given, order, direct);
    if (options.values && !options.points)
      throw new InputError('Values belong to points: give the points too.');
    // Of all models with given stable poles, the one that interpolates at their mirror images is best in H2.
    const mirrored =
      given.poles.length === order &&
      given.poles.every(({ re }) => re < 0) &&
      options.pointsFrom === 'truncation';
    const points = options.points ?? (mirrored ? given.poles.map(negated) : undefined);
    const { tangents } = chooseTangents(model, order, { ...options, points });
    const room = order - countOf(given);
    const targets = room > 0 ? filledUp(system, given, room, options, direct) : given;
    checkApart({ ...named(targets), point: shiftsOf(tangents) });
    const family = options.values
      ? familyOfValues(tangents, options.values, direct)
      : interpolationFamily(system, tangents);
    const { model: reduced } = place(family, targets, system.D, direct);
    const { warnings, diagnostics } = checkPlacement(reduced, targets, direct);
    return concluded(system, tangents, options, {
      model: reduced,
      warnings,
      notes:
        room > 0
          ? [`${room} of the ${order} constraints were left open, and filled with ${FILLS[options.fill]}.`]
          : [],
      diagnostics: [...diagnostics, ...gainTable(tangents, reduced)],
    });
  },
});

/** The interpolant (S − G L, G, CΠ) for a given G: Ionescu, Iftime and Ștefan (2023), (6). */
export const mmFamily = defineMethod({
  id: 'mm-family',
  title: 'Interpolant with your own G',
  goal: 'interpolation',
  summary: 'The model (S − GL, G, CΠ), which matches the response at your points whatever G you give.',
  citations: [IONESCU_IFTIME_STEFAN_2023],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  refuses: continuousOnly,
  options: z.object({
    order: optionalOrder,
    points: field(complexList(), {
      title: 'Points',
      description: 'Where to interpolate. Each real point takes a row of G, and each conjugate pair two.',
      plane: 'points',
    }),
    gains: field(z.array(z.number()).min(1), {
      title: 'G',
      description: 'The free parameter, row after row: a row for each point, and a column for each input.',
    }),
    directions: inputDirections,
    values: valuesOption,
    ...evidenceOptions,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const [order, inputs] = [orderFrom(options.order, options.points, 'point'), system.B.cols];
    const { gains, values } = options;
    if (gains.length !== order * inputs)
      throw new InputError(
        `G is ${order} × ${inputs}, so it needs ${order * inputs} gains, but has ${gains.length}.`,
      );
    const { tangents } = chooseTangents(model, order, { ...options, pointsFrom: 'truncation', seed: 0 });
    const family = values
      ? familyOfValues(tangents, values, directPart(system, context))
      : modalFamily(system, tangents);
    const G = tabulate(order, inputs, (i, j) => gains[i * inputs + j]);
    return concluded(system, tangents, options, { model: memberAt(family, G, system.D).model });
  },
});
