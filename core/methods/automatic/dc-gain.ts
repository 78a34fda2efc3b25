import { denseGramians } from '../../analysis/gramians/gramians.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { decayingPart, stableSplit } from '../../analysis/stability/unstable-part.ts';
import { integrates } from '../../judge/dc.ts';
import { directSampler } from '../../analysis/response/transfer.ts';
import { leastSquares, multiply, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, block, combine, identity, subtract, transpose } from '../../linalg/matrix.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { denseModel, joined } from '../../models/algebra.ts';
import { denseForm } from '../../models/dense-form.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Model, System } from '../../models/model.ts';
import { isDiscrete, stateSpace } from '../../models/state-space.ts';

/** The Δ with Δ·X = gap for which ‖Δ·Z‖, the H2 norm of the change, is least. */
function cheapestChange(gap: Matrix, X: Matrix, Z: Matrix): Matrix {
  const root = transpose(kernel().qr(transpose(Z)).R);
  const whiten = leastSquares(root, identity(root.rows));
  return multiply(gap, leastSquares(multiply(whiten, X), whiten));
}

/**
 * The model with its output matrix changed as little as possible to give the full DC gain. D is left alone, and so are
 * the modes that do not decay.
 */
export function matchDcByOutputs(full: System, model: Model): Model {
  const system = firstOrder(model);
  const { stable } = stability(system);
  const lasts = stable === false && !('K' in model) && !integrates(system);
  if (model.kind === 'port-hamiltonian' || !(stable || lasts) || decayingPart(system).A.rows === 0)
    return model;
  const [[wanted], [own]] = [full, system].map((each) => directSampler(each).at([0]));
  const gap = subtract(wanted.re, own.re);
  if ('K' in model) {
    const { R } = denseGramians(system);
    const positions = block(R, 0, 0, model.K.rows, R.cols);
    return { ...model, C: add(model.C, cheapestChange(gap, solve(toDense(model.K), model.B), positions)) };
  }
  const dense = denseForm(decayingPart(system));
  const settled = solve(combine(Number(isDiscrete(dense)), identity(dense.A.rows), -1, dense.A), dense.B);
  const matched = denseModel({
    ...dense,
    C: add(dense.C, cheapestChange(gap, settled, denseGramians(dense).R)),
  });
  return lasts ? stateSpace(joined(matched, stableSplit(system).unstable)) : matched;
}
