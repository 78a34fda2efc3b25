// Models for the tests of reduction for control, and checks that use nothing but plain solves.
import { asGiven } from '../../core/analysis/control/given-models.ts';
import { withModels } from '../../core/analysis/control/measures.ts';
import { solveRiccati } from '../../core/equations/riccati.ts';
import { assess } from '../../core/judge/assess.ts';
import { inner, multiply, outer } from '../../core/linalg/dense.ts';
import {
  column,
  fromBlocks,
  identity,
  scale,
  subtract,
  tabulate,
  transpose,
  zeros,
} from '../../core/linalg/matrix.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { fromTransferFunction } from '../../core/models/transfer-function.ts';

export const tf = (numerator, denominator) => fromTransferFunction({ numerator, denominator });

export const given = (model) => asGiven(model, 'It');

/** A run, with what the judge finds of it. */
export function judged(model, method, options) {
  const run = reduce(model, method, options);
  const { bounds, target, measure } = run;
  const claims = { bounds, target, measure: measure && withModels(measure, run.options) };
  const errors = assess(model, run.model, { curves: false, claims });
  return { run, errors, ...errors.measured };
}

/** Heat in a rod of 40 cells, driven at one end and measured in the middle. With growth 15 it is unstable. */
export const heatedRod = (growth = 0) =>
  stateSpace({
    A: tabulate(40, 40, (i, j) => (i === j ? growth - 2 * 41 ** 2 : Math.abs(i - j) === 1 ? 41 ** 2 : 0)),
    B: scale(column(identity(40), 0), 41 ** 2),
    C: transpose(column(identity(40), 19)),
  });

/** The LQG controller of a plant without D, for the cost weight·|y|² + |u|² and noise intensities BBᵀ and I. */
export function lqg({ A, B, C }, weight = 1) {
  const { X } = solveRiccati({ A, G: outer(B, B), H: scale(inner(C, C), weight) });
  const { X: Y } = solveRiccati({ A: transpose(A), G: inner(C, C), H: outer(B, B) });
  const [F, L] = [inner(B, X), outer(Y, C)];
  return stateSpace({ A: subtract(subtract(A, multiply(B, F)), multiply(L, C)), B: L, C: F });
}

/** Ten free masses in a row, pushed at one end and measured at the other. */
export function freeChain() {
  const T = tabulate(10, 10, (i, j) => (i === j ? (i % 9 === 0 ? 1 : 2) : -Number(Math.abs(i - j) === 1)));
  return stateSpace({
    A: fromBlocks([
      [zeros(10, 10), identity(10)],
      [scale(T, -1), scale(T, -0.1)],
    ]),
    B: column(identity(20), 10),
    C: transpose(column(identity(20), 9)),
  });
}
