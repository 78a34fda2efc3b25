import { InputError, type Remedy } from '../errors.ts';
import { checkConjugateClosed } from '../linalg/conjugates.ts';
import type { Complex } from '../linalg/types.ts';
import { summarize } from '../models/kinds.ts';
import type { ModelSummary } from '../models/model.ts';
import { KINDS } from '../models/roles.ts';
import { HAS_NO_STATES } from '../models/sampled/kind.ts';
import { fieldsOf, type Options, parseOptions } from '../options.ts';
import { automatic } from './automatic/auto.ts';
import { needFor } from './automatic/task.ts';
import { btAdi, btAdiTwoStep, btRksm, btTwoStep } from './balancing/bt-approximate.ts';
import { bt } from './balancing/bt.ts';
import { btCrossGramian } from './balancing/bt-cross-gramian.ts';
import { btController } from './balancing/control/bt-controller.ts';
import { btCoprime } from './balancing/control/bt-coprime.ts';
import { btRelative } from './balancing/control/bt-relative.ts';
import { inOwnMeasure } from './balancing/control/need.ts';
import { isAimed } from './balancing/control/options.ts';
import { hankelNorm } from './balancing/hankel-norm.ts';
import { ONE_CHANNEL } from './common/options/refusals.ts';
import { leastSquaresKrylov, qCover } from './interpolation/gramian-krylov.ts';
import { pork } from './interpolation/pork.ts';
import { curedSpark, spark } from './h2-optimal/spark/spark.ts';
import { loopShaping } from './design/loop-shaping.ts';
import { aaa } from './fitting/aaa.ts';
import { AUTOMATIC_ON_SAMPLES } from './fitting/automatic.ts';
import { era } from './fitting/era.ts';
import { fit } from './fitting/fit.ts';
import { loewner } from './fitting/loewner.ts';
import { alsoOnSamples } from './fitting/on-samples.ts';
import { QUADRATURE_ON_SAMPLES } from './fitting/quadrature.ts';
import { fixedPoles } from './h2-optimal/fixed-poles.ts';
import { irka } from './h2-optimal/irka/irka.ts';
import { isrk } from './h2-optimal/isrk/isrk.ts';
import { quadIsrk } from './h2-optimal/quad-isrk/quad-isrk.ts';
import { krylov } from './interpolation/krylov.ts';
import type { Method, MethodInfo } from './method.ts';
import { modal } from './interpolation/modal/modal.ts';
import { mmH2Constrained } from './interpolation/moment-matching/h2-constrained.ts';
import { mmH2Gradient } from './h2-optimal/moment-matching/gradient.ts';
import { mmH2Kkt } from './h2-optimal/moment-matching/kkt.ts';
import { mmH2Sdp } from './h2-optimal/moment-matching/sdp.ts';
import { mmFamily, mmPoleZero } from './interpolation/moment-matching/pole-zero.ts';
import { networkH2 } from './structure/network/network-h2.ts';
import { onStandIn } from './common/subject/on-stand-in.ts';
import { onVelocities } from './common/subject/on-velocities.ts';
import { irkaPh, phInterpolation } from './structure/passive/interpolation.ts';
import { spectralFactor } from './structure/passive/spectral-factor.ts';
import { spop } from './structure/passive/spop.ts';
import { phEffortConstraint, phRealization, prbt } from './structure/passive/truncation.ts';
import { ltvBt, ltvDominantSubspace } from './balancing/recursive/ltv.ts';
import { rlrg, rlrh } from './balancing/recursive/rlr.ts';
import { dissipativeKrylov } from './balancing/dissipative-krylov/dissipative-krylov.ts';
import { soBt } from './structure/second-order/so-bt.ts';
import { soMm } from './structure/second-order/so-mm.ts';
import { craigBampton, guyan } from './structure/substructure/craig-bampton.ts';
import { checkOrder } from './common/options/options.ts';
import { circuit } from './structure/circuit/circuit.ts';

