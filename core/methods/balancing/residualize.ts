import { directSampler } from '../../analysis/response/transfer.ts';
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, block, combine, identity, subtract } from '../../linalg/matrix.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { schurOf } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';

/** The model with its D changed so that its DC gain is the full one's. */
export function withDcGain(full: System, reduced: DenseSystem): ReducedModel {
  const [[wanted], [own]] = [full, reduced].map((system) =>
    directSampler(schurOf(system)?.form ?? system).at([0]),
  );
  return denseModel({ ...reduced, D: add(reduced.D, subtract(wanted.re, own.re)) });
}

/** Singular perturbation (Liu and Anderson, 1989): the states after the first `order` are taken to have settled. */
export function residualize(system: DenseSystem, order: number): ReducedModel {
  const { A, B, C, D, sampleTime } = system;
  const rest = A.rows - order;
  const settle = kernel().lu(
    combine(Number(isDiscrete(system)), identity(rest), -1, block(A, order, order, rest, rest)),
  );
  const [fromStates, fromInputs] = [block(A, order, 0, rest, order), block(B, order, 0, rest, B.cols)].map(
    (M) => settle.solve(M),
  );
  const [A12, C2] = [block(A, 0, order, order, rest), block(C, 0, order, C.rows, rest)];
  return denseModel({
    A: add(block(A, 0, 0, order, order), multiply(A12, fromStates)),
    B: add(block(B, 0, 0, order, B.cols), multiply(A12, fromInputs)),
    C: add(block(C, 0, 0, C.rows, order), multiply(C2, fromStates)),
    D: add(D, multiply(C2, fromInputs)),
    sampleTime,
  });
}
