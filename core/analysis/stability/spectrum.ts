// What can be learnt cheaply of a large model's poles.
import { NumericalError } from '../../errors.ts';
import { Basis } from '../../linalg/basis.ts';
import { complex, minus, modulus, over, scaled } from '../../linalg/complex.ts';
import {
  complexAt,
  complexColumn,
  complexConjugate,
  complexMultiply,
  complexNorm,
  complexScale,
  mapParts,
} from '../../linalg/complex-matrix.ts';
import { inner } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { growthRate } from '../../linalg/power.ts';
import { seededRandom } from '../../linalg/random.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { lyapunovForm } from '../../models/algebra.ts';
import type { System } from '../../models/model.ts';
import { atShift, type Pencil, pencilOf, ShiftOnPole } from '../../models/pencil.ts';
import { everyPole } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';

/** In rad/s. */
export interface Band {
  readonly low: number;
  readonly high: number;
}

/** With a pole at zero, the band is taken to span this ratio. */
const DEFAULT_SPAN = 1e-8;

export interface Extremes extends Band {
  readonly poleAtZero: boolean;
  /** Whether E and −A have proved symmetric and positive definite, so that every pole is real and negative. */
  readonly isDefinite: boolean;
}

/** The least and greatest pole magnitudes of a large continuous system, roughly. */
export const extremeMagnitudes = memoize((system: System): Extremes => {
  const pencil = pencilOf(system);
  const [high, hasDefiniteE] = pencil.withInverseE(
    (solve, isDefinite) =>
      [growthRate(pencil.order, (x) => solve(pencil.applyA(x))) || 1, isDefinite] as const,
  );
  try {
    const [slowest, hasDefiniteA] = atShift(
      pencil,
      complex(0),
      (at) => [growthRate(pencil.order, (x) => at.solve(pencil.applyE(x)).re), at.isDefinite] as const,
    );
    const isDefinite = hasDefiniteE === true && hasDefiniteA === true;
    if (slowest * high * Number.EPSILON < 1)
      return { low: Math.min(1 / slowest, high), high, poleAtZero: false, isDefinite };
  } catch (error) {
    if (!(error instanceof ShiftOnPole)) throw error;
  }
  return { low: DEFAULT_SPAN * high, high, poleAtZero: true, isDefinite: false };
});

/** The continuous pole that behaves as this one does: ln(z)/T for a discrete pole z. */
export function continuousPole(pole: Complex, sampleTime: number | undefined): Complex {
  if (sampleTime === undefined) return pole;
  return scaled(
    complex(Math.log(Math.max(modulus(pole), Number.EPSILON)), Math.atan2(pole.im, pole.re)),
    1 / sampleTime,
  );
}

export function bandOf(poles: readonly Complex[], sampleTime: number | undefined): Band {
  const sizes = poles.map((pole) => modulus(continuousPole(pole, sampleTime)));
  const high = Math.max(0, ...sizes) || 1;
  const low = Math.min(high, ...sizes.filter((size) => size > Number.EPSILON * high));
  const nyquist = sampleTime === undefined ? Infinity : Math.PI / sampleTime;
  return { low: Math.min(low, nyquist), high: Math.min(high, nyquist) };
}

/** The model's own frequency scale: the span of its poles' magnitudes. */
export function frequencyScale(system: System): Band {
  const poles = everyPole(system);
  if (poles) return bandOf(poles, system.sampleTime);
  const { low, high } = extremeMagnitudes(lyapunovForm(system));
  if (!isDiscrete(system)) return { low, high };
  const unwarp = (w: number): number => (2 * Math.atan(w)) / system.sampleTime!;
  return { low: unwarp(low), high: unwarp(high) };
}

/** A large model's poles are found less precisely. Relative to the pole's own magnitude. */
const MARGINAL_IF_LARGE = 1e-10;

/** Whether a continuous pole of a large model fails to decay. */
export const offends = (pole: Complex): boolean => pole.re >= -MARGINAL_IF_LARGE * modulus(pole);

const REFINEMENTS = 8;
const SOLVES_PER_SHIFT = 6;
/** Rayleigh quotient iteration has found a pole once a step moves it by less than this share. */
const SETTLED = 1e-9;

/** The pole to which Rayleigh quotient iteration leads from a guess at it and its eigenvector, if it settles. */
export function refinePole(pencil: Pencil, guess: Complex, vector: ComplexMatrix): Complex | undefined {
  let [pole, x, move] = [guess, vector, Infinity];
  for (let k = 0; k < REFINEMENTS; k++) {
    x = complexScale(x, complex(1 / complexNorm(x)));
    const Ex = mapParts(x, (part) => pencil.applyE(part));
    try {
      const y = atShift(pencil, pole, (resolvent) => resolvent.solve(Ex));
      // An iterative solve gets nowhere on a pole. The step before, which squares the error, may have landed there.
      if (complexNorm(y) === 0) return move <= Math.sqrt(SETTLED) * modulus(pole) ? pole : undefined;
      const overlap = complexAt(complexMultiply(complexConjugate(y), x, true), 0, 0);
      const next = minus(pole, over(overlap, complex(complexNorm(y) ** 2)));
      [pole, x, move] = [next, y, 1 / complexNorm(y)];
      if (move <= SETTLED * modulus(pole)) return pole;
    } catch (error) {
      if (error instanceof ShiftOnPole) return pole;
      throw error;
    }
  }
  // A stiff model's slow pole cannot be had to so many digits, but may still lie clearly to the right.
  return move <= Math.sqrt(SETTLED) * pole.re ? pole : undefined;
}

/** Projections of a non-normal model stray to the right; only this many of their poles are followed up. */
const SUSPECTS = 3;

/** A pole that the projection onto V points to, confirmed on the full pencil, for which `offends` holds. */
export function confirmPole(
  pencil: Pencil,
  V: Matrix,
  offends: (pole: Complex) => boolean,
): Complex | undefined {
  try {
    const mass = kernel().lu(inner(V, pencil.applyE(V)));
    const { values, vectors } = kernel().eigen(mass.solve(inner(V, pencil.applyA(V))));
    const suspects = values.flatMap((value, k) => (value.im >= 0 && offends(value) ? [k] : []));
    for (const k of suspects.sort((a, b) => modulus(values[a]) - modulus(values[b])).slice(0, SUSPECTS)) {
      const pole = refinePole(pencil, values[k], complexMultiply(V, complexColumn(vectors, k)));
      if (pole && offends(pole)) return pole;
    }
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
  }
  return undefined;
}

/** A rational Krylov space with real shifts across the band, in which poles to the right of the axis stand out. */
export function probeSpace(system: System): Matrix {
  const pencil = pencilOf(system);
  const { low, high } = extremeMagnitudes(system);
  const count = Math.max(2, Math.ceil(Math.log10(high / low) / 1.5));
  // An irrational factor keeps the shifts off the round numbers at which poles tend to lie.
  const shifts = geometricSpace(low * Math.SQRT2, high / Math.SQRT2, count).map((value) => complex(value));
  const basis = new Basis(pencil.order, 1 + count * SOLVES_PER_SHIFT);
  basis.add(seededRandom(0).matrix(pencil.order, 1));
  for (const resolvent of pencil.resolvents(shifts)) {
    for (let k = 0; k < SOLVES_PER_SHIFT; k++) basis.extend(resolvent.solve(pencil.applyE(basis.last!)).re);
  }
  return basis.matrix;
}
