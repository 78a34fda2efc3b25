// Approximate balanced truncation, whatever the variant: shifts, then subspaces, then truncation.
import { frequencyScale } from '../../../analysis/stability/spectrum.ts';
import { requireStable } from '../../../analysis/stability/stability.ts';
import { plural } from '../../../counts.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { complex, scaled } from '../../../linalg/complex.ts';
import { complexMultiply, complexNorm } from '../../../linalg/complex-matrix.ts';
import { withConjugates } from '../../../linalg/conjugates.ts';
import { lyapunovForm, project } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model, System } from '../../../models/model.ts';
import { atShift, pencilOf } from '../../../models/pencil.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { NOTHING_TO_REDUCE } from '../../common/shifts/start.ts';
import { compareBySize } from './comparison.ts';
import { gramianDiagnostics, hankelPlot, shiftTable, tailOf, twoStepBound } from './diagnostics.ts';
import { growUntilSettled, type Job } from './growth.ts';
import type { ApproximateOptions } from './options.ts';
import { fromContinuous, planOf } from './schedule.ts';
import { countShifts, withSpaces } from './spaces.ts';
import { ADI, type Variant } from './stages.ts';
import { type Truncation, truncationOf } from './truncation.ts';

/** Where nothing is truncated, the result is the Krylov model itself, and matches moments at the shifts. */
function interpolation({ system, spaces }: Job): Pick<Outcome, 'shifts' | 'preserved'> {
  const shifts = withConjugates(spaces.shifts).map((shift) => fromContinuous(system, shift));
  return {
    shifts: shifts.filter(({ re }) => re !== Infinity),
    preserved: ['moments', ...(spaces.shifts.some(({ re, im }) => re === 0 && im === 0) ? ['DC gain'] : [])],
  };
}

function outcomeOf(job: Job, found: Truncation): Outcome {
  const { variant, options, plan, spaces } = job;
  const { stage, model, order } = found;
  const kept = model.A.rows;
  const whole = stage.intermediate && kept === spaces.V.cols;
  const note = 'From estimated Hankel values, which leave out what the subspaces miss.';
  const recovery =
    stage.dropped > 0 &&
    `The intermediate model was unstable, so only its stable part was used: ${plural(stage.dropped, 'pole')} left out.`;
  const size = variant.bases ? Math.max(spaces.V.cols, spaces.W.cols) : spaces.size;
  return {
    model,
    ...(whole && interpolation(job)),
    ...(found.stable &&
      kept < stage.rank && { bounds: { hinf: { value: tailOf(found), quality: 'estimate', note } } }),
    warnings: [
      plan.fixed && recovery,
      kept < order &&
        `The subspaces show a numerical rank of ${kept}, below the order ${order} asked for. The result has order ${kept}.`,
    ].filter((text) => text !== false),
    notes: [
      `From ${plural(countShifts(spaces.shifts), 'shift')}, and subspaces of size ${size}.`,
      !options.order && `The order ${kept} was chosen from the Hankel values.`,
      // A stopping rule judges the result after the recovery, so that is no reason to distrust it.
      !plan.fixed && recovery,
    ].filter((text) => text !== false),
    diagnostics: [hankelPlot(found), ...shiftTable(job.system, spaces.shifts)],
  };
}

/** What is left where the intermediate model has too few stable poles. */
function lastResort(job: Job): Outcome {
  const { system, variant, options, spaces } = job;
  requireStable(system, 'Balanced truncation');
  const failure = `Not solvable with subspaces of size ${spaces.size}: the intermediate model is unstable or singular. Try other shifts or another size${variant.adi ? '' : ', or bt-adi'}.`;
  if (options.intermediate === 'refuse') throw new InputError(failure);
  const plain = variant.adi ? truncationOf(system, ADI, spaces, options) : undefined;
  if (plain) {
    const { warnings, ...rest } = outcomeOf(job, plain);
    return {
      ...rest,
      warnings: ['The intermediate model was unstable, so this is the plain ADI result.', ...warnings!],
    };
  }
  if (!variant.bases || variant.bases === 'separate' || spaces.V.cols !== options.order)
    throw new InputError(failure);
  return {
    model: explainBreakdown(() => project(system, { V: spaces.V, W: spaces.W }), failure),
    ...interpolation(job),
    warnings: [
      'The intermediate model has the order asked for, so it is the result, with its unstable poles.',
    ],
  };
}

/** What costs too much to be reported at every step. */
function withExtras(model: Model, job: Job, outcome: Outcome, found: Truncation): Outcome {
  const { system, options, plan, spaces } = job;
  const bound = options.bound && found.stage.intermediate ? twoStepBound(system, found) : undefined;
  const reached = { plan, size: spaces.size, order: found.model.A.rows };
  return {
    ...outcome,
    ...(bound && { bounds: { hinf: bound.hinf } }),
    diagnostics: [
      ...(bound ? [bound.table] : []),
      ...(outcome.diagnostics ?? []),
      ...(options.gramians ? gramianDiagnostics(system, found.stage.factors()) : []),
      ...(options.compare ? compareBySize(model, options, reached) : []),
    ],
  };
}

/** Without any path the subspaces would grow to their limit in vain. An exact zero at an arbitrary point shows that. */
function checkPath(system: System): void {
  const form = lyapunovForm(system);
  const anywhere = scaled(complex(Math.E, 1), frequencyScale(form).low);
  const X = atShift(pencilOf(form), anywhere, (resolvent) => resolvent.solve(form.B));
  if (complexNorm(complexMultiply(form.C, X)) === 0) throw new InputError(NOTHING_TO_REDUCE);
}

export function approximateTruncation(
  model: Model,
  variant: Variant,
  options: ApproximateOptions,
  context: RunContext,
): Outcome {
  const system = firstOrder(model);
  checkPath(system);
  const plan = planOf(model, options, variant);
  return withSpaces(lyapunovForm(system), variant, plan, (spaces) => {
    const job = { system, variant, options, plan, spaces };
    const truncations = new WeakMap<Model, Truncation>();
    const describe = (found: Truncation): Outcome => {
      truncations.set(found.model, found);
      return outcomeOf(job, found);
    };
    const atOnce = (): Outcome => {
      spaces.growTo(plan.limit);
      const found = truncationOf(system, variant, spaces, options);
      return found ? describe(found) : lastResort(job);
    };
    const outcome = plan.fixed
      ? atOnce()
      : growUntilSettled(job, context, { describe, unsolvable: () => lastResort(job) });
    const found = truncations.get(outcome.model);
    return found && outcome.status !== 'cancelled' ? withExtras(model, job, outcome, found) : outcome;
  });
}
