// How near a large model's stand-in must be for a run that has a measure of its own.
import type * as z from 'zod';
import { withModels } from '../../../analysis/control/measures.ts';
import { InputError, NumericalError } from '../../../errors.ts';
import { needForResult } from '../../../judge/measures/measure.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { Model } from '../../../models/model.ts';
import { properPart } from '../../../models/proper-part.ts';
import type { Options } from '../../../options.ts';
import { QUIET } from '../../common/iteration/iterate.ts';
import type { Method, StandInUse } from '../../method.ts';

/** The method is tried on the stand-in in hand, which must then lie well within that error where the measure looks. */
export const inOwnMeasure = <Schema extends z.ZodObject>(
  method: Method<Schema>,
  applies: (options: Options) => boolean = () => true,
): StandInUse<z.output<Schema>> => ({
  only: applies,
  need(options, standIn) {
    if (!applies(options)) return undefined;
    const full = properPart(standIn);
    const { system, polynomial } = full;
    try {
      const { model, measure } = method.run(polynomial ? (system as Model) : standIn, options, {
        ...QUIET,
        polynomial,
      });
      const reduced = { system: model as ReducedModel, polynomial };
      return measure && needForResult({ full, reduced, unbounded: false }, withModels(measure, options));
    } catch (error) {
      // What an early stand-in cannot give, the last may. If not, the run itself says why.
      if (error instanceof InputError || error instanceof NumericalError) return undefined;
      throw error;
    }
  },
});
