// The basis V with which a result's states z give the full model's field, x ≈ Vz.
import { InputError } from '../errors.ts';
import { complex, modulus } from '../linalg/complex.ts';
import { leastSquares, multiply } from '../linalg/dense.ts';
import {
  add,
  beside,
  block,
  column,
  columnVector,
  identity,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  transpose,
  zeros,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { quadraticFactors } from '../models/companion.ts';
import { allPoles } from '../models/dense-form.ts';
import { firstOrder, summarize } from '../models/kinds.ts';
import type { Matrices, Model } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';
import { pencilOf } from '../models/pencil.ts';
import { properPart } from '../models/proper-part.ts';
import { modalFields } from '../models/structure/modal-response.ts';
import type { Options } from '../options.ts';
import { progress } from '../progress.ts';
import { releaseFactors } from '../stand-in/stand-in.ts';
import { checkRequest, findMethod } from './registry.ts';

/** A structure's displacements, or any other model's states, under each input at each point in turn. */
function* fieldsOf(model: Model, points: readonly Complex[]): Generator<ComplexMatrix> {
  const structure = secondOrderOf(model);
  if (structure?.dampingRatio) yield* modalFields(structure, points);
  else if (structure)
    for (const [, factor] of quadraticFactors(structure, points)) yield factor.solve(structure.B);
  else {
    const system = model.kind === 'descriptor' ? model : firstOrder(model);
    for (const resolvent of pencilOf(system).resolvents(points)) yield resolvent.solve(system.B);
  }
}

/** Poles below this share of the fastest are those of rigid motion. */
const AT_REST = 1e-7;
/** Beside each pole, and not on it, since it may be undamped. */
const OFFSET = 1.003;
/** The weakest combination of the result's states that is fitted, as a share of the strongest. */
const WEAKEST = 1e-9;

/** One beside each of the result's poles, one between each two, and one below them all. */
function samplePoints(reduced: Model): Complex[] {
  const sizes = allPoles(properPart(reduced).system)
    .filter(({ im }) => im >= 0)
    .map(modulus)
    .sort((a, b) => a - b);
  const moving = sizes.filter((size) => size > AT_REST * sizes.at(-1)!);
  return moving
    .flatMap((size, k) => [k === 0 ? size / 10 : Math.sqrt(size * moving[k - 1]), size])
    .map((omega) => complex(0, OFFSET * omega));
}

/** The V that best gives the model's fields from the result's states, and the share of those fields that it misses. */
function fitted(model: Model, reduced: Model): Matrices {
  const points = samplePoints(reduced);
  if (points.length === 0) throw new InputError('The result has no dynamics from which to fit a basis.');
  const sides = ({ re, im }: ComplexMatrix): Matrix => beside([re, im]);
  const given = Array.from(fieldsOf(reduced, points), sides);
  const whole = transpose(beside(given));
  const units = range(whole.cols).map((i) => 1 / (norm(column(whole, i)) || 1));
  const weights = given.map((states) => 1 / (norm(scaleRows(states, units)) || 1));
  const Z = beside(given.map((states, k) => scale(scaleRows(states, units), weights[k])));
  const inverse = leastSquares(Z, identity(Z.rows), WEAKEST);
  let [V, energy, k] = [zeros(summarize(model).order, Z.rows), 0, 0];
  for (const field of fieldsOf(model, points)) {
    progress('Fitting the basis', k / points.length);
    const X = scale(sides(field), weights[k]);
    V = add(V, multiply(X, block(inverse, k++ * X.cols, 0, X.cols, Z.rows)));
    energy += norm(X) ** 2;
  }
  const explained = range(Z.cols).reduce((sum, j) => sum + norm(multiply(V, column(Z, j))) ** 2, 0);
  return {
    V: scaleColumns(V, units),
    misfit: columnVector([Math.sqrt(Math.max(0, 1 - explained / energy))]),
  };
}

/** The method's own basis where it has one. Any other result gets a fit, since its states may be no projection at all. */
export function fieldBasis(
  model: Model,
  reduced: Model,
  run: { method: string; options: Options },
): Matrices {
  const [method, summary] = [findMethod(run.method), summarize(model)];
  if (method.goal === 'design' || summary.sampleTime !== undefined || model.kind === 'sampled')
    throw new InputError('Only a reduction of a continuous-time model with states has a basis.');
  releaseFactors();
  return method.basis
    ? { V: method.basis(model, checkRequest(run.method, run.options, summary)) }
    : fitted(model, reduced);
}
