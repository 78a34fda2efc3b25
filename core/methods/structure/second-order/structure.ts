// What the methods that return a second-order model share.
import * as z from 'zod';
import { InputError } from '../../../errors.ts';
import { isPositiveDefinite } from '../../../linalg/definite.ts';
import { unitColumns } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { toDense } from '../../../linalg/sparse.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { hasSymmetry } from '../../../models/second-order.ts';
import { modalCoordinates } from '../../../models/structure/coordinates.ts';
import { field } from '../../../options.ts';
import type { Outcome } from '../../method.ts';

export const STRUCTURE = 'second-order structure';

export const coordinates = field(z.int().min(1), {
  title: 'Order',
  description: 'The number of coordinates of the reduced model, which has twice as many states.',
});

export const isSymmetricModel = ({ M, D, K }: SecondOrder): boolean => [M, D, K].every(hasSymmetry);

/** Whether the columns of M, each scaled to unit length, are independent by more than rounding. */
export function hasInvertibleMass({ M }: SecondOrder): boolean {
  const values = kernel().singularValues(unitColumns(toDense(M)));
  return values.at(-1)! > Number.EPSILON * values[0];
}

/** Whether M is invertible, or springs hold the directions in which it is not. */
export const hasResponse = (model: SecondOrder): boolean =>
  hasInvertibleMass(model) || modalCoordinates(model) !== undefined;

/** A result with what it keeps, all of which is checked on its own matrices. */
export function structured(
  model: SecondOrder,
): Required<Pick<Outcome, 'model' | 'preserved' | 'diagnostics'>> {
  if (!hasResponse(model)) {
    throw new InputError('The reduced mass matrix is singular. Try another order, or other settings.');
  }
  const rows = (['M', 'D', 'K'] as const).map((name) => {
    const symmetric = hasSymmetry(model[name]);
    return { name, symmetric, definite: symmetric && isPositiveDefinite(model[name]) === true };
  });
  const word = (holds: boolean): string => (holds ? 'yes' : 'no');
  return {
    model,
    preserved: [
      STRUCTURE,
      ...(rows.every(({ symmetric }) => symmetric) ? ['symmetry'] : []),
      ...(rows.every(({ definite }) => definite) ? ['definiteness', 'stability'] : []),
    ],
    diagnostics: [
      {
        type: 'table',
        title: 'Structure of the result',
        note: 'With all three symmetric and positive definite, it is a damped mechanical system, and so is stable.',
        columns: ['Matrix', 'Symmetric', 'Positive definite'],
        rows: rows.map(({ name, symmetric, definite }) => [name, word(symmetric), word(definite)]),
      },
    ],
  };
}
