// What the user asks of a loop, and a sound starting design for whatever is left open.
import * as z from 'zod';
import { InputError } from '../../errors.ts';
import { complex, modulus, over, polar, times, minus } from '../../linalg/complex.ts';
import { withConjugates } from '../../linalg/conjugates.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import { field } from '../../options.ts';
import { significant } from '../../significant.ts';
import { pointList } from '../common/options/options.ts';
import { BUTTERWORTH_ORDER, phaseOf, type Specification, valueAt } from './loop.ts';

/** The constraints are a Cauchy system, which has no digits left beyond about this order. */
const MOST_ORDER = 40;

const numbers = (item: z.ZodNumber = z.number()): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z
    .array(item)
    .min(1)
    .max(MOST_ORDER / 2)
    .optional();

const frequency = (title: string, description: string, advanced?: boolean): z.ZodOptional<z.ZodNumber> =>
  field(z.number().positive().optional(), { title, description, unit: 'rad/s', advanced });

const coefficients = (title: string, description: string, advanced?: boolean): ReturnType<typeof numbers> =>
  field(numbers(), { title, description, advanced });

export const designOptions = z.object({
  order: field(z.int().min(2).max(MOST_ORDER).optional(), {
    title: 'Order',
    description: 'Twice the number of targets, whatever the plant’s order; 4 unless a list fixes it.',
  }),
  frequencies: field(numbers(z.number().positive()), {
    title: 'Frequencies',
    description: 'Where the loop has a target.',
    unit: 'rad/s',
  }),
  magnitudes: field(numbers(z.number().positive()), {
    title: 'Magnitudes',
    description: 'The loop’s gain at each, as a ratio.',
  }),
  phases: field(numbers(), { title: 'Phases', description: 'The loop’s phase at each.', unit: 'degrees' }),
  poles: pointList('poles', 'Closed-loop poles', 'Two for each target. They may repeat.'),
  rolloff: frequency('Roll-off', 'Adds closed-loop poles here until the controller is proper.'),
  performance: field(z.number().positive().default(10), {
    title: 'Performance',
    description: 'The factor by which disturbances in the low band must shrink.',
  }),
  lowBand: frequency(
    'Low band',
    `Where it ends, and W1, a Butterworth filter of order ${BUTTERWORTH_ORDER}, cuts off.`,
  ),
  highBand: frequency('High band', 'Where it begins: from here on the loop must stay below 1/W2.'),
  w2Numerator: coefficients('W2 numerator', 'The plant’s relative uncertainty, in descending powers of s.'),
  w2Denominator: coefficients(
    'W2 denominator',
    'By default W2 rises from 0.2 to 2 about the high band’s edge.',
  ),
  w1Numerator: coefficients('W1 numerator', 'A performance weight in place of the Butterworth filter.', true),
  w1Denominator: coefficients('W1 denominator', 'In descending powers of s.', true),
  crossover: frequency(
    'Crossover',
    'Scales the defaults of all the above; by default it follows the plant.',
    true,
  ),
});

type Given = z.output<typeof designOptions>;

/** Defaults are for reading and editing, so they have no more digits than that needs. */
const rounded = (value: number, digits: number = 2): number => significant(value, digits);

function targetCount({ order, frequencies, magnitudes, phases, poles }: Given): number {
  const count = frequencies?.length ?? (poles?.length ?? order ?? 4) / 2;
  if (!frequencies && (magnitudes ?? phases))
    throw new InputError('Magnitudes and phases need their frequencies.');
  if (!Number.isInteger(count))
    throw new InputError(
      `Each target takes two states, so the ${poles ? 'number of closed-loop poles' : 'order'} must be even.`,
    );
  if (2 * count > MOST_ORDER)
    throw new InputError(`A loop can have at most ${MOST_ORDER} closed-loop poles.`);
  for (const [noun, list] of Object.entries({ magnitudes, phases })) {
    if (list && list.length !== count)
      throw new InputError(`There are ${count} frequencies but ${list.length} ${noun}: they must agree.`);
  }
  if (poles && poles.length !== 2 * count) {
    const fault = poles.length > 2 * count ? 'Too many constraints' : 'Too few closed-loop poles';
    throw new InputError(
      `${fault}: each target places two closed-loop poles, ${2 * count} in all, but ${poles.length} are given.`,
    );
  }
  if (order !== undefined && order !== 2 * count)
    throw new InputError(`The order is ${order}, but the lists make it ${2 * count}: they must agree.`);
  const repeated = frequencies?.find((omega, k) => frequencies.indexOf(omega) < k);
  if (repeated) throw new InputError(`The frequency ${repeated} has two targets: move one of them.`);
  return count;
}

