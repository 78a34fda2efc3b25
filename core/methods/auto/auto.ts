import { passivity } from '../../analysis/passivity.ts';
import { stability } from '../../analysis/stability.ts';
import { Cancelled, InputError, NumericalError } from '../../errors.ts';
import { firstOrder, summarize } from '../../models/kinds.ts';
import type { Model } from '../../models/model.ts';
import type { ProperPart } from '../../models/proper-part.ts';
import { parseOptions } from '../../options.ts';
import { asSubtask, checkCancelled } from '../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Method, type Outcome, type RunContext } from '../method.ts';
import { type Advance, iterate, QUIET } from '../shared/iterate.ts';
import { accountOf, type Entry, isBetter, meetsRequest, type Winner } from './account.ts';
import { type Contender, contendersFor } from './contenders.ts';
import { matchDcByOutputs } from './dc-gain.ts';
import { judge } from './judge.ts';
import {
  autoOptions,
  type AutoOptions,
  errorName,
  type Property,
  type Request,
  requestFrom,
} from './request.ts';
import { type Attempt, nextAttempt } from './search.ts';

/** Without an order, a target that needs more states than this counts as out of reach. */
const MOST_ORDER = 256;

interface Job {
  readonly model: Model;
  readonly part: ProperPart;
  readonly request: Request;
  readonly contenders: readonly (Contender & { readonly implementation: Method })[];
  readonly seed: number;
}

interface State {
  readonly entries: readonly Entry[];
  readonly winner?: Winner;
}

/** The request, less what the model itself cannot offer; a property that it does not have is refused. */
function feasibleRequest(model: Model, part: ProperPart, options: AutoOptions): Request {
  const request = requestFrom(options, part.system);
  if (options.keepPassivity) {
    const { holds, note } = passivity(part);
    if (!holds) throw new InputError(`The model is not passive, so there is no passivity to keep. ${note}`);
  }
  const moot: Property[] = [
    ...(stability(part.system).stable === false ? (['stability'] as const) : []),
    ...(model.kind === 'state-space' ? (['structure'] as const) : []),
  ];
  return { ...request, keeps: request.keeps.filter((property) => !moot.includes(property)) };
}

function runContender({ model, part, request, contenders, seed }: Job, attempt: Attempt): Outcome {
  const { implementation, options, brief } = contenders[attempt.contender];
  const given = { seed, order: attempt.order, ...(!attempt.thorough && brief) };
  const known = Object.entries(given).filter(([key]) => key in implementation.options.shape);
  const settings = parseOptions(implementation.title, implementation.options, {
    ...Object.fromEntries(known),
    ...options?.(attempt.order),
  });
  const outcome = implementation.run(model, settings, QUIET);
  checkCancelled();
  if (!request.keeps.includes('DC gain')) return outcome;
  // The correction voids whatever the method promised, and the checks establish afresh what holds.
  return { model: matchDcByOutputs(part.system, outcome.model), diagnostics: outcome.diagnostics };
}

function tryOut(job: Job, state: State, attempt: Attempt): State {
  const { implementation, variant } = job.contenders[attempt.contender];
  const label = variant ? `${implementation.title}, ${variant}` : implementation.title;
  try {
    const outcome = runContender(job, attempt);
    const verdict = judge(job.model, job.part, outcome.model, job.request);
    const error = verdict.lacks.length > 0 ? Infinity : verdict.error.relative;
    const entry = { ...attempt, label, verdict, error, reached: summarize(outcome.model).order };
    const wins = !state.winner || isBetter(entry, state.winner.entry, job.request);
    return {
      entries: [...state.entries, entry],
      winner: wins ? { entry, outcome: { ...outcome, convergence: undefined } } : state.winner,
    };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof NumericalError)) throw error;
    return {
      ...state,
      entries: [...state.entries, { ...attempt, label, error: Infinity, failure: error.message }],
    };
  }
}

function search(job: Job, mostOrder: number, timeBudget: number, context: RunContext): Outcome {
  const { request, contenders } = job;
  const upcoming = ({ entries }: State): Attempt | undefined =>
    nextAttempt(contenders, { target: request.target, mostOrder }, entries);
  const isLate = ({ winner }: State): boolean => winner !== undefined && context.elapsed() > timeBudget;

  /** Up to and including the next trial that gives a model. */
  function advance(before: State): State {
    let state = before;
    for (let attempt = upcoming(state); attempt; attempt = upcoming(state)) {
      const [from, due] = [state, attempt];
      const stage = `Trying ${contenders[due.contender].implementation.title} at order ${due.order}`;
      try {
        state = asSubtask(
          stage,
          () => isLate(from),
          () => tryOut(job, from, due),
        );
      } catch (error) {
        checkCancelled();
        if (error instanceof Cancelled) break;
        throw error;
      }
      if (state.entries.at(-1)!.verdict) break;
    }
    return state;
  }

  return iterate<State>({ tol: request.target ?? 0, maxIter: Infinity }, context, {
    measure: `Relative ${errorName(request)}`,
    start: () => ({ entries: [] }),
    step(before): Advance<State> {
      const state = advance(before);
      const { entries, winner } = state;
      if (!winner)
        throw new InputError(`No method could reduce this model. ${entries[0]?.failure ?? ''}`.trim());
      const latest = entries.findLast(({ verdict }) => verdict)!;
      const outcome = accountOf(winner, entries, request);
      const cut = upcoming(state) !== undefined && isLate(state);
      const ending = meetsRequest(winner.entry, request) ? 'converged' : 'stalled';
      return {
        outcome: cut
          ? {
              ...outcome,
              notes: [...outcome.notes!, 'The time budget ended the search, so a better model may exist.'],
            }
          : outcome,
        state,
        change: latest.verdict!.error.relative,
        candidate: { label: latest.label, order: latest.reached!, valid: latest.verdict!.lacks.length === 0 },
        merit: -entries.length,
        verdict: cut || !upcoming(state) ? ending : 'continuing',
      };
    },
  });
}

/** `applicable` finds a method in the registry, unless it does not take the model. */
export const automatic = (
  applicable: (id: string, model: Model) => Method | undefined,
): Method<typeof autoOptions> =>
  defineMethod({
    id: 'auto',
    title: 'Automatic',
    goal: 'automatic',
    summary: 'The smallest model that is good enough: races the methods that apply, and checks the winner.',
    citations: ['The candidates are the other methods of Ritz, each with its own citation.'],
    kinds: FIRST_ORDER_KINDS,
    needsStability: false,
    keepsKind: ({ keepStructure }) => keepStructure,
    options: autoOptions,
    run(model, options, context) {
      const part = { system: firstOrder(model), polynomial: context.polynomial };
      const request = feasibleRequest(model, part, options);
      const hasGramians = stability(part.system).stable !== null;
      const contenders = contendersFor(request, model.kind, part.system, hasGramians).flatMap((contender) => {
        const implementation = applicable(contender.method, model);
        return implementation ? [{ ...contender, implementation }] : [];
      });
      const own = request.keeps.includes('structure') ? summarize(model).order : part.system.A.rows;
      if (own < 2) throw new InputError('The model has order one, so there is nothing to reduce.');
      const mostOrder = Math.min(options.order ?? MOST_ORDER, own - 1);
      return search(
        { model, part, request, contenders, seed: options.seed },
        mostOrder,
        options.timeBudget ?? Infinity,
        context,
      );
    },
  });
