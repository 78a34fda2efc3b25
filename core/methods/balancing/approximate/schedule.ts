// Which shifts to take, and how far. They are shifts of the model's `lyapunovForm`, so continuous in any case.
import { bandFrom } from '../../../analysis/norms/band.ts';
import { frequencyScale } from '../../../analysis/stability/spectrum.ts';
import { InputError } from '../../../errors.ts';
import { complex, formatComplex, minus, modulus, over, plus } from '../../../linalg/complex.ts';
import { upperHalf } from '../../../linalg/conjugates.ts';
import { geometricSpace } from '../../../linalg/spacing.ts';
import type { Complex } from '../../../linalg/types.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model, System } from '../../../models/model.ts';
import { schurOf } from '../../../models/size.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { irka } from '../../h2-optimal/irka/irka.ts';
import { QUIET } from '../../common/iteration/iterate.ts';
import { type ApproximateOptions, DEFAULT_LIMIT } from './options.ts';
import { AT_INFINITY, blockWidth, countShifts, type Recipe, type Schedule } from './spaces.ts';

const ONE = complex(1);

function toContinuous(system: System, z: Complex): Complex {
  if (!isDiscrete(system)) return z;
  return modulus(plus(z, ONE)) === 0 ? AT_INFINITY : over(minus(z, ONE), plus(z, ONE));
}

/** A shift of the schedule as a point of the model's own plane. */
export function fromContinuous(system: System, s: Complex): Complex {
  if (!isDiscrete(system)) return s;
  if (s.re === Infinity) return complex(-1);
  return modulus(minus(ONE, s)) === 0 ? AT_INFINITY : over(plus(ONE, s), minus(ONE, s));
}

/** Whether ADI makes progress with this shift of the schedule. */
export const suitsAdi = ({ re }: Complex): boolean => re > 0 && re < Infinity;

function givenShifts(system: System, shifts: readonly Complex[], recipe: Recipe): Complex[] {
  const unfit = recipe.adi && shifts.find((shift) => !suitsAdi(toContinuous(system, shift)));
  if (unfit) {
    const where = isDiscrete(system) ? 'outside the unit circle' : 'right of the imaginary axis';
    throw new InputError(`ADI needs shifts ${where}, and ${formatComplex(unfit)} is not.`);
  }
  return upperHalf(shifts).map((shift) => toContinuous(system, shift));
}

const SHIFTS_PER_DECADE = 2;

function logarithmicShifts(system: System, options: ApproximateOptions, width: number): Complex[] {
  const { band, shiftCount, subspace, order = 1 } = options;
  const { low, high } = band ? bandFrom(band, system) : frequencyScale(system);
  if (low === 0) throw new InputError('The band of logarithmic shifts must start above zero.');
  const spread = Math.max(order / width, SHIFTS_PER_DECADE * Math.log10(high / low));
  const { sampleTime } = system;
  return geometricSpace(low, high, shiftCount ?? Math.ceil(subspace ? subspace / width : spread)).map((s) =>
    // The image of z = e^{sT}.
    complex(sampleTime === undefined ? s : Math.tanh((s * sampleTime) / 2)),
  );
}

function irkaShifts(model: Model, { shiftCount, order }: ApproximateOptions): readonly Complex[] {
  const count = shiftCount ?? order;
  if (!count) throw new InputError('Shifts from IRKA need an order or a shift-count.');
  const { shifts } = irka.run(model, irka.options.parse({ order: count }), QUIET);
  if (!shifts)
    throw new InputError(`The model's numerical rank is below ${count}: ask IRKA for fewer shifts.`);
  return shifts;
}

function cycleOf(model: Model, options: ApproximateOptions, recipe: Recipe): Complex[] | undefined {
  const system = firstOrder(model);
  if (options.shifts) return givenShifts(system, options.shifts, recipe);
  switch (options.shiftRule) {
    case 'adaptive':
      return undefined;
    case 'logarithmic':
      return logarithmicShifts(system, options, blockWidth(system, recipe));
    case 'irka':
      return givenShifts(system, irkaShifts(model, options), recipe);
    case 'zero':
      return [complex(0)];
    case 'kpik':
      return [complex(0), AT_INFINITY];
  }
}

/** A basis may hold this many numbers by default: 2 GiB. */
const MOST_ENTRIES = 2 ** 28;
/** ADI has no dense equations to solve, and takes several shifts for each lightly damped pole. */
const ADI_LIMIT = 2000;

function defaultLimit(system: System, recipe: Recipe, order: number = 1): number {
  // A small model's factors are compressed to its order, so there the limit can count shifts.
  const wanted = recipe.bases
    ? DEFAULT_LIMIT
    : ADI_LIMIT * (schurOf(system) ? blockWidth(system, recipe) : 1);
  return Math.max(4 * order, Math.min(wanted, Math.floor(MOST_ENTRIES / system.A.rows)));
}

export interface Plan extends Schedule {
  /** Whether the spaces grow to their limit at once, with no stopping rule. */
  readonly fixed: boolean;
}

export function planOf(model: Model, options: ApproximateOptions, recipe: Recipe): Plan {
  const system = firstOrder(model);
  const { shifts, order, maxSubspace } = options;
  if (shifts && options.shiftRule !== 'adaptive')
    throw new InputError('Give shifts or a shift-rule, not both.');
  const cycle = cycleOf(model, options, recipe);
  const width = blockWidth(system, recipe);
  const size = options.subspace ?? (shifts && !options.cycle ? countShifts(cycle!) * width : undefined);
  const limit = size ?? maxSubspace ?? defaultLimit(system, recipe, order);
  const narrow = recipe.bases && recipe.bases !== 'separate' ? width : Math.min(system.B.cols, system.C.rows);
  const reach = Math.ceil(limit / width) * narrow;
  if (order !== undefined && reach < order) {
    throw new InputError(
      `The subspace has ${reach} ${reach === 1 ? 'column' : 'columns'}, too few for order ${order}. Give more shifts or a larger subspace, or cycle the shifts.`,
    );
  }
  return { cycle, limit, fixed: size !== undefined };
}
