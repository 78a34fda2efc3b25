import { UNDAMPED, type Verdict, verdictOf } from '../analysis/results.ts';
import { screenStable } from '../analysis/stability/stability.ts';
import { InputError } from '../errors.ts';
import { resultStability } from '../judge/verdict.ts';
import { storedValues } from '../linalg/sparse.ts';
import { portsOnly, withAttachments } from '../models/attachments.ts';
import { delaysOf } from '../models/delays.ts';
import { matricesOf, summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import type { Options } from '../options.ts';
import { progress } from '../progress.ts';
import type { Checkpoint, Outcome, Reduction, Status, Step } from './method.ts';
import { subjectOf } from './common/subject/proper-part.ts';
import { workingModel } from './common/subject/on-stand-in.ts';
import { checkRequest, findMethod } from './registry.ts';
import { elasticProblem } from './common/subject/keep-rigid.ts';
import { checkMemory } from './common/subject/memory-need.ts';
import { recorded, sparedSeconds } from '../memo.ts';

export interface RunHooks {
  readonly onStep?: (step: Step, checkpoint: Checkpoint<Reduction>) => void;
  readonly resume?: Checkpoint;
  readonly isBrief?: boolean;
}

const STATUS_WARNINGS: Readonly<Record<Status, string | undefined>> = {
  converged: undefined,
  'max-iterations': 'Not converged: the step limit was reached. This is the best model found.',
  stalled: 'Not converged: the iteration stopped making progress. This is the best model found.',
  cancelled: 'Cancelled before it converged. This is the best model found until then.',
};

function stabilityWarning(verdict: Verdict, note: string, subject: string): string | undefined {
  if (verdict === 'stable' || verdict === 'free') return undefined;
  return verdict === 'undecided'
    ? `Ritz could not tell whether the ${subject} is stable. ${note}`
    : `The ${subject} is not asymptotically stable. ${note}`;
}

const KEEPS_RIGID_MODES = 'The reduced model is free to move as a rigid body, and all its other modes decay.';

/** Adds what is checked or recorded alike for every method. */
function complete(
  full: Model,
  { shortfall, ...outcome }: Outcome,
  run: Pick<Reduction, 'method' | 'options' | 'seconds'>,
): Reduction {
  const { model, status = 'converged', convergence, design } = outcome;
  if (!Object.values(matricesOf(model)).every((matrix) => storedValues(matrix!).every(Number.isFinite))) {
    throw new InputError(
      'The reduction overflowed. Try a lower order or other shifts, or rescale the model.',
    );
  }
  const found = resultStability(design ? model : full, model);
  const [stable, verdict] = [found.stable === true, verdictOf(found)];
  const { order, states } = summarize(model);
  // A controller's integrator, or a superelement without damping, is no reason for distrust. A pole that grows is pointed out all the same.
  const isMeant =
    verdict === 'marginal' && (outcome.measure?.needNotDecay || outcome.preserved?.includes(UNDAMPED));
  const flags = [
    status === 'cancelled' ? STATUS_WARNINGS.cancelled : (shortfall ?? STATUS_WARNINGS[status]),
    isMeant ? undefined : stabilityWarning(verdict, found.note, design ? 'open loop' : 'reduced model'),
  ];
  return {
    ...outcome,
    ...run,
    status,
    order,
    ...(states !== undefined && { states }),
    iterations: convergence?.steps.length ?? 0,
    stable: stable && design?.closedLoopStable !== false,
    verdict: design?.closedLoopStable === false ? 'unstable' : verdict,
    preserved: (outcome.preserved ?? []).filter((property) => stable || property !== 'stability'),
    warnings: [...flags.filter((flag) => flag !== undefined), ...(outcome.warnings ?? [])],
    notes: [...(verdict === 'free' ? [KEEPS_RIGID_MODES] : []), ...(outcome.notes ?? [])],
    diagnostics: outcome.diagnostics ?? [],
  };
}

/** Runs a method by its id. The one way in for the app, the command line and scripts. */
export const reduce = (model: Model, id: string, given: Options, hooks: RunHooks = {}): Reduction =>
  recorded((work) => {
    const result = carryOut(model, id, given, hooks);
    return { ...result, sharedSeconds: sparedSeconds(work) };
  }).value;

function carryOut(
  model: Model,
  id: string,
  given: Options,
  { onStep, resume, isBrief }: RunHooks,
): Reduction {
  const method = findMethod(id);
  const options = checkRequest(id, given, summarize(model));
  const started = performance.now() - 1000 * (resume?.outcome.convergence?.steps.at(-1)?.seconds ?? 0);
  const elapsed = (): number => (performance.now() - started) / 1000;
  progress('Preparing');
  const direct =
    model.attached?.netlist && method.onNetlist?.(model, options, { elapsed, step: () => undefined });
  if (direct) return complete(model, direct, { method: id, options, seconds: elapsed() });
  checkMemory(method, options, summarize(model));
  const working = workingModel(model, method, options);
  const { subject, polynomial, restore } = subjectOf(working.model, method, options);
  const finish = ({ attached, ...outcome }: Outcome): Reduction => {
    const run = { method: id, options, seconds: elapsed() };
    const result = restore(complete(working.model, working.account(outcome), run));
    const kept = outcome.design ? undefined : { ...portsOnly(model), ...attached };
    const preserved = [...result.preserved, ...(delaysOf(model) ? ['delays'] : [])];
    return { ...result, preserved, model: withAttachments(result.model, kept) };
  };
  if (working.result) return finish(working.result);
  const elastic = elasticProblem(subject, method, options);
  const whole = (outcome: Outcome): Reduction => finish(elastic?.rejoin(outcome) ?? outcome);
  if (method.needsStability && model.kind !== 'sampled' && !elastic && !method.screensStability?.(options))
    screenStable(properPart(working.model).system, method.title);
  return whole(
    method.run(elastic?.subject ?? subject, elastic?.options ?? options, {
      ...working.context,
      ...(elastic && { original: undefined }),
      elapsed,
      isBrief,
      polynomial,
      delays: delaysOf(model),
      resume: resume?.state as Checkpoint | undefined,
      step: (step, checkpoint) => onStep?.(step, { outcome: whole(checkpoint.outcome), state: checkpoint }),
    }),
  );
}
