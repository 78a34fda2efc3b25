// A large model's start: the whole iteration, with all its starts, is first run on a small stand-in. The Gramians
// for that are the first steps of those that the errors need anyway, and it saves most steps on the full model.
import { roughBalancing } from '../../analysis/rough-balancing.ts';
import { Cancelled } from '../../errors.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import type { System } from '../../models/model.ts';
import { isSmall } from '../../models/pencil.ts';
import type { Outcome, RunContext } from '../method.ts';
import { QUIET } from '../shared/iterate.ts';
import { recovers } from '../shared/shift-course.ts';
import type { ShiftIterationOptions, ShiftProblem } from '../shared/shift-problem.ts';
import { mirroring, standInFor, type StartingPoint, startsFor, usesGramians } from '../shared/start.ts';

/**
 * When the error is near 10⁻⁸, rounding alone moves the shifts by 10⁻⁵. A move of the model below both these shares
 * could lower its error by no more than 5·10⁻⁵ of it, which is not worth another round of factorisations.
 */
const NEGLIGIBLE = { ofTolerance: 1e-3, ofError: 1e-2 };

export const rehearsalNote = (standIn: System, { convergence }: Outcome): string =>
  `The start came from ${convergence!.steps.length} steps on a balanced stand-in of ${standIn.A.rows} states. The history holds only the steps on the full model.`;

export interface Rehearsal {
  readonly problem: Pick<ShiftProblem, 'starts' | 'negligibleMove'>;
  /** Adds what happened on the stand-in, which the history does not hold. */
  account(outcome: Outcome): Outcome;
}

/** Undefined where the model is small, the user has chosen the start, or the order leaves nothing to rehearse. */
export function rehearsal(
  system: System,
  options: ShiftIterationOptions,
  run: (standIn: System, context: RunContext) => Outcome,
): Rehearsal | undefined {
  const { order, seed } = options;
  const applies =
    !isSmall(system) && options.start === 'auto' && recovers(options) && usesGramians(system, options);
  const standIn = applies && order ? standInFor(system, order, roughBalancing(system, order)) : undefined;
  if (!order || !standIn || standIn.A.rows <= order) return undefined;
  let result: Outcome | undefined;
  const make = (): StartingPoint => {
    result = run(standIn, QUIET);
    if (result.status === 'cancelled') throw new Cancelled();
    return mirroring(system, result.model as ReducedModel, order, seed);
  };
  const negligibleMove = (): number =>
    Math.min(
      NEGLIGIBLE.ofTolerance * options.tol,
      NEGLIGIBLE.ofError * (result?.convergence?.steps.at(-1)?.error ?? 0),
    );
  return {
    problem: {
      starts: [{ title: 'the stand-in’s result', make }, ...startsFor(system, options)],
      negligibleMove,
    },
    account(outcome) {
      if (!result?.convergence) return outcome;
      const tables = (result.diagnostics ?? []).map((table) => ({
        ...table,
        title: `${table.title} on the stand-in`,
        note: 'Errors are measured against the stand-in.',
      }));
      return {
        ...outcome,
        notes: [rehearsalNote(standIn, result), ...(outcome.notes ?? [])],
        diagnostics: [...tables, ...(outcome.diagnostics ?? [])],
      };
    },
  };
}
