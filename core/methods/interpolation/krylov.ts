import * as z from 'zod';
import { stability } from '../../analysis/stability/stability.ts';
import { explainBreakdown, InputError } from '../../errors.ts';
import { complex } from '../../linalg/complex.ts';
import { complexTabulate } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { project } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { type Pencil, pencilOf } from '../../models/pencil.ts';
import { complexList, field } from '../../options.ts';
import { progress } from '../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../method.ts';
import { BEATTIE_GUGERCIN_INEXACT, GUGERCIN_ANTOULAS_BEATTIE_2008 } from '../common/options/citations.ts';
import { checkOrder, optionalOrder, orderFrom, pointList, seed } from '../common/options/options.ts';
import { directionsOption, withDirections } from '../common/options/directions.ts';
import { type Bases, inexactErrorTable } from '../common/krylov/inexact-errors.ts';
import { leftBasis, rightBasis, tangentialBases } from '../common/krylov/bases.ts';
import { InexactSolver, solverOptions } from '../common/krylov/solver.ts';
import { balancedTangents, randomTangents, spreadTangents } from '../common/shifts/start.ts';
import { evenTangents, shiftsOf, type Tangent } from '../common/krylov/tangents.ts';

const schema = z.object({
  order: optionalOrder,
  shifts: pointList(
    'shifts',
    'Shifts',
    'Where to interpolate. A repeated shift matches more derivatives, and an order that is a multiple of their number repeats them all. If left out, they come from the model.',
  ),
  sides: field(z.enum(['two', 'one']).default('two'), {
    title: 'Sides',
    description:
      'Two-sided projection matches twice as many moments. One-sided keeps a model stable whose E and −(A + Aᵀ) are positive definite.',
  }),
  leftShifts: field(complexList().optional(), {
    title: 'Left shifts',
    description: 'As many other points, at which to match values in place of the derivatives at the shifts.',
    plane: 'shifts',
    advanced: true,
  }),
  rightDirections: directionsOption('Input directions', 'inputs'),
  leftDirections: directionsOption('Output directions', 'outputs'),
  block: field(z.boolean().default(false), {
    title: 'Whole matrix',
    description:
      'Match every input and output at each shift rather than one direction, with a state per input for each.',
    advanced: true,
  }),
  polynomial: field(z.enum(['keep', 'ignore']).default('keep'), {
    title: 'Polynomial part',
    description:
      'For a descriptor model: keep it exactly, or project as if E were invertible, whose error may grow without bound.',
    advanced: true,
  }),
  ...solverOptions,
  diagnose: field(z.boolean().default(false), {
    title: 'Diagnose',
    description:
      'With GMRES, tabulate what its residuals do to the interpolation, at the cost of accurate solves.',
    advanced: true,
  }),
  seed,
});

type KrylovOptions = z.output<typeof schema>;

/** How many states a shift takes. */
function blockSize(
  { B, C }: System,
  { block, sides, rightDirections, leftDirections }: KrylovOptions,
): number {
  if (!block) return 1;
  if (rightDirections || leftDirections)
    throw new InputError('Give directions or ask for the whole matrix, not both.');
  if (sides === 'two' && B.cols !== C.rows)
    throw new InputError(
      'Matching the whole matrix from two sides needs as many inputs as outputs. Match it from one side.',
      { remedies: [{ setting: 'sides', value: 'one' }] },
    );
  return B.cols;
}

function wholeMatrix(tangent: Tangent): Tangent[] {
  const unit = ({ re }: ComplexMatrix, k: number): ComplexMatrix =>
    complexTabulate(re.rows, 1, (i) => complex(Number(i === k % re.rows)));
  return range(tangent.right.re.rows).map((k) => ({
    ...tangent,
    right: unit(tangent.right, k),
    left: unit(tangent.left, k),
  }));
}

/** The mirrored poles of balanced truncation, where that can be had; otherwise shifts across the model's band. */
function ownTangents(system: System, count: number, { polynomial, seed }: KrylovOptions): Tangent[] {
  if (polynomial === 'ignore')
    throw new InputError('Give the shifts if the polynomial part is to be ignored.');
  if (pencilOf(system).inexact) return spreadTangents(system, count, seed);
  // Spread shifts begin and end at the size of a pole, which in an unstable model may be the pole itself.
  return (stability(system).stable ? balancedTangents : randomTangents)(system, count, seed);
}

/** The tangents of both bases. `left` is absent where it is `right`. */
function chooseTangents(system: System, options: KrylovOptions): { right: Tangent[]; left?: Tangent[] } {
  const { shifts, leftShifts, sides } = options;
  const width = blockSize(system, options);
  const least = width * (shifts?.length ?? 1);
  const order = options.order ?? width * orderFrom(undefined, shifts, 'shift');
  checkOrder(order, system.A.rows);
  if (order % least !== 0)
    throw new InputError(
      `The order ${order} must be a multiple of ${least}, the number of states that ${shifts ? 'the shifts take' : 'a shift takes'}.`,
    );
  if (leftShifts && (sides === 'one' || leftShifts.length !== shifts?.length))
    throw new InputError('Left shifts need a two-sided projection, and as many shifts as left shifts.');
  const repeats = shifts ? order / least : 1;
  const expand = (tangents: readonly Tangent[]): Tangent[] =>
    tangents.flatMap((tangent) =>
      range(repeats).flatMap(() => (options.block ? wholeMatrix(tangent) : [tangent])),
    );
  const first = shifts ? evenTangents(system, shifts) : ownTangents(system, order / width, options);
  const right = withDirections(first, 'right', options.rightDirections);
  const left = withDirections(
    leftShifts ? evenTangents(system, leftShifts) : right,
    'left',
    options.leftDirections,
  );
  return leftShifts ? { right: expand(right), left: expand(left) } : { right: expand(left) };
}

const BREAKDOWN = 'The projection at these shifts is singular. Try other shifts, a lower order or one side.';

function interpolate(system: System, options: KrylovOptions, solver?: InexactSolver): Outcome {
  const { right, left } = chooseTangents(system, options);
  const basesBy = (pencil: Pencil): Bases => {
    if (options.sides === 'two' && !left) return tangentialBases(system, right, pencil);
    const V = rightBasis(system, right, pencil);
    return { V, W: left ? leftBasis(system, left, pencil) : V };
  };
  progress('Interpolating');
  const bases = basesBy(solver?.nextRound() ?? pencilOf(system));
  return explainBreakdown(
    () => ({
      model: project(system, bases),
      shifts: shiftsOf([...right, ...(left ?? [])]),
      diagnostics: solver && options.diagnose ? [inexactErrorTable(solver, right, bases, basesBy)] : [],
    }),
    BREAKDOWN,
  );
}

/** Rational Krylov projection: Gugercin, Antoulas and Beattie (2008), §2.1, with tangential directions. */
export const krylov = defineMethod({
  id: 'krylov',
  title: 'Rational Krylov',
  goal: 'interpolation',
  summary:
    'Matches the response and its derivatives at chosen points, in one pass and for unstable models too.',
  citations: [GUGERCIN_ANTOULAS_BEATTIE_2008, BEATTIE_GUGERCIN_INEXACT],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  options: schema,
  run(model, options) {
    if (options.solver === 'direct') return interpolate(firstOrder(model), options);
    const solver = new InexactSolver(firstOrder(model), options);
    return solver.account(interpolate(solver.system, options, solver));
  },
});