function checkWeight(name: string, numerator?: readonly number[], denominator?: readonly number[]): void {
  const degree = (list: readonly number[] = [1]): number =>
    list.some(Boolean) ? list.length - 1 - list.findIndex(Boolean) : -1;
  if (denominator && !numerator) throw new InputError(`${name} has a denominator but no numerator.`);
  if (degree(denominator) < 0) throw new InputError(`The denominator of ${name} is zero.`);
  if (degree(numerator) > degree(denominator))
    throw new InputError(`${name} is improper: its numerator has a higher degree than its denominator.`);
}

/** Well-damped pairs, spread below the crossover. */
const startingPoles = (count: number, crossover: number): Complex[] =>
  withConjugates(
    geometricSpace(crossover * 0.75, (crossover * 0.75) / 3 ** (count - 1), count).map((size) =>
      complex(rounded(-0.8 * size), rounded(0.6 * size)),
    ),
  );

/** The loop with these closed-loop poles whose own poles are real and slower, behind `lags` poles of roll-off. */
function referenceLoop(poles: readonly Complex[], rolloff: number, lags: number, omega: number): Complex {
  const s = complex(0, omega);
  const slower = poles.map((pole, k) => complex(-modulus(pole) * (k % 2 === 0 ? 0.1 : 0.6)));
  const lag = valueAt({ zeros: [], poles: [complex(-rolloff)], gain: rolloff }, s);
  const complement = minus(complex(1), valueAt({ zeros: slower, poles, gain: 1 }, s));
  const T = times(complement, polar(modulus(lag) ** lags, lags * Math.atan2(lag.im, lag.re)));
  return over(T, minus(complex(1), T));
}

/** What the defaults need to know of the plant. */
export interface PlantTraits {
  /** The size of its slowest pole. */
  slowest(): number;
  /** How many poles of roll-off a proper controller needs. */
  readonly lags: number;
}

/** Checks the options against each other, and fills in the rest. */
export function specify(given: Given, plant: PlantTraits): Specification {
  const count = targetCount(given);
  checkWeight('W1', given.w1Numerator, given.w1Denominator);
  checkWeight('W2', given.w2Numerator, given.w2Denominator);
  const listed = given.poles?.map(modulus).filter(Boolean) ?? given.frequencies ?? [];
  const crossover = given.crossover ?? (listed.length > 0 ? Math.max(...listed) : 3 * plant.slowest());
  const poles = given.poles ?? startingPoles(count, crossover);
  const frequencies =
    given.frequencies ??
    geometricSpace(crossover / 3 ** count, crossover, count).map((omega) => rounded(omega));
  const rolloff =
    given.rolloff ?? (plant.lags > 0 && !given.magnitudes ? rounded(10 * plant.lags * crossover) : undefined);
  const reference = frequencies.map((omega) =>
    referenceLoop(poles, rolloff ?? 1, rolloff ? plant.lags : 0, omega),
  );
  const highBand = given.highBand ?? rounded(5 * crossover);
  return {
    frequencies,
    magnitudes: given.magnitudes ?? reference.map((value) => rounded(modulus(value), 4)),
    phases: given.phases ?? reference.map((value) => rounded(phaseOf(value), 4)),
    poles,
    ...(rolloff !== undefined && { rolloff }),
    performance: given.performance,
    lowBand: given.lowBand ?? rounded(crossover / 25),
    highBand,
    ...(given.w1Numerator && { w1Numerator: given.w1Numerator, w1Denominator: given.w1Denominator ?? [1] }),
    w2Numerator: given.w2Numerator ?? [2, rounded(0.4 * highBand)],
    w2Denominator: given.w2Denominator ?? (given.w2Numerator ? [1] : [1, rounded(2 * highBand)]),
  };
}
