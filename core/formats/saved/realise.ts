// A transfer matrix with no more states than it needs.
import { balance } from '../../analysis/gramians/balancing.ts';
import { minimalPart } from '../../analysis/stability/minimal-part.ts';
import { formatCount } from '../../counts.ts';
import { lyapunovFactor } from '../../equations/dense.ts';
import { InputError, unlessBreakdown } from '../../errors.ts';
import { complex, distance, modulus, polar } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import type { Complex } from '../../linalg/types.ts';
import { upperHalf } from '../../linalg/conjugates.ts';
import { numericalRank, unitColumns } from '../../linalg/dense.ts';
import { combine, identity, transpose } from '../../linalg/matrix.ts';
import { isDiscrete, stateSpace } from '../../models/state-space.ts';
import { denseModel, project, type ReducedModel } from '../../models/algebra.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { systemResponse } from '../../models/response.ts';
import { type Parts, partsOf, ratioAt, type Ratios } from '../../models/transfer-matrix.ts';
import { LIMITS } from '../limits.ts';

/** Fewer states are taken only if each entry stays within this share of its own value. */
const AGREEMENT = 1e-8;
/** Hankel values below these shares of the largest are tried in turn as the traces of rounded coefficients. */
const NEGLIGIBLE = [1e-10, 1e-12];
/** Poles this near, as a share of their distance from rest, are copies that rounding has parted. */
const SAME_POLE = 1e-4;
/** The search for redundant states grows with the cube of their number, and is not made beyond this many. */
const MOST_SEARCHED = 1000;
/** Far below its peak an entry is judged by this share of the peak, as is one far below its row and its column. */
const FLOOR = 1e-3;
/** How far to keep from the stability boundary, as a share of a pole's distance from rest. */
const BESIDE = 1e-2;

/** The least distance of a pole from rest, apart from those that are at rest but for rounding. */
function slowestOf(poles: readonly Complex[], rest: Complex): number {
  const speeds = poles.map((pole) => distance(pole, rest));
  const least = Math.sqrt(Number.EPSILON) * Math.max(...speeds);
  const moving = speeds.filter((speed) => speed > least);
  return moving.length > 0 ? Math.min(...moving) : 1;
}

/** A point at each pole's frequency, just off the stability boundary. */
function testPoints(poles: readonly Complex[], discrete: boolean): Complex[] {
  const rest = complex(discrete ? 1 : 0);
  const slowest = slowestOf(poles, rest);
  return upperHalf(poles).map((pole) => {
    const speed = Math.max(distance(pole, rest), slowest);
    return discrete ? polar(1 + BESIDE * speed, Math.min(speed, Math.PI)) : complex(BESIDE * speed, speed);
  });
}

/** The largest relative error of an entry, against the polynomials or the roots themselves. */
function errorOf(system: DenseSystem, { ratios }: Parts, points: readonly Complex[]): number {
  const found = systemResponse(system, points);
  const wanted = ratios.map((row) =>
    row.map((ratio) => points.map((s) => (ratio ? ratioAt(ratio, s) : complex(0)))),
  );
  const peaks = wanted.map((row) => row.map((values) => Math.max(...values.map(modulus))));
  let worst = 0;
  wanted.forEach((row, i) =>
    row.forEach((values, j) => {
      const neighbours = Math.min(Math.max(...peaks[i]), Math.max(...peaks.map((other) => other[j])));
      const floor = FLOOR * Math.max(peaks[i][j], FLOOR * neighbours);
      values.forEach((value, k) => {
        const gap = distance(value, complexAt(found[k], i, j));
        if (gap !== 0) worst = Math.max(worst, gap / Math.max(modulus(value), floor));
      });
    }),
  );
  return worst;
}

/**
 * Where poles crowd, rounding makes their copies differ, and no one pole's states are redundant by themselves. Balanced
 * truncation sees them together. The model is moved to the left for it, if that is needed to give it Gramians.
 */
function truncations(model: ReducedModel): ReducedModel[] {
  const rest = complex(isDiscrete(model) ? 1 : 0);
  const poles = allPoles(model);
  const hasCopy = (pole: Complex, k: number): boolean =>
    poles.some((other, j) => j < k && distance(pole, other) <= SAME_POLE * distance(pole, rest));
  if (!poles.some(hasCopy)) return [];
  const rightmost = Math.max(...poles.map(({ re }) => re));
  const shift = Math.max(rest.re, rightmost + BESIDE * slowestOf(poles, rest));
  const A = combine(1, model.A, -shift, identity(model.A.rows));
  const [B, Ct] = [model.B, transpose(model.C)].map(unitColumns);
  const gramians = { R: lyapunovFactor(A, B), L: lyapunovFactor(transpose(A), Ct), residual: 0 };
  const { values, bases } = balance(stateSpace({ A, B, C: transpose(Ct) }), gramians);
  return NEGLIGIBLE.map((share) => numericalRank(values, share))
    .filter((order) => order > 0 && order < A.rows)
    .map((order) => project(model, bases(order)));
}

/** What `compute` gives, unless it breaks down. */
function attempted(compute: () => ReducedModel[]): ReducedModel[] {
  return unlessBreakdown(() => compute(), []);
}

/** Undefined if leaving out the redundant states would cost accuracy, or finding them too much time. */
function withoutRedundancy(pieced: DenseSystem, parts: Parts, discrete: boolean): DenseSystem | undefined {
  if (pieced.A.rows > MOST_SEARCHED) return undefined;
  const model = denseModel({ ...pieced, ...(discrete && { sampleTime: 1 }) });
  const isFaithful = (lean: ReducedModel): boolean =>
    lean === model ||
    (lean.A.rows > 0 && errorOf(lean, parts, testPoints(allPoles(model), discrete)) <= AGREEMENT);
  const [byPole] = attempted(() => {
    const lean = minimalPart(model, model);
    return [lean === model ? model : { ...lean, D: model.D }].filter(isFaithful);
  });
  return attempted(() => truncations(byPole ?? model).filter(isFaithful))[0] ?? byPole;
}

/** A single transfer function keeps its poles, even one that a zero cancels. */
export function realise(ratios: Ratios, discrete: boolean): { system: System; notes: string[] } {
  const parts = partsOf(ratios);
  if (parts.order > LIMITS.realisedStates) {
    throw new InputError(
      `The transfer functions take ${formatCount(parts.order)} states, above the limit of ${formatCount(LIMITS.realisedStates)}. Save the model as an ss object.`,
    );
  }
  const pieced = parts.proper();
  const lean = parts.isPieced ? withoutRedundancy(pieced, parts, discrete) : pieced;
  const spared = pieced.A.rows - (lean ?? pieced).A.rows;
  const notes = !lean
    ? [
        'A pole that several transfer functions share may have more states than it needs. Balanced truncation removes them.',
      ]
    : spared > 0
      ? [`The transfer functions share poles, so ${spared} of their ${pieced.A.rows} states are left out.`]
      : [];
  return { system: parts.whole(lean ?? pieced), notes };
}
