// Lets a method for models take a sampled response too.
import type * as z from 'zod';
import { InputError } from '../../errors.ts';
import type { ModelSummary } from '../../models/model.ts';
import type { Method, Outcome, RunContext } from '../method.ts';
import type { Samples } from './request.ts';

export interface SampleUse<Options> {
  /** Options that only samples take. */
  readonly options?: z.ZodRawShape;
  refuses(model: ModelSummary): string | undefined;
  run(samples: Samples, options: Options, context: RunContext): Outcome;
}

export function alsoOnSamples<Options>(method: Method, use: SampleUse<Options>): Method {
  const own = Object.entries(use.options ?? {});
  return {
    ...method,
    kinds: [...method.kinds, 'sampled'],
    options: method.options.extend(use.options ?? {}),
    refuses: (model) => (model.samples ? use.refuses(model) : method.refuses?.(model)),
    run(model, options, context) {
      if (model.kind === 'sampled') return use.run(model, options as Options, context);
      const given = own.find(([key]) => options[key] !== undefined);
      if (given)
        throw new InputError(`${(given[1] as z.ZodType).meta()?.title} is for sampled responses only.`);
      return method.run(model, options, context);
    },
  };
}
