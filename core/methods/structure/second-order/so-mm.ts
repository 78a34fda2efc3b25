import * as z from 'zod';
import { stability } from '../../../analysis/stability/stability.ts';
import { clearance, isRigid } from '../../../analysis/modes/undamped.ts';
import { InputError } from '../../../errors.ts';
import { complex, formatComplex } from '../../../linalg/complex.ts';
import { withConjugates } from '../../../linalg/conjugates.ts';
import { column, columnVector, dot, transpose } from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { largestEntry } from '../../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { secondOrderOf } from '../../../models/network/kind.ts';
import { ShiftOnPole } from '../../../models/pencil.ts';
import { projectCoordinates } from '../../../models/second-order.ts';
import { field } from '../../../options.ts';
import { ONE_CHANNEL } from '../../common/options/refusals.ts';
import { checkApart } from '../../interpolation/moment-matching/placement.ts';
import { defineMethod, type Outcome } from '../../method.ts';
import { checkOrder, pointList, seed } from '../../common/options/options.ts';
import { familyMember } from './family.ts';
import { checkMoments, checkTargets } from './matching-checks.ts';
import { atEach, interpolationSpace, type Repeated, withMultiplicity } from './moments.ts';
import { auxiliaryRow, nearestZero, placingSpace } from './placement.ts';
import { structured } from './structure.ts';

const numbers = (title: string, description: string): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  field(z.array(z.number()).min(1).optional(), { title, description, advanced: true });

const options = z.object({
  order: field(z.int().min(1).optional(), {
    title: 'Order',
    description:
      'The number of coordinates, one for each point and input. It may be left out where points are given.',
  }),
  points: pointList(
    'points',
    'Points',
    'Where to interpolate; a repeated point matches one more derivative. Without them, all are at 0.',
  ),
  poles: pointList(
    'poles',
    'Poles',
    'Poles to place. With the zeros, at most as many as there are coordinates.',
  ),
  zeros: pointList('zeros', 'Zeros', 'Zeros to place, in a model with one input and one output.'),
  snapZeros: field(z.boolean().default(false), {
    title: 'Snap to the model’s zeros',
    description: 'Moves each listed zero to the nearby zero of the full model, which is then kept.',
  }),
  auxiliary: field(z.enum(['output', 'input', 'random']).default('output'), {
    title: 'Auxiliary row',
    description: 'What the row that places poles is made from. It decides where the free poles fall.',
    advanced: true,
  }),
  auxiliaryValues: numbers(
    'Own auxiliary row',
    'A value for each coordinate of the full model, in place of that choice.',
  ),
  seed,
  g: numbers(
    'G',
    'The input vector of a member of the family of all interpolants, which is then returned in place of a projection.',
  ),
  f2: numbers('F₂', 'That member’s mass matrix, row by row; the identity if left out.'),
  f1: numbers('F₁', 'That member’s damping matrix, row by row; the identity if left out.'),
  h1: numbers('H₁', 'That member’s velocity outputs, row by row; zero if left out.'),
});

type Settings = z.output<typeof options>;
type Targets = Readonly<Record<'poles' | 'zeros', readonly Repeated[]>>;

/** 0, or where the static deflection is a rigid-body motion, a real point just clear of that pole. */
function lowPoint(model: SecondOrder): Complex {
  const load = seededRandom(0).matrix(model.M.rows, 1);
  try {
    const [shape] = atEach(model, [{ value: complex(0), times: 1 }], (_, factor) => factor.solve(load).re);
    if (!isRigid(model, shape, dot(shape, load))) return complex(0);
  } catch (error) {
    if (!(error instanceof ShiftOnPole)) throw error;
  }
  return complex(Math.sqrt(clearance(model)));
}

function pointsAndOrder(
  model: SecondOrder,
  { order, points }: Settings,
): { points: Repeated[]; order: number } {
  const inputs = model.B.cols;
  if (!points) {
    if (order === undefined) throw new InputError('Give an order, or a list of points.');
    return { points: [{ value: lowPoint(model), times: Math.ceil(order / inputs) }], order };
  }
  const needed = points.length * inputs;
  if (order !== undefined && order !== needed) {
    throw new InputError(
      `The order is ${order}, but the points need ${needed} coordinates, one for each point and input.`,
    );
  }
  checkOrder(needed, model.M.rows);
  return { points: withMultiplicity(points), order: needed };
}

function targetsOf(model: SecondOrder, points: readonly Repeated[], settings: Settings): Targets {
  const { poles = [], zeros = [], snapZeros } = settings;
  if (zeros.length > 0 && model.B.cols * model.C.rows > 1) {
    throw new InputError(
      'Placing zeros needs one input and one output: choose a channel first.',
      ONE_CHANNEL,
    );
  }
  const targets = {
    poles: withMultiplicity(poles),
    zeros: withMultiplicity(snapZeros ? zeros.map((zero) => nearestZero(model, zero)) : zeros),
  };
  const valuesOf = (list: readonly Repeated[]): Complex[] => list.map(({ value }) => value);
  checkApart({ zero: valuesOf(targets.zeros), pole: valuesOf(targets.poles), point: valuesOf(points) });
  return targets;
}

