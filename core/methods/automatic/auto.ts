import { Cancelled, InputError, NumericalError } from '../../errors.ts';
import { summarize } from '../../models/kinds.ts';
import { asSubtask, checkCancelled, progress } from '../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Method, type Outcome, type RunContext } from '../method.ts';
import { checkAims } from '../balancing/control/options.ts';
import { type Advance, iterate } from '../common/iteration/iterate.ts';
import { accountOf, type Entry, isAssured, isBetter, meetsRequest, type Winner } from './account.ts';
import { inMeasure } from './aim.ts';
import { matchDcByOutputs } from './dc-gain.ts';
import { type Entrant, entrantsFor, type MethodFinder } from './entrants.ts';
import { judge, type Task, type Verdict } from './judge.ts';
import { aimOf, autoOptions, errorName } from './request.ts';
import { type Attempt, type Limits, nextAttempt } from './search.ts';
import { ordersFor, taskFor } from './task.ts';
import { circuit } from '../structure/circuit/circuit.ts';

interface Job extends Task {
  readonly entrants: readonly Entrant[];
  readonly limits: Limits;
}

interface State {
  readonly entries: readonly Entry[];
  readonly winner?: Winner;
  /** Set once a rough error has misled the search, which then starts again without them. */
  readonly isCareful?: boolean;
}

function build({ system, request, entrants }: Job, { contender, order, thorough }: Attempt): Outcome {
  const outcome = entrants[contender].build(order, thorough);
  checkCancelled();
  if (!request.keeps.includes('DC gain') || outcome.preserved?.includes('DC gain')) return outcome;
  // The correction voids whatever the method promised, and the checks establish afresh what holds.
  return { model: matchDcByOutputs(system, outcome.model), diagnostics: outcome.diagnostics };
}

const scored = (verdict: Verdict): Pick<Winner['entry'], 'verdict' | 'error'> => ({
  verdict,
  error: verdict.lacks.length > 0 || Number.isNaN(verdict.error.relative) ? Infinity : verdict.error.relative,
});

function tryOut(job: Job, state: State, attempt: Attempt): State {
  const { label, method } = job.entrants[attempt.contender];
  try {
    const outcome = build(job, attempt);
    const score = scored(judge(job, outcome.model, !state.isCareful));
    const entry = { ...attempt, ...score, label, method, reached: summarize(outcome.model).order };
    const wins = !state.winner || isBetter(entry, state.winner.entry, job.request);
    return {
      ...state,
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

/** With the winner judged in full. If it then misses a target that it seemed to meet, the search starts again. */
function confirmed(job: Job, state: State, mayRestart: boolean): State {
  const { entry: rough, outcome } = state.winner!;
  if (!rough.verdict.isRough) return state;
  progress('Checking the winner');
  const winner = { outcome, entry: { ...rough, ...scored(judge(job, outcome.model, false)) } };
  const wasMisled = meetsRequest(rough, job.request) && !meetsRequest(winner.entry, job.request);
  return wasMisled && mayRestart ? { entries: [], winner, isCareful: true } : { ...state, winner };
}

function search(job: Job, timeBudget: number, context: RunContext): Outcome {
  const { request, entrants, limits } = job;
  const upcoming = ({ entries }: State): Attempt | undefined => nextAttempt(entrants, limits, entries);
  const isLate = ({ winner }: State): boolean => winner !== undefined && context.elapsed() > timeBudget;

  /** Up to and including the next trial that gives a model. */
  function advance(before: State): State {
    let state = before;
    for (let attempt = upcoming(state); attempt; attempt = upcoming(state)) {
      const [from, due] = [state, attempt];
      const stage = `Trying ${entrants[due.contender].label} at order ${due.order}`;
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
    step(before, history): Advance<State> {
      const tried = advance(before);
      if (!tried.winner)
        throw new InputError(`No method could reduce this model. ${tried.entries[0]?.failure ?? ''}`.trim());
      const cut = upcoming(tried) !== undefined && isLate(tried);
      const state = cut || !upcoming(tried) ? confirmed(job, tried, !cut) : tried;
      const winner = state.winner!;
      const latest = tried.entries.findLast(({ verdict }) => verdict) ?? winner.entry;
      const account = accountOf(winner, tried.entries, request);
      const outcome = job.aim ? inMeasure(account, job.aim) : account;
      const ending = isAssured(winner.entry, request) ? 'converged' : 'stalled';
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
        merit: -history.length,
        verdict: cut || !upcoming(state) ? ending : 'continuing',
      };
    },
  });
}

export const automatic = (find: MethodFinder): Method<typeof autoOptions> =>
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
    check: checkAims,
    onNetlist(model, { targetRelative, targetH2, targetHinf, band, order }, context) {
      if (targetRelative === undefined || (targetH2 ?? targetHinf) !== undefined) return undefined;
      const outcome = circuit.run(model, circuit.options.parse({ targetRelative, band, order }), context);
      return { ...outcome, winner: { label: circuit.title, method: circuit.id } };
    },
    run(model, options, context) {
      const task = taskFor(model, options, context);
      const limits = {
        ...ordersFor(task, context.original !== undefined, options.order),
        target: aimOf(task.request),
      };
      const job = { ...task, limits, entrants: entrantsFor(task, find, options.seed) };
      return search(job, options.timeBudget ?? Infinity, context);
    },
  });
