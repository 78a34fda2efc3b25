// Error bounds for a reduced model from any method, where the full model is strictly dissipative.
// The ADI columns split the full model into a small one and G⊥ times an all-pass. G⊥ is bounded once for the model,
// and the distance from the small model to a reduced one is computed densely.
import { modulus } from '../../linalg/complex.ts';
import { multiply, outer } from '../../linalg/dense.ts';
import {
  add,
  at,
  beside,
  block,
  blockDiagonal,
  fromBlocks,
  identity,
  scale,
  stacked,
  subtract,
  tabulate,
  zeros,
} from '../../linalg/matrix.ts';
import { isSparse } from '../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { denseModel, difference, type ReducedModel } from '../../models/algebra.ts';
import { denseForm } from '../../models/dense-form.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Model, System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { progress } from '../../progress.ts';
import { minimalForm } from '../gramians/balancing.ts';
import { dissipativeForm, dissipativity } from './dissipativity.ts';
import { TIGHT_RESIDUAL } from '../gramians/gramians.ts';
import { h2Error, h2Scale, roundingNoise } from '../norms/h2.ts';
import { hinfCeiling } from '../norms/hinf.ts';
import { normBounds, type Norms, roundingAllowance } from './norm-bounds.ts';
import type { Bounds } from '../results.ts';
import { gramianIteration, stability } from '../stability/stability.ts';

/** Dense work on a model of this order takes a second or so. */
const MOST_STATES = 400;
/** The norms of the small model are computed to about this share of themselves. */
const DENSE_ACCURACY = 1e-12;

/** The A and B, with A + Aᵀ + BBᵀ = 0, whose states are the coefficients of the ADI columns. */
function allPassChain(shifts: readonly Complex[], inputs: number): { A: Matrix; B: Matrix } {
  const [I, O] = [identity(inputs), zeros(inputs, inputs)];
  const sections = shifts.map((shift) => {
    const turn = (sign: number): Matrix => scale(I, sign * modulus(shift));
    if (shift.im === 0) return { skew: O, input: scale(I, Math.sqrt(2 * shift.re)) };
    const skew = fromBlocks([
      [O, turn(1)],
      [turn(-1), O],
    ]);
    return { skew, input: stacked([scale(I, Math.sqrt(4 * shift.re)), O]) };
  });
  const B = stacked(sections.map(({ input }) => input));
  const gram = outer(B, B);
  const loss = tabulate(B.rows, B.rows, (i, j) => (i < j ? 0 : -at(gram, i, j) / (i === j ? 2 : 1)));
  return { A: add(blockDiagonal(sections.map(({ skew }) => skew)), loss), B };
}

/** A small model, and bounds on its distance from the full one. */
const enclosure = memoize((model: Model): { small: ReducedModel; radius: Norms } => {
  const form = dissipativeForm(model);
  const { source, system } = form;
  const iteration = gramianIteration(source);
  const reached = iteration.advance(TIGHT_RESIDUAL, Math.max(1, Math.floor(MOST_STATES / source.B.cols)));
  let states = 0;
  const blocks = iteration.right.blocks
    .slice(0, reached)
    .filter((Z, k) => (states += Z.cols) <= MOST_STATES || k === 0);
  const { A, B } = allPassChain(iteration.shifts.slice(0, blocks.length), source.B.cols);
  const small = denseModel({ A, B, C: beside(blocks.map((Z) => multiply(source.C, Z))), D: source.D });
  let row = 0;
  const reach = blocks.reduce(
    (sum, Z) => add(sum, multiply(Z, block(B, (row += Z.cols) - Z.cols, 0, Z.cols, B.cols))),
    zeros(source.B.rows, B.cols),
  );
  const rest = normBounds(form, subtract(system.B, pencilOf(system).applyE(reach)));
  const [allowance, noise] = [roundingAllowance(form), roundingNoise(small) + DENSE_ACCURACY];
  return {
    small,
    radius: {
      h2: rest.h2 + allowance.h2 + noise * h2Scale(small),
      hinf: rest.hinf + allowance.hinf + noise * hinfCeiling(small),
    },
  };
});

const NOTE = 'By dissipativity.';

/** Absolute bounds, if the full model is strictly dissipative and the reduced one is stable. */
export function errorBounds(model: Model, reduced: System): Bounds | undefined {
  const { A, B } = firstOrder(model);
  // A large dense model has exact errors, and each of its shifts would cost as much as those do.
  if ((!isSparse(A) && A.rows > MOST_STATES) || 2 * B.cols > MOST_STATES) return undefined;
  if (!stability(reduced).stable || !dissipativity(model).holds) return undefined;
  progress('Bounding the errors');
  if (roundingAllowance(dissipativeForm(model)).hinf === Infinity) return undefined;
  const { small, radius } = enclosure(model);
  const { system, distance } = minimalForm(small).truncation ?? { system: small, distance: 0 };
  const h2 = h2Error(small, reduced).value + radius.h2;
  const hinf = hinfCeiling(difference(denseForm(system), denseForm(reduced))) + distance + radius.hinf;
  return {
    ...(Number.isFinite(h2) && { h2: { value: h2, quality: 'bound', note: NOTE } }),
    hinf: { value: hinf, quality: 'bound', note: NOTE },
  };
}