/** By goal, with the usual choice first. They are shown in this order. */
const METHODS: readonly Method[] = [
  alsoOnSamples(
    onStandIn(
      automatic((id, model) => METHODS.find((method) => method.id === id && !refusal(id, summarize(model)))),
      { need: needFor, only: isAimed },
    ),
    AUTOMATIC_ON_SAMPLES,
  ),
  // h2-optimal
  onStandIn(irka, { unless: ({ solver }) => solver !== 'direct' }),
  onStandIn(isrk, { unless: ({ gramianRank }) => gramianRank !== undefined }),
  curedSpark,
  spark,
  alsoOnSamples(quadIsrk, QUADRATURE_ON_SAMPLES),
  fixedPoles,
  onStandIn(mmH2Gradient),
  mmH2Kkt,
  mmH2Sdp,
  // balancing
  onStandIn(bt, inOwnMeasure(bt, isAimed)),
  onStandIn(hankelNorm),
  onStandIn(btRelative, inOwnMeasure(btRelative)),
  onStandIn(btCoprime, inOwnMeasure(btCoprime)),
  onStandIn(btController, inOwnMeasure(btController)),
  btTwoStep,
  btAdi,
  btAdiTwoStep,
  btRksm,
  btCrossGramian,
  dissipativeKrylov,
  rlrh,
  rlrg,
  ltvBt,
  ltvDominantSubspace,
  // interpolation
  krylov,
  onStandIn(onVelocities(modal), {
    // A stand-in has only the modes that show in the response, and of a damped model not even their poles.
    unless: ({ rank, band, firstOrder }, { kind }) =>
      kind !== 'second-order' || firstOrder || rank === 'frequency' || !!band,
  }),
  pork,
  qCover,
  leastSquaresKrylov,
  mmPoleZero,
  mmH2Constrained,
  mmFamily,
  // structure
  onStandIn(onVelocities(soBt)),
  onVelocities(soMm),
  craigBampton,
  guyan,
  circuit,
  networkH2,
  onStandIn(spectralFactor),
  onStandIn(irkaPh),
  onStandIn(prbt),
  onStandIn(spop, { unless: ({ basis }) => basis !== undefined }),
  phInterpolation,
  onStandIn(phEffortConstraint),
  phRealization,
  // fitting
  fit,
  loewner,
  aaa,
  era,
  // design
  loopShaping,
];

export function infoOf({ id, title, goal, summary, citations, kinds, options }: Method): MethodInfo {
  return { id, title, goal, summary, citations, kinds, fields: fieldsOf(options) };
}

export const methodInfos = (): MethodInfo[] => METHODS.map(infoOf);

export const methodIds = (): string[] => METHODS.map(({ id }) => id);

export function findMethod(id: string): Method {
  const method = METHODS.find((candidate) => candidate.id === id);
  if (!method) throw new InputError(`There is no method "${id}". The methods are ${methodIds().join(', ')}.`);
  return method;
}

const NOT_PASSIVE = 'A model with delays is not passive.';

/** Why a method does not apply to a model, if it does not. */
export function refusal(id: string, model: ModelSummary): string | undefined {
  const method = findMethod(id);
  if (model.delays && method.needsPassivity) return NOT_PASSIVE;
  if (model.delays && method.goal === 'design') return 'It would design for the plant without its delays.';
  if (method.kinds.includes(model.kind)) return method.refuses?.(model);
  if (model.kind === 'sampled') return HAS_NO_STATES;
  if (model.kind === 'time-varying') {
    const lifting = model.period ? ' Lift this periodic one first, or use' : ' Use';
    return `It takes time-invariant models.${lifting} a method for time-varying ones, such as ltv-bt.`;
  }
  const title = (kind: ModelSummary['kind']): string => KINDS[kind].title;
  return `It takes models of the kind ${method.kinds.map(title).join(' or ')}; this one's kind is ${title(model.kind)}.`;
}

/** What would make a method apply that has refused the model. */
function remediesFor(id: string, model: ModelSummary): { remedies?: readonly Remedy[] } {
  if (!refusal(id, { ...model, inputs: 1, outputs: 1 })) return ONE_CHANNEL;
  return model.period ? { remedies: [{ setting: 'lift', value: '1' }] } : {};
}

/** Everything about a request that can be checked without computing. Returns the options with their defaults. */
export function checkRequest(id: string, given: Options, model: ModelSummary): Options {
  const method = findMethod(id);
  const reason = refusal(id, model);
  if (reason)
    throw new InputError(`${method.title} does not apply to this model. ${reason}`, remediesFor(id, model));
  const options = parseOptions(method.title, method.options, given);
  method.check?.(options, model);
  if (model.delays && options.keepPassivity) throw new InputError(NOT_PASSIVE);
  if (typeof options.order === 'number' && method.goal !== 'design' && !model.samples) {
    checkOrder(
      options.order,
      method.keepsKind?.(options, model) ? model.order : (model.states ?? model.order),
    );
  }
  for (const { key, plane } of fieldsOf(method.options)) {
    if (plane && options[key]) checkConjugateClosed(plane.slice(0, -1), options[key] as Complex[]);
  }
  return options;
}
