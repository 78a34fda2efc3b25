import * as z from 'zod';
import { h2Error } from '../../../analysis/norms/h2.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { explainBreakdown } from '../../../errors.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, combine, scale, scaleRows, symmetricPart, tabulate } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { checkCancelled } from '../../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome, type RunContext } from '../../method.ts';
import { NECOARA_IONESCU_2022 } from '../../common/options/citations.ts';
import { seed, stepLimit, tolerance } from '../../common/options/options.ts';
import { flattened } from '../../common/iteration/descent.ts';
import { type Advance, iterate } from '../../common/iteration/iterate.ts';
import { anyOf, continuousOnly, type Refusal } from '../../common/options/refusals.ts';
import type { Tangent } from '../../common/krylov/tangents.ts';
import {
  evidenceOptions,
  interpolating,
  withEvidence,
} from '../../interpolation/moment-matching/evidence.ts';
import {
  gainsOf,
  type Member,
  memberAt,
  modalFamily,
  moveMember,
} from '../../interpolation/moment-matching/family.ts';
import { descend } from './descent.ts';
import { naturalCoordinates } from './objective.ts';
import { minimizeResidual } from './kkt-residual.ts';
import { curvature, type KktPoint, kktResiduals, withGramians, worstResidual } from './kkt-system.ts';
import {
  inputDirections,
  pointOptions,
  searchFamily,
  startOptions,
} from '../../interpolation/moment-matching/points.ts';
import { lineSearch, type Point } from './steps.ts';

/** A Newton step solves two dense Lyapunov equations for each entry of G. */
const MOST_STATES = 300;
/** In natural coordinates the curvature is about 2. Less than this would send a step far beyond its model. */
const LEAST_CURVATURE = 1e-3;
/** The simultaneous update has diverged once its residual is this many times the least that it has been. */
const DIVERGED = 1e3;
/** It is going round in circles once this many steps have brought no lower residual. */
const PATIENCE = 100;

const FAILED = 'The optimality conditions were not met. mm-h2-gradient seeks the same optimum by descent.';

const smallOnly: Refusal = ({ order, states = order }) =>
  states > MOST_STATES
    ? `It keeps dense Gramians, and takes at most ${MOST_STATES} states. mm-h2-gradient seeks the same optimum at any size.`
    : undefined;

/** Newton's method on (15), with W and M eliminated. Negative curvature is mirrored, so that the step descends. */
function newtonStep(system: System, from: Point): Point | undefined {
  const point = withGramians(system, from.member);
  const T = naturalCoordinates(from.member);
  const slope = inner(T, from.gradient);
  const columns = range(slope.data.length).map((k) => {
    checkCancelled();
    const unit = tabulate(slope.rows, slope.cols, (i, j) => Number(i + j * slope.rows === k));
    return flattened(inner(T, curvature(system, point, multiply(T, unit))));
  });
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(beside(columns)));
  const gains = values.map((value) => -1 / Math.max(Math.abs(value), LEAST_CURVATURE));
  const { data } = multiply(vectors, scaleRows(inner(vectors, flattened(slope)), gains));
  // Where rounding has spoilt the Hessian, the Gauss–Newton step still descends.
  return (
    lineSearch(system, from, multiply(T, { ...slope, data })) ??
    lineSearch(system, from, multiply(T, scale(slope, -0.5)))
  );
}

function residualTable(system: System, point: KktPoint): Diagnostic {
  const { W, M, G } = kktResiduals(system, point);
  return {
    type: 'table',
    title: 'Optimality conditions',
    note: 'Each residual is relative to the terms that cancel in it.',
    columns: ['Condition', 'Residual'],
    rows: [
      ['Observability Gramian', W.relative],
      ['Controllability Gramian', M.relative],
      ['Gradient in G', G.relative],
    ],
  };
}

