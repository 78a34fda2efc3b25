// Whether a run can fit in memory. The figures err on the low side: a run that passes may still run out.
import { requireMemory } from '../../../memory.ts';
import type { ModelSummary } from '../../../models/model.ts';
import { gramianEntries } from '../../../models/size.ts';
import type { Options } from '../../../options.ts';
import type { Method } from '../../method.ts';

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Two bases, and the product of the model's matrices with one. */
const BASES = 3;
const WITHOUT_GRAMIANS =
  'The method krylov would fit, with given shifts and without its errors: it needs no Gramians.';

/** The sparse factors are checked by the kernel, once it knows their fill. */
export function checkMemory(method: Method, options: Options, model: ModelSummary): void {
  // Samples are no states, and a fit checks its own needs.
  if (model.samples) return;
  const states = model.states ?? model.order;
  const order = typeof options.order === 'number' ? options.order : 1;
  const bases = BYTES * states * BASES * order;
  requireMemory(
    bases,
    `A basis of ${order} vectors`,
    'Lower the order: krylov holds the least for each state.',
  );
  const usesGramians =
    method.goal === 'balancing' || method.goal === 'automatic' || (method.needsStability && !options.shifts);
  if (!usesGramians) return;
  requireMemory(bases + BYTES * gramianEntries(model), `${method.title}, on this model,`, WITHOUT_GRAMIANS);
}
