// Where iterations on shifts begin, when the user gives only an order.
import * as z from 'zod';
import {
  type Balancing,
  balancingFor,
  NEGLIGIBLE_HANKEL,
  truncateBelow,
} from '../../../analysis/gramians/balancing.ts';
import { USUAL_RESIDUAL } from '../../../analysis/gramians/gramians.ts';
import { type Mode, modesOf } from '../../../analysis/modes/modes.ts';
import { poles } from '../../../analysis/modes/roots.ts';
import { continuousPole, frequencyScale } from '../../../analysis/stability/spectrum.ts';
import { InputError, NumericalError } from '../../../errors.ts';
import { complex, modulus, polar } from '../../../linalg/complex.ts';
import { toComplex } from '../../../linalg/complex-matrix.ts';
import { orthonormalize } from '../../../linalg/dense.ts';
import { beside } from '../../../linalg/matrix.ts';
import { type Random, seededRandom } from '../../../linalg/random.ts';
import { geometricSpace, range } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { project, type ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';
import { checkOrder, orderFrom } from '../options/options.ts';
import { evenTangents, mirroredPoles, reflected, type Tangent } from '../krylov/tangents.ts';

export const startOption = field(
  z.enum(['auto', 'balanced', 'dominant', 'spread', 'random', 'box']).default('auto'),
  {
    title: 'Start',
    description:
      'Without shifts: mirror the poles of balanced truncation or the poles of largest residue, spread shifts over the model’s frequencies, or draw them at random there, or in the box around the mirrored poles. auto tries several where that is cheap.',
    advanced: true,
  },
);

export interface StartOptions {
  readonly order?: number;
  readonly shifts?: readonly Complex[];
  readonly start: z.output<typeof startOption>;
  readonly seed: number;
}

/** A shift of the right half-plane, or for a discrete model its image e^{sT}. */
function inDomain({ sampleTime }: System, s: Complex): Complex {
  if (sampleTime === undefined) return s;
  return s.im === 0
    ? complex(Math.exp(s.re * sampleTime))
    : polar(Math.exp(s.re * sampleTime), s.im * sampleTime);
}

function withRandomDirections(system: System, shifts: readonly Complex[], random: Random): Tangent[] {
  return shifts.map((shift) => ({
    shift: inDomain(system, shift),
    right: toComplex(random.matrix(system.B.cols, 1)),
    left: toComplex(random.matrix(system.C.rows, 1)),
  }));
}

/** Real shifts in constant ratio over the model's frequency scale. */
export function spreadTangents(system: System, order: number, seed: number): Tangent[] {
  const { low, high } = frequencyScale(system);
  const shifts = geometricSpace(low, Math.max(high, 2 * low), order).map((value) => complex(value));
  return withRandomDirections(system, shifts, seededRandom(seed));
}

/** Conjugate pairs, and one real shift for an odd order, of log-uniform size over the model's frequency scale. */
export function randomTangents(system: System, order: number, seed: number): Tangent[] {
  const { low, high } = frequencyScale(system);
  const random = seededRandom(seed);
  const size = (): number => low * Math.max(high / low, 2) ** random.uniform();
  const pairs = range(order >> 1).map(() => polar(size(), (Math.PI / 2) * (0.1 + 0.89 * random.uniform())));
  return withRandomDirections(system, order % 2 === 1 ? [...pairs, complex(size())] : pairs, random);
}

/** Uniform in the rectangle that holds the mirrored poles, as in Gugercin (2008), Section 4. */
function boxTangents(system: System, order: number, seed: number): Tangent[] {
  const all = poles(system).values.map((pole) => continuousPole(pole, system.sampleTime));
  const rates = all.map(({ re }) => Math.abs(re));
  const [least, most, top] = [Math.min(...rates), Math.max(...rates), Math.max(...all.map(({ im }) => im))];
  const random = seededRandom(seed);
  const pairs = top > 0 ? order >> 1 : 0;
  const shifts = range(order - pairs).map((k) =>
    complex(least + (most - least) * random.uniform(), k < pairs ? top * (1 - random.uniform()) : 0),
  );
  return withRandomDirections(system, shifts, random);
}

/** Tangents, with the stable model whose poles they mirror if there is one. */
export interface StartingPoint {
  readonly tangents: readonly Tangent[];
  readonly model?: ReducedModel;
}

export interface Start {
  /** Follows "Restarted from". */
  readonly title: string;
  make(): StartingPoint;
}

/** The mirrored poles of a model, filled up with spread shifts if it has too few. */
export function mirroring(
  system: System,
  model: ReducedModel | undefined,
  order: number,
  seed: number,
): StartingPoint {
  const tangents = model ? reflected(mirroredPoles(model), isDiscrete(system)) : [];
  const missing = order - (model?.A.rows ?? 0);
  return missing > 0
    ? { tangents: [...tangents, ...spreadTangents(system, missing, seed)] }
    : { tangents, model };
}

function balancedStart(system: System, order: number, seed: number): StartingPoint {
  const balancing = balancingFor(system, order);
  const kept = Math.min(order, balancing.rank);
  return mirroring(system, kept > 0 ? balancing.truncate(kept) : undefined, order, seed);
}

/** The mirrored poles of balanced truncation, filled up with spread shifts past the model's numerical rank. */
export const balancedTangents = (system: System, order: number, seed: number): Tangent[] => [
  ...balancedStart(system, order, seed).tangents,
];

/** Hankel values below this share of the last one that is kept hardly move a reduced model. */
const STAND_IN_CUT = 1e-4;
/** A stand-in has at most this many states beyond twice the order, so that it stays cheap. */
const STAND_IN_EXTRA = 150;

/** A balanced truncation that behaves as the model does, as far as a reduction to this order can tell. */
function relevantPart(system: System, order: number): ReducedModel | undefined {
  const balancing = balancingFor(system, order);
  const { values, rank } = balancing;
  const least = Math.max(
    STAND_IN_CUT * values[Math.min(order, rank - 1)],
    values[2 * order + STAND_IN_EXTRA] ?? 0,
  );
  return truncateBelow(balancing, Math.max(least / values[0], NEGLIGIBLE_HANKEL))?.system;
}

/**
 * The mirrored poles of largest residue. Each is weighed by the H2 norm of its own term, so that the choice does
 * not favour fast poles. The poles are a stand-in's, which has left out those that do not matter.
 */
function dominantStart(system: System, order: number, seed: number): StartingPoint {
  const standIn = relevantPart(system, order);
  const weight = ({ pole, dominance }: Mode): number =>
    dominance * Math.sqrt(isDiscrete(system) ? 1 - modulus(pole) : -pole.re);
  const modes = standIn ? modesOf(standIn).filter(({ pole }) => pole.im >= 0) : [];
  const chosen: Mode[] = [];
  let room = order;
  for (const mode of modes.sort((a, b) => weight(b) - weight(a))) {
    const size = mode.pole.im === 0 ? 1 : 2;
    if (size > room) continue;
    chosen.push(mode);
    room -= size;
  }
  const span = (side: 'right' | 'left'): Matrix =>
    orthonormalize(
      beside(chosen.flatMap(({ pole, [side]: { re, im } }) => (pole.im === 0 ? [re] : [re, im]))),
    );
  const model = chosen.length > 0 ? project(standIn!, { V: span('right'), W: span('left') }) : undefined;
  return mirroring(system, model, order, seed);
}

const STARTS = {
  balanced: { title: 'balanced truncation', make: balancedStart },
  dominant: { title: 'the dominant poles', make: dominantStart },
  spread: {
    title: 'evenly spread shifts',
    make: (...request: Parameters<typeof spreadTangents>) => ({ tangents: spreadTangents(...request) }),
  },
  random: {
    title: 'random shifts',
    make: (...request: Parameters<typeof randomTangents>) => ({ tangents: randomTangents(...request) }),
  },
  box: {
    title: 'random shifts among the mirrored poles',
    make: (...request: Parameters<typeof boxTangents>) => ({ tangents: boxTangents(...request) }),
  },
};

type StartName = keyof typeof STARTS;

/** The start that is asked for, and then the others. Those from Gramians are left out where solves are inexact. */
function startNames(system: System, { start }: StartOptions): StartName[] {
  const usual: StartName[] = pencilOf(system).inexact
    ? ['spread', 'random']
    : ['balanced', 'dominant', 'spread', 'random'];
  return start === 'auto' ? usual : [start, ...usual.filter((name) => name !== start)];
}

/** Whether the first start computes the Gramians. */
export const usesGramians = (system: System, options: StartOptions): boolean =>
  !options.shifts && ['balanced', 'dominant'].includes(startNames(system, options)[0]);

/** The starts in order of preference: the given shifts, if there are any, come first. */
export function startsFor(system: System, options: StartOptions): Start[] {
  const { shifts, seed } = options;
  const order = orderFrom(options.order, shifts, 'shift');
  checkOrder(order, system.A.rows);
  const own = startNames(system, options).map((name) => ({
    title: STARTS[name].title,
    make(): StartingPoint {
      try {
        return STARTS[name].make(system, order, seed);
      } catch (error) {
        // Repeated poles or equal Hankel values can leave no model of this order to start from.
        if (error instanceof NumericalError) return STARTS.spread.make(system, order, seed);
        throw error;
      }
    },
  }));
  return shifts
    ? [{ title: 'the given shifts', make: () => ({ tangents: evenTangents(system, shifts) }) }, ...own]
    : own;
}

export const startingTangents = (system: System, options: StartOptions): Tangent[] => [
  ...startsFor(system, options)[0].make().tangents,
];

export const NOTHING_TO_REDUCE =
  'No input reaches an output through the states, so there is nothing to reduce.';

/** Where the order asked for exceeds the model's numerical rank, the smaller model that is exact already. */
export function exactIfSmaller(balancing: Balancing, order: number): Outcome | undefined {
  const { rank, residual } = balancing;
  if (rank === 0) throw new InputError(NOTHING_TO_REDUCE);
  if (rank >= order) return undefined;
  const standIn = truncateBelow(balancing, NEGLIGIBLE_HANKEL);
  if (!standIn || residual > USUAL_RESIDUAL) return undefined;
  const kept = standIn.system.A.rows;
  return {
    model: standIn.system,
    preserved: ['stability'],
    warnings: [
      `The model's numerical rank is ${kept}, below the order ${order} asked for. The result has order ${kept}, and is exact but for rounding.`,
    ],
  };
}
