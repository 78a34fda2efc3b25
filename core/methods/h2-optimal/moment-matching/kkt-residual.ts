// L-BFGS on half the squared residual of the optimality conditions. Like the paper's update it needs only matrix
// products, but its residual cannot grow.
import { h2Error } from '../../../analysis/norms/h2.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { combine, dot, norm, scale, stacked, subtract } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { memoize } from '../../../memo.ts';
import type { System } from '../../../models/model.ts';
import type { Outcome, RunContext } from '../../method.ts';
import {
  flattened,
  lbfgsDirection,
  remembered,
  type Secant,
  wolfeSearch,
} from '../../common/iteration/descent.ts';
import { type Advance, iterate } from '../../common/iteration/iterate.ts';
import { type Member, moveMember } from '../../interpolation/moment-matching/family.ts';
import {
  type KktPoint,
  kktResiduals,
  type KktVector,
  residualChange,
  withGramians,
  worstResidual,
} from './kkt-system.ts';

const packed = ({ W, M, G }: KktVector): Matrix => stacked([W, M, G].map(flattened));

function moved({ W, M, member }: KktPoint, { data }: Matrix): KktPoint {
  const size = W.data.length;
  return {
    W: combine(1, W, 1, { ...W, data: data.subarray(0, size) }),
    M: combine(1, M, 1, { ...M, data: data.subarray(size, 2 * size) }),
    member: moveMember(member, { ...member.model.B, data: data.subarray(2 * size) }),
  };
}

function residualsAt(system: System, point: KktPoint): KktVector {
  const { W, M, G } = kktResiduals(system, point);
  return { W: W.residual, M: M.residual, G: G.residual };
}

export const residualCost = (system: System, point: KktPoint): number =>
  norm(packed(residualsAt(system, point))) ** 2 / 2;

/** The residuals are a gradient, so their Jacobian is symmetric. */
export const residualGradient = (system: System, point: KktPoint): Matrix =>
  packed(residualChange(system, point, residualsAt(system, point)));

interface State {
  readonly point: KktPoint;
  readonly secants: readonly Secant[];
}

/** Undefined where no step to a stable model lowers the residual. */
function lbfgsStep(system: System, { point, secants }: State): State | undefined {
  const gradientAt = memoize((at: KktPoint) => residualGradient(system, at));
  const [value, gradient] = [residualCost(system, point), gradientAt(point)];
  const direction = lbfgsDirection(gradient, secants, value / norm(gradient) ** 2);
  const found = wolfeSearch({ value, slope: dot(gradient, direction) }, (length) => {
    const next = moved(point, scale(direction, length));
    const cost = stability(next.member.model).stable ? residualCost(system, next) : Infinity;
    return { next, value: cost, slope: () => dot(gradientAt(next), direction) };
  });
  if (!found) return secants.length > 0 ? lbfgsStep(system, { point, secants: [] }) : undefined;
  const secant = { step: scale(direction, found.length), fall: subtract(gradientAt(found.next), gradient) };
  return { point: found.next, secants: remembered(secants, secant) };
}

export function minimizeResidual(
  system: System,
  options: { readonly tol: number; readonly maxIter: number },
  context: RunContext,
  start: () => Member,
  describe: (point: KktPoint) => Outcome,
): Outcome {
  return iterate(options, context, {
    measure: 'Residual of the optimality conditions',
    start: (): State => ({ point: withGramians(system, start()), secants: [] }),
    step(from): Advance<State> {
      const next = lbfgsStep(system, from);
      const state = next ?? from;
      const change = worstResidual(system, state.point);
      const error = h2Error(system, state.point.member.model).relative;
      const figures = { outcome: describe(state.point), state, change, error };
      return next || change <= options.tol
        ? figures
        : { ...figures, verdict: 'stalled', note: 'No step lowers the residual' };
    },
  });
}
