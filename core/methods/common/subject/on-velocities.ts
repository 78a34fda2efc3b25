// Lets a method that projects a structure's coordinates take accelerations: it projects their velocities.
import type * as z from 'zod';
import type { Model, SecondOrder } from '../../../models/model.ts';
import { summarize } from '../../../models/kinds.ts';
import { withAccelerations, withVelocities } from '../../../models/structure/accelerations.ts';
import type { Method } from '../../method.ts';

const NOTE = 'The method chose its coordinates by the velocities at the sensors of acceleration.';

export const onVelocities = <Schema extends z.ZodObject>(method: Method<Schema>): Method<Schema> => ({
  ...method,
  run(model: Model, options, context) {
    if (model.kind !== 'second-order' || !model.Ca || !method.keepsKind?.(options, summarize(model)))
      return method.run(model, options, context);
    // Its bounds are those of the velocities.
    const { bounds: _, ...outcome } = method.run(withVelocities(model), options, context);
    return {
      ...outcome,
      model: withAccelerations(model, outcome.model as SecondOrder),
      notes: [...(outcome.notes ?? []), NOTE],
    };
  },
});
