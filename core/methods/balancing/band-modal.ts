// Frequency-limited Gramians in closed form, F·P + P·Fᵀ (Gawronski and Juang, 1990). In modal coordinates F is
// diagonal, so another band costs milliseconds. Gramians square what their factors hold, so the last digits are lost.
import { balance, type Balancing } from '../../analysis/gramians/balancing.ts';
import { denseGramians } from '../../analysis/gramians/gramians.ts';
import type { Band } from '../../analysis/stability/spectrum.ts';
import { complex, conjugate, minus, modulus, plus, polar, scaled, times } from '../../linalg/complex.ts';
import { outer } from '../../linalg/dense.ts';
import { at, beside, columnVector } from '../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { denseModel } from '../../models/algebra.ts';
import { modalForm } from '../../models/modal-form.ts';
import type { System } from '../../models/model.ts';

/** What is left of a diagonal entry is rounding below this share of the same entry over all frequencies. */
const ROUNDING = 100 * Number.EPSILON;
/** Down to this share of the largest terms, truncations have the errors that they have by quadrature, within a percent. */
const RESOLVED = 1e-10;

const modalGramians = memoize((system: System) => {
  const form = modalForm(system);
  if (!form) return undefined;
  const modal = denseModel({ A: form.T, B: form.B, C: form.C, D: system.D, sampleTime: system.sampleTime });
  const { R, L } = denseGramians(modal);
  return { modal, poles: form.values, P: outer(R, R), Q: outer(L, L) };
});

/** The entry of F for one pole: the integral of its resolvent over the band and its mirror image. */
function bandWeight(pole: Complex, { low, high }: Band, sampleTime?: number): Complex {
  const primitive = (omega: number): Complex => {
    const angle = omega * (sampleTime ?? 0);
    const z =
      sampleTime === undefined
        ? minus(complex(0, omega), pole)
        : minus(complex(1), times(pole, polar(1, -angle)));
    return complex(angle / 2 + Math.atan2(z.im, z.re), -Math.log(modulus(z)));
  };
  return scaled(
    plus(minus(primitive(high), primitive(low)), minus(primitive(-low), primitive(-high))),
    0.5 / Math.PI,
  );
}

/** A factor of F·P + P·Fᵀ by Cholesky's method with pivoting, with the diagonals of that and of P. */
function limitedFactor(
  P: Matrix,
  poles: readonly Complex[],
  weights: readonly Complex[],
): { factor: Matrix; limited: Float64Array; whole: Float64Array } {
  const partners = poles.map(({ im }, k) => k + Math.sign(im));
  const half = (i: number, j: number): number =>
    weights[i].re * at(P, i, j) + (partners[i] === i ? 0 : weights[i].im * at(P, partners[i], j));
  const whole = Float64Array.from(partners, (partner, k) => at(P, k, k) + at(P, partner, partner));
  const limited = whole.map((_, k) => Math.max(0, 2 * half(k, k)));
  const [left, columns] = [limited.slice(), [] as Float64Array[]];
  const shareLeft = (k: number): number => left[k] / whole[k] || 0;
  for (;;) {
    const pivot = left.reduce((best, _, k) => (shareLeft(k) > shareLeft(best) ? k : best), 0);
    if (!(shareLeft(pivot) > ROUNDING)) break;
    const column = whole.map((_, i) => half(i, pivot) + half(pivot, i));
    for (const earlier of columns)
      for (let i = 0; i < column.length; i++) column[i] -= earlier[i] * earlier[pivot];
    const root = Math.sqrt(left[pivot]);
    for (let i = 0; i < column.length; i++) left[i] -= (column[i] /= root) ** 2;
    left[pivot] = 0;
    columns.push(column);
  }
  return {
    factor: beside((columns.length > 0 ? columns : [left.fill(0)]).map(columnVector)),
    limited,
    whole,
  };
}

/** Of a small stable system, with the number of its states that are resolved. Undefined if it has no sound modal form. */
export function modalBandBalancing(
  system: System,
  band: Band,
): { balancing: Balancing; resolved: number } | undefined {
  const known = Number.isFinite(band.high) && modalGramians(system);
  if (!known) return undefined;
  const { modal, poles, P, Q } = known;
  const weights = poles.map((pole) => bandWeight(pole, band, system.sampleTime));
  const [reached, seen] = [limitedFactor(P, poles, weights), limitedFactor(Q, poles, weights.map(conjugate))];
  const balancing = balance(modal, { R: reached.factor, L: seen.factor, residual: 0 });
  const terms = reached.whole.map((whole, k) =>
    Math.max(whole * seen.limited[k], reached.limited[k] * seen.whole[k]),
  );
  const least = RESOLVED * Math.sqrt(Math.max(...terms));
  return { balancing, resolved: balancing.values.filter((value) => value > least).length };
}
