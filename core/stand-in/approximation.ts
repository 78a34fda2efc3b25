// What the routes share in turning a projection into a round's result.
import { samplerOf } from '../analysis/response/transfer.ts';
import type { Stability } from '../analysis/results.ts';
import { inner } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { column, columns, norm, scaleColumns, symmetricPart } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { ComplexMatrix, Matrix } from '../linalg/types.ts';
import { allPoles } from '../models/dense-form.ts';
import type { Model, System } from '../models/model.ts';
import type { Approximation, Route } from './types.ts';

/** Dense work on a stand-in of more states would take longer than an answer may. */
export const MOST_STATES = 1400;

/** A round adds this share of the columns that there are, so that two rounds differ by about the first one's error. */
const GROWTH = 0.25;
const LEAST_GROWTH = 4;

export const nextSize = (size: number): number => size + Math.max(LEAST_GROWTH, Math.ceil(GROWTH * size));

/** `measured` is the part of the model that decays. */
export const approximationOf = (measured: System, states: number, model: () => Model): Approximation => ({
  states,
  sampleTime: measured.sampleTime,
  poles: allPoles(measured),
  response: (omega) => samplerOf(measured).at(omega),
  model,
});

/** Each column divided by the length that `weighted` has there, so that weak channels converge as strong ones do. */
export const evenColumns = (X: Matrix, weighted: Matrix): Matrix =>
  scaleColumns(
    X,
    range(X.cols).map((j) => 1 / (norm(column(weighted, j)) || 1)),
  );

/** Directions of a residual below this share of the strongest wait until that has been dealt with. */
const MINOR = 0.03;

/** The combinations of a residual's columns that matter, given its weighted image, and the strongest one's length. */
export function strongDirections(residual: Matrix, weighted: Matrix): { mix: Matrix; length: number } {
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(inner(residual, weighted)));
  const length = Math.sqrt(Math.max(0, values.at(-1)!));
  const floor = (MINOR * length) ** 2;
  return { mix: columns(vectors, values.filter((value) => !(value > floor)).length), length };
}

/** A route whose approximations and solves are all transformed, as into other states or outputs. */
export function viewedRoute(
  route: Route,
  view: (own: Approximation) => Approximation,
  solved: (G: ComplexMatrix, omega: number) => ComplexMatrix,
  judged = (found: Stability): Stability => found,
): Route {
  const originals = new WeakMap<Approximation, Approximation>();
  return {
    name: route.name,
    isDear: route.isDear,
    isUndamped: route.isUndamped,
    get isFull() {
      return route.isFull;
    },
    approximate() {
      const own = route.approximate();
      const viewed = view(own);
      originals.set(viewed, own);
      return viewed;
    },
    grow: (places, latest) => route.grow(places, originals.get(latest)!),
    stability: (latest, hasConverged) => judged(route.stability(originals.get(latest)!, hasConverged)),
    solveCheaply(omega) {
      const G = route.solveCheaply?.(omega);
      return G && solved(G, omega);
    },
    release: () => route.release?.(),
  };
}