/** Without damping, a pair on the imaginary axis makes one condition. */
function checkCount(model: SecondOrder, targets: Targets, order: number): void {
  const undamped = largestEntry(model.D) === 0;
  const [poles, zeros] = [targets.poles, targets.zeros].map((values) =>
    values.reduce(
      (sum, { value: { re, im }, times }) => sum + times * (im === 0 || (undamped && re === 0) ? 1 : 2),
      0,
    ),
  );
  if (poles + zeros > order || zeros === order) {
    throw new InputError(
      `Too many constraints: ${poles} for poles and ${zeros} for zeros, with ${order} coordinates. There may be ${order} in all, and at most ${order - 1} for zeros.`,
    );
  }
}

function auxiliaryCandidates({ B, C, Cv }: SecondOrder, settings: Settings): Matrix[] {
  const own = settings.auxiliaryValues;
  if (own && own.length !== B.rows) {
    throw new InputError(
      `The auxiliary row needs ${B.rows} values, one per coordinate, but has ${own.length}.`,
    );
  }
  if (own) return [columnVector(own)];
  const first = { output: [transpose(C), transpose(Cv)], input: [B], random: [] }[settings.auxiliary];
  return [...first.map((X) => column(X, 0)), seededRandom(settings.seed).matrix(B.rows, 1)];
}

function interpolant(
  model: SecondOrder,
  points: Repeated[],
  order: number,
  targets: Targets,
  settings: Settings,
): SecondOrder {
  const placing = targets.poles.length + targets.zeros.length > 0;
  if (settings.g ?? settings.f2 ?? settings.f1 ?? settings.h1) {
    if (placing)
      throw new InputError('Give either poles and zeros, or a member of the family (g, f2, f1, h1).');
    if (model.B.cols > 1)
      throw new InputError('A member of the family needs one input: choose it first.', {
        remedies: [{ setting: 'inputs' }],
      });
    return familyMember(model, points, settings);
  }
  const V = interpolationSpace(model, points, order);
  if (V.cols === 0) throw new InputError('No input reaches a coordinate, so there is nothing to reduce.');
  if (!placing) return projectCoordinates(model, { V });
  checkCount(model, targets, V.cols);
  const W = placingSpace(model, V, auxiliaryRow(V, auxiliaryCandidates(model, settings)), targets);
  return projectCoordinates(model, { V, W });
}

function match(model: SecondOrder, settings: Settings): Outcome {
  const { points, order } = pointsAndOrder(model, settings);
  const targets = targetsOf(model, points, settings);
  const reduced = interpolant(model, points, order, targets, settings);
  const result = structured(reduced);
  const placing = Boolean(settings.poles ?? settings.zeros);
  const matched = points
    .map(({ value, times }) => ({ value, times: Math.min(times, Math.floor(order / model.B.cols)) }))
    .filter(({ times }) => times > 0);
  const findings = [
    ...(placing ? [checkTargets(reduced, targets)] : []),
    ...(matched.length > 0 ? [checkMoments(model, reduced, matched)] : []),
  ];
  const kept = reduced.M.rows;
  return {
    ...result,
    shifts: withConjugates(matched.flatMap(({ value, times }) => Array<Complex>(times).fill(value))),
    warnings: [
      ...findings.flatMap(({ warnings }) => warnings),
      ...(kept < order
        ? [`The order is ${kept}, not ${order}: the points give no more independent vectors.`]
        : []),
      ...(placing && !stability(firstOrder(reduced)).stable
        ? ['Placement does not keep the other poles stable: try another auxiliary row, or other targets.']
        : []),
    ],
    diagnostics: [...findings.flatMap(({ diagnostics }) => diagnostics), ...result.diagnostics],
  };
}

export const soMm = defineMethod({
  id: 'so-mm',
  title: 'Second-order moment matching',
  goal: 'structure',
  summary: 'Interpolates with mass, damping and stiffness matrices, and can place poles and zeros too.',
  citations: [
    'X. Cheng, T. C. Ionescu, O. V. Iftime and I. Necoara, “Moment matching for second-order systems with pole-zero placement”.',
  ],
  kinds: ['second-order', 'network'],
  keepsKind: () => true,
  needsStability: false,
  options,
  run(model, settings) {
    try {
      return match(secondOrderOf(model)!, settings);
    } catch (error) {
      if (!(error instanceof ShiftOnPole)) throw error;
      throw new InputError(
        `${formatComplex(error.shift)} is a pole of the full or the reduced model, so it cannot be a point or a target: move it a little.`,
      );
    }
  },
});
