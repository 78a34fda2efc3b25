// A transfer matrix with no more states than it needs.
import { minimalPart } from '../../analysis/stability/minimal-part.ts';
import { formatCount } from '../../counts.ts';
import { InputError, NumericalError } from '../../errors.ts';
import { complex, distance, modulus, plus, polar } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import type { Complex } from '../../linalg/types.ts';
import { denseModel } from '../../models/algebra.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { systemResponse } from '../../models/response.ts';
import { type Parts, partsOf, ratioAt, type Ratios } from '../../models/transfer-matrix.ts';
import { LIMITS } from '../limits.ts';

/** Fewer states are taken only if each entry stays within this share of its own value. */
const AGREEMENT = 1e-7;
/** Far below its peak an entry is judged by this share of the peak, as is one far below its row and its column. */
const FLOOR = 1e-3;
/** The distance of a test point from its pole, as a share of the pole's distance from rest. */
const BESIDE = 1e-2;

/** A point beside each pole, where it shapes the response, and off the stability boundary. */
function testPoints(poles: readonly Complex[], isDiscrete: boolean): Complex[] {
  const speeds = poles.map((pole) => distance(pole, complex(isDiscrete ? 1 : 0)));
  const moving = speeds.filter((speed) => speed > Math.sqrt(Number.EPSILON) * Math.max(...speeds));
  const slowest = moving.length > 0 ? Math.min(...moving) : 1;
  return poles.map((pole, k) => {
    const speed = Math.max(speeds[k], slowest);
    const onBoundary = isDiscrete ? polar(1, Math.min(speed, 3)) : complex(0, speed);
    return plus(onBoundary, polar(BESIDE * speed, isDiscrete ? Math.min(speed, 3) : 0));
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

/** Undefined if leaving out the redundant states would cost accuracy. */
function withoutRedundancy(pieced: DenseSystem, parts: Parts, isDiscrete: boolean): DenseSystem | undefined {
  const model = denseModel({ ...pieced, ...(isDiscrete && { sampleTime: 1 }) });
  try {
    const lean = { ...minimalPart(model, model), D: pieced.D };
    if (lean.A.rows === pieced.A.rows) return pieced;
    const points = testPoints(allPoles(lean), isDiscrete);
    return lean.A.rows > 0 && errorOf(lean, parts, points) <= AGREEMENT ? lean : undefined;
  } catch (error) {
    if (error instanceof NumericalError) return undefined;
    throw error;
  }
}

/** A single transfer function keeps its poles, even one that a zero cancels. */
export function realise(ratios: Ratios, isDiscrete: boolean): { system: System; notes: string[] } {
  const parts = partsOf(ratios);
  if (parts.order > LIMITS.realisedStates) {
    throw new InputError(
      `The transfer functions take ${formatCount(parts.order)} states, above the limit of ${formatCount(LIMITS.realisedStates)}. Save the model as an ss object.`,
    );
  }
  const pieced = parts.proper();
  const lean = parts.isPieced ? withoutRedundancy(pieced, parts, isDiscrete) : pieced;
  const spared = pieced.A.rows - (lean ?? pieced).A.rows;
  const notes = !lean
    ? [
        'A pole that several transfer functions share may have more states than it needs: fewer would have cost accuracy.',
      ]
    : spared > 0
      ? [`The transfer functions share poles, so ${spared} of their ${pieced.A.rows} states are left out.`]
      : [];
  return { system: parts.whole(lean ?? pieced), notes };
}
