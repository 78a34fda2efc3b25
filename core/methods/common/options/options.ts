// Options that mean the same in every method, and so have one name and one flag.
import * as z from 'zod';
import { InputError } from '../../../errors.ts';
import { checkConjugateClosed } from '../../../linalg/conjugates.ts';
import type { Complex } from '../../../linalg/types.ts';
import { complexList, field, type PointRole } from '../../../options.ts';

export const requiredOrder = field(z.int().min(1), {
  title: 'Order',
  description: 'The number of states of the reduced model.',
});

export const optionalOrder = field(z.int().min(1).optional(), {
  title: 'Order',
  description: 'The number of states of the reduced model. It may be left out where a list fixes it.',
});

export const tolerance = (standard: number, description: string): z.ZodDefault<z.ZodNumber> =>
  field(z.number().positive().lt(1).default(standard), { title: 'Tolerance', description, advanced: true });

export const stepLimit = (standard: number): z.ZodDefault<z.ZodInt> =>
  field(z.int().min(1).default(standard), {
    title: 'Step limit',
    description: 'The most steps to take. A run that reaches it is flagged as unconverged.',
    advanced: true,
  });

export const seed = field(z.int().min(0).default(0), {
  title: 'Seed',
  description: 'Seeds whatever the method draws at random, so that a run can be repeated.',
  advanced: true,
});

export const pointList = (
  plane: PointRole,
  title: string,
  description: string,
): z.ZodOptional<ReturnType<typeof complexList>> =>
  field(complexList().optional(), { title, description, plane });

/** The order as given, or as a conjugate-closed list fixes it. `noun` is such as "shift". */
export function orderFrom(
  order: number | undefined,
  list: readonly Complex[] | undefined,
  noun: string,
): number {
  if (!list) {
    if (order === undefined) throw new InputError(`Give an order, or a list of ${noun}s.`);
    return order;
  }
  checkConjugateClosed(noun, list);
  if (order !== undefined && order !== list.length) {
    throw new InputError(
      `The order is ${order}, but the list of ${noun}s has ${list.length}: they must agree.`,
    );
  }
  return list.length;
}

/** `states` is the full model's order. */
export function checkOrder(order: number, states: number): void {
  if (order >= states) {
    throw new InputError(
      `The order ${order} is out of range: it must be below the model's own order, ${states}.`,
    );
  }
}
