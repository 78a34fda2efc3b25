// Where iterations on shifts begin, when the user gives only an order.
import { z } from 'zod';
import { type Balancing, balancingFor, NEGLIGIBLE_HANKEL, truncateBelow } from '../../analysis/balancing.ts';
import { USUAL_RESIDUAL } from '../../analysis/gramians.ts';
import { frequencyScale } from '../../analysis/spectrum.ts';
import { InputError } from '../../errors.ts';
import { complex, polar } from '../../linalg/complex.ts';
import { toComplex } from '../../linalg/complex-matrix.ts';
import { type Random, seededRandom } from '../../linalg/random.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import type { System } from '../../models/model.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { field } from '../../options.ts';
import type { Outcome } from '../method.ts';
import { checkOrder, orderFrom } from './common-options.ts';
import { evenTangents, mirroredPoles, reflected, type Tangent } from './tangents.ts';

export const startOption = field(z.enum(['balanced', 'spread', 'random']).default('balanced'), {
  title: 'Start',
  description:
    'Without shifts: mirror the poles of balanced truncation, spread shifts over the model’s frequencies, or draw them at random there.',
  advanced: true,
});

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

/** The mirrored poles of balanced truncation, filled up with spread shifts past the model's numerical rank. */
export function balancedTangents(system: System, order: number, seed: number): Tangent[] {
  const balancing = balancingFor(system, order);
  const kept = Math.min(order, balancing.rank);
  const mirrored = kept > 0 ? reflected(mirroredPoles(balancing.truncate(kept)), isDiscrete(system)) : [];
  return [...mirrored, ...(kept < order ? spreadTangents(system, order - kept, seed) : [])];
}

const STARTS = { balanced: balancedTangents, spread: spreadTangents, random: randomTangents };

export function startingTangents(system: System, options: StartOptions): Tangent[] {
  const order = orderFrom(options.order, options.shifts, 'shift');
  checkOrder(order, system.A.rows);
  return options.shifts
    ? evenTangents(system, options.shifts)
    : STARTS[options.start](system, order, options.seed);
}

/** Where the order asked for exceeds the model's numerical rank, the smaller model that is exact already. */
export function exactIfSmaller(balancing: Balancing, order: number): Outcome | undefined {
  const { rank, residual } = balancing;
  if (rank === 0)
    throw new InputError('No input reaches an output through the states, so there is nothing to reduce.');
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
