// Poles and zeros.
import { InputError } from '../../errors.ts';
import { orthogonalComplement } from '../../linalg/basis.ts';
import { complex, minus, modulus, reciprocal, scaled } from '../../linalg/complex.ts';
import { inner, multiply, rangeBasis } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, beside, block, combine, norm, scale, stacked, transpose } from '../../linalg/matrix.ts';
import { toDense } from '../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import { type ProperPart, withPolynomial } from '../../models/descriptor/polynomial.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { everyPole, schurOf } from '../../models/size.ts';
import { dual } from '../../models/state-space.ts';
import { checkCancelled } from '../../progress.ts';
import { denseBalancing, minimalForm, truncateBelow } from '../gramians/balancing.ts';
import type { Roots } from '../results.ts';
import { stability } from '../stability/stability.ts';

/** States with Hankel values below this share of the largest leave no trace in a plot. */
const VISIBLE = 1e-8;
/** The staircase takes up to n steps of order n³. */
const ALL_ZEROS_UP_TO = 400;
/** Rounding scatters an improper model's zeros at infinity down to the inverse of this, in units of its fastest pole. */
const AT_INFINITY = 1e-5;

/** The balanced states whose Hankel values reach this share of the largest, if the model has Hankel values. */
export function significantStates(system: System, share: number): System | undefined {
  if (stability(system).stable === false) return undefined;
  const small = schurOf(system) ? system : minimalForm(system).truncation?.system;
  return (
    small && (truncateBelow(denseBalancing(small), share)?.system ?? minimalForm(system).truncation?.system)
  );
}

/** A model of modest order that responds as this one does, for work that only dense matrices allow. */
export function responseModel(system: System, exactUpTo: number): System {
  if (system.A.rows <= exactUpTo) return system;
  const visible = significantStates(system, VISIBLE);
  if (visible) return visible;
  if (schurOf(system)) return system;
  throw new InputError('For a large model this is found from its Gramians, which only a stable model has.');
}

export function poles(system: System): Roots {
  const all = everyPole(system);
  return { values: all ?? allPoles(responseModel(system, 0)), complete: all !== undefined };
}

/** An orthonormal basis of the directions in which M exceeds the tolerance. */
const directionsAbove = (M: Matrix, tolerance: number): Matrix =>
  rangeBasis(M, tolerance / (kernel().singularValues(M)[0] || tolerance));

/** Removes states without changing the finite zeros, until D has full row rank. */
function staircase(system: DenseSystem, tolerance: number): DenseSystem {
  for (let { A, B, C, D } = system; ;) {
    checkCancelled();
    const direct = directionsAbove(D, tolerance);
    const seen = directionsAbove(inner(C, orthogonalComplement(direct)), tolerance);
    [C, D] = [inner(direct, C), inner(direct, D)];
    if (seen.cols === 0) return { A, B, C, D };
    const rest = orthogonalComplement(seen);
    const moved = multiply(A, rest);
    [C, D] = [stacked([inner(seen, moved), multiply(C, rest)]), stacked([inner(seen, B), D])];
    [A, B] = [inner(rest, moved), inner(rest, B)];
  }
}

/** The invariant zeros of a dense system of any shape (Emami-Naeini and Van Dooren, 1982). */
export function invariantZeros(system: System): Complex[] {
  const given = denseForm(system);
  const size = norm(given.A) || 1;
  const [b, c] = [size / (norm(given.B) || size), size / (norm(given.C) || size)];
  const even = { A: given.A, B: scale(given.B, b), C: scale(given.C, c), D: scale(given.D, b * c) };
  const tolerance = 100 * given.A.rows * Number.EPSILON * size;
  const { A, B, C, D } = staircase(dual(staircase(even, tolerance)) as DenseSystem, tolerance);
  const free = orthogonalComplement(transpose(beside([C, D])));
  const n = A.rows;
  if (n === 0 || free.cols !== n) return [];
  return kernel()
    .generalizedEigenvalues(multiply(beside([A, B]), free), block(free, 0, 0, n, n))
    .map(({ alpha, beta }) => scaled(alpha, 1 / beta))
    .filter((zero) => Number.isFinite(modulus(zero)));
}

/** With s = σ − 1/t an improper model becomes an ordinary one in t, whose zeros at t = 0 are those at infinity. */
function improperZeros(system: System): Complex[] {
  const [A, E] = [toDense(system.A), toDense(system.E!)];
  const sigma = (Math.SQRT2 * norm(A)) / Math.sqrt(A.rows);
  const factor = kernel().lu(combine(sigma, E, -1, A));
  const [F, B] = [factor.solve(E), factor.solve(system.B)];
  return invariantZeros({ A: F, B, C: multiply(system.C, F), D: add(system.D, multiply(system.C, B)) })
    .filter((t) => modulus(t) * sigma > AT_INFINITY)
    .map((t) => minus(complex(sigma), reciprocal(t)));
}

export function zeros({ system, polynomial }: ProperPart): Roots {
  const model = responseModel(system, ALL_ZEROS_UP_TO);
  if (model.A.rows > ALL_ZEROS_UP_TO) {
    throw new InputError(`Zeros are computed for models with up to ${ALL_ZEROS_UP_TO} significant states.`);
  }
  const whole = polynomial ? withPolynomial(model, polynomial) : model;
  return {
    values: whole.E && polynomial ? improperZeros(whole) : invariantZeros(whole),
    complete: model === system,
  };
}
