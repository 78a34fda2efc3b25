// Contenders made ready to run on one model.
import { exactBalancing, truncateBelow } from '../../analysis/gramians/balancing.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { memoize } from '../../memo.ts';
import type { Model, System } from '../../models/model.ts';
import { stateSpace } from '../../models/state-space.ts';
import { parseOptions } from '../../options.ts';
import type { Method, Outcome } from '../method.ts';
import { QUIET } from '../common/iteration/iterate.ts';
import { keepingUnstablePart } from '../common/subject/keep-unstable.ts';
import { contendersFor, type Registered } from './contenders.ts';
import type { Task } from './judge.ts';
import type { Racer } from './search.ts';

export interface Entrant extends Racer {
  readonly label: string;
  readonly method?: string;
  build(order: number, thorough?: boolean): Outcome;
}

/** A method in the registry, unless it does not take the model. */
export type MethodFinder = (id: string, model: Model) => Method | undefined;

/** Truncations come in multiples of this order, so that neighbouring orders share one. */
const REHEARSAL_STEP = 128;

const rehearsals = memoize((_: System) => new Map<number, System | undefined>());

/** A truncation of well over twice the order, where that halves the model. Results are still judged on the whole. */
function truncationFor(system: System, order: number): System | undefined {
  const size = REHEARSAL_STEP * Math.ceil((2 * order + REHEARSAL_STEP / 2) / REHEARSAL_STEP);
  const balancing = 2 * size > system.A.rows ? undefined : exactBalancing(system);
  if (!balancing) return undefined;
  const known = rehearsals(system);
  if (!known.has(size)) {
    const { values, rank } = balancing;
    known.set(size, truncateBelow(balancing, values[Math.min(size, rank - 1)] / values[0])?.system);
  }
  const found = known.get(size);
  return found && found.A.rows > 2 * order ? found : undefined;
}

const asModel = memoize((system: System): Model =>
  'kind' in system ? (system as Model) : stateSpace(system),
);

function registered({ model, system }: Task, contender: Registered, method: Method, seed: number): Entrant {
  const { variant, options, brief, mayRehearse } = contender;
  function run(subject: Model, order: number, thorough?: boolean): Outcome {
    const given = Object.entries({ seed, order, ...(!thorough && brief) });
    const known = Object.fromEntries(given.filter(([key]) => key in method.options.shape));
    return method.run(
      subject,
      parseOptions(method.title, method.options, { ...known, ...options?.(order) }),
      QUIET,
    );
  }
  return {
    ...contender,
    label: variant ? `${method.title}, ${variant}` : method.title,
    build(order, thorough) {
      if (!mayRehearse) return run(model, order, thorough);
      return keepingUnstablePart(system, { order, unstable: 'keep' }, (stable, states) =>
        run(asModel((!thorough && truncationFor(stable, states)) || stable), states, thorough),
      );
    },
  };
}

export const entrantsFor = (task: Task, find: MethodFinder, seed: number): Entrant[] =>
  contendersFor(task).flatMap((contender) => {
    if (!('method' in contender)) return [contender];
    const method = find(contender.method, task.model);
    const isBarred =
      method?.needsStability && !contender.mayRehearse && stability(task.system).stable === false;
    return method && !isBarred ? [registered(task, contender, method, seed)] : [];
  });