/** The paper's iteration (30), by matrix products alone. It stops at the first sign of divergence. */
function updateSimultaneously(
  system: System,
  options: { readonly tol: number; readonly maxIter: number; readonly stepSize: number },
  context: RunContext,
  start: () => Member,
  describe: (point: KktPoint) => Outcome,
): Outcome {
  const alpha = options.stepSize;
  const standing = (state: KktPoint, change: number): Advance<KktPoint> => {
    const error = h2Error(system, state.member.model).relative;
    return { outcome: describe(state), state, change, error };
  };
  return iterate(options, context, {
    measure: 'Residual of the optimality conditions',
    start: () => withGramians(system, start()),
    step(from, history): Advance<KktPoint> {
      const { W, M, G } = kktResiduals(system, from);
      const next = {
        W: combine(1, from.W, alpha, W.residual),
        M: combine(1, from.M, -alpha, M.residual),
        member: moveMember(from.member, scale(G.residual, -alpha)),
      };
      const before = Math.max(W.relative, M.relative, G.relative);
      const change = worstResidual(system, next);
      const least = history.reduce((lowest, step) => Math.min(lowest, step.change), before);
      if (history.length > PATIENCE && history.slice(-PATIENCE).every((step) => step.change > least))
        return { ...standing(from, before), verdict: 'stalled', note: 'The residual has stopped falling' };
      const advance = change <= Math.max(DIVERGED * least, options.tol) ? standing(next, change) : undefined;
      if (advance && advance.error! < Infinity) return advance;
      const note = advance ? 'The next iterate is unstable' : 'The residual diverges';
      return { ...standing(from, before), verdict: 'stalled', note };
    },
  });
}

/** The paper's step size refers to its own coordinates. */
function inModalCoordinates(system: System, tangents: readonly Tangent[], { model }: Member): Member {
  const family = modalFamily(system, tangents);
  const G = explainBreakdown(
    () => gainsOf(family, model),
    'The points are too close for the simultaneous update.',
  );
  return memberAt(family, G, system.D);
}

/** H2-optimal moment matching through its KKT system: Necoara and Ionescu (2022), (15) and (30). */
export const mmH2Kkt = defineMethod({
  id: 'mm-h2-kkt',
  title: 'KKT moment matching',
  goal: 'h2-optimal',
  summary:
    'Solves the optimality conditions of H2-optimal matching at your points, in few steps. For small models.',
  citations: [NECOARA_IONESCU_2022],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: anyOf(continuousOnly, smallOnly),
  options: z.object({
    ...pointOptions,
    directions: inputDirections,
    ...startOptions,
    update: field(z.enum(['newton', 'simultaneous', 'lbfgs']).default('newton'), {
      title: 'Update',
      description:
        'Newton’s method; the paper’s simultaneous update by matrix products, which mostly diverges; or L-BFGS on its squared residual, which cannot diverge but often crawls.',
      advanced: true,
    }),
    stepSize: field(z.number().positive().default(0.01), {
      title: 'Step size',
      description: 'The constant step of the simultaneous update.',
      advanced: true,
    }),
    tol: tolerance(1e-6, 'Converged once the optimality conditions hold to this, relatively.'),
    maxIter: stepLimit(200),
    ...evidenceOptions,
    seed,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    return searchFamily(model, options, (tangents, start) => {
      const describe = (point: KktPoint): Outcome => ({
        model: point.member.model,
        ...interpolating(system, tangents, 'stability'),
        diagnostics: [residualTable(system, point)],
      });
      const modalStart = (): Member => inModalCoordinates(system, tangents, start());
      const outcome =
        options.update === 'newton'
          ? descend(system, newtonStep, options, context, start, (member) =>
              describe(withGramians(system, member)),
            )
          : (options.update === 'lbfgs' ? minimizeResidual : updateSimultaneously)(
              system,
              options,
              context,
              modalStart,
              describe,
            );
      const failed = outcome.status === 'stalled' || outcome.status === 'max-iterations';
      return withEvidence(system, tangents, options, { ...outcome, warnings: failed ? [FAILED] : [] });
    });
  },
});
