import { denseGramians } from '../../analysis/gramians/gramians.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { directSampler } from '../../analysis/response/transfer.ts';
import { leastSquares, multiply, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, block, combine, identity, subtract, transpose } from '../../linalg/matrix.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { denseModel } from '../../models/algebra.ts';
import { denseForm } from '../../models/dense-form.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Model, System } from '../../models/model.ts';
import { isDiscrete } from '../../models/state-space.ts';

/** The Δ with Δ·X = gap for which ‖Δ·Z‖, the H2 norm of the change, is least. */
function cheapestChange(gap: Matrix, X: Matrix, Z: Matrix): Matrix {
  const root = transpose(kernel().qr(transpose(Z)).R);
  const whiten = leastSquares(root, identity(root.rows));
  return multiply(gap, leastSquares(multiply(whiten, X), whiten));
}

/** The model with its output matrix changed as little as possible to give the full DC gain. D is left alone. */
export function matchDcByOutputs(full: System, model: Model): Model {
  const system = firstOrder(model);
  if (model.kind === 'port-hamiltonian' || !stability(system).stable) return model;
  const [[wanted], [own]] = [full, system].map((each) => directSampler(each).at([0]));
  const gap = subtract(wanted.re, own.re);
  if ('K' in model) {
    const { R } = denseGramians(system);
    const positions = block(R, 0, 0, model.K.rows, R.cols);
    return { ...model, C: add(model.C, cheapestChange(gap, solve(toDense(model.K), model.B), positions)) };
  }
  const dense = denseForm(system);
  const settled = solve(combine(Number(isDiscrete(dense)), identity(dense.A.rows), -1, dense.A), dense.B);
  return denseModel({ ...dense, C: add(dense.C, cheapestChange(gap, settled, denseGramians(dense).R)) });
}
