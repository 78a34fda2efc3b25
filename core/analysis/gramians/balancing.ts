// Square-root balancing (Tombs and Postlethwaite, 1987), from any pair of Gramian factors.
import { InputError } from '../../errors.ts';
import { inner, multiply, numericalRank } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { columns, place, scaleColumns, scaleRows, zeros } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { denseModel, project, type ReducedModel } from '../../models/algebra.ts';
import { soundness } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { schurOf } from '../../models/size.ts';
import { denseGramians, type Gramians, gramians, TIGHT_RESIDUAL, USUAL_RESIDUAL } from './gramians.ts';
import { markFor, roundingNoise } from '../norms/h2.ts';
import type { HankelValues } from '../results.ts';
import { stability } from '../stability/stability.ts';
import { sturdyTruncation } from './sturdy-truncation.ts';

/** A Hankel value below this share of the largest is rounding error. */
export const NEGLIGIBLE_HANKEL = 1e-14;

export interface Balancing extends Gramians {
  /** The Hankel singular values, descending. */
  readonly values: Float64Array;
  /** How many of them are above rounding. */
  readonly rank: number;
  /** The first `order` balancing directions, with WᵀEV = I. */
  bases(order: number): { V: Matrix; W: Matrix };
  truncate(order: number): ReducedModel;
  /** The same transfer function, in states that are balanced only if rounding can bear it. */
  realize(order: number): ReducedModel;
  /** Twice the sum of the values that truncation leaves out: with exact Gramians, a bound on its H∞ error. */
  tail(order: number): number;
}

/** E·R is formed in parts of at most this many numbers, since a large model's factors fill much of the memory. */
const PART_ENTRIES = 2 ** 23;
const LEAST_PART_COLUMNS = 16;

/** LᵀER. */
function hankelMatrix(system: System, L: Matrix, R: Matrix): Matrix {
  const H = zeros(L.cols, R.cols);
  const width = Math.max(LEAST_PART_COLUMNS, Math.floor(PART_ENTRIES / R.rows));
  for (let j = 0; j < R.cols; j += width)
    place(H, inner(L, pencilOf(system).applyE(columns(R, j, Math.min(j + width, R.cols)))), 0, j);
  return H;
}

export function balance(system: System, { R, L, residual }: Gramians): Balancing {
  const { U, values, V } = kernel().svd(hankelMatrix(system, L, R));
  const weights = values.map((value) => 1 / Math.sqrt(value));
  const directions = (factor: Matrix, vectors: Matrix, order: number): Matrix =>
    multiply(factor, scaleColumns(columns(vectors, 0, order), weights));
  const bases: Balancing['bases'] = (order) => ({ V: directions(R, V, order), W: directions(L, U, order) });
  return {
    R,
    L,
    residual,
    values,
    rank: numericalRank(values, NEGLIGIBLE_HANKEL),
    bases,
    truncate: (order) => project(system, bases(order)),
    realize: (order) => sturdyTruncation(system, bases(order), values),
    tail: (order) => 2 * values.subarray(order).reduceRight((sum, value) => sum + value, 0),
  };
}

/**
 * The first `order` balanced states, rescaled so that the observability Gramian is the identity; or, with `side`
 * "input", the controllability Gramian.
 */
export function normalForm(
  balancing: Balancing,
  order: number,
  side: 'input' | 'output' = 'output',
): ReducedModel {
  const { A, B, C, D, sampleTime } = balancing.truncate(order);
  const weights = balancing.values.map((value) => value ** (side === 'output' ? 0.5 : -0.5));
  const inverse = weights.map((weight) => 1 / weight);
  return denseModel({
    A: scaleColumns(scaleRows(A, weights), inverse),
    B: scaleRows(B, weights),
    C: scaleColumns(C, inverse),
    D,
    sampleTime,
  });
}

/** Computed on the model's `soundForm`, and told in the model's own states. */
export const denseBalancing: (system: System) => Balancing = memoize((system: System): Balancing => {
  const { form, bases } = soundness(system);
  if (!bases) return balance(system, denseGramians(system));
  const own = denseBalancing(form);
  return {
    ...own,
    get R() {
      return denseGramians(system).R;
    },
    get L() {
      return denseGramians(system).L;
    },
    bases(order) {
      const { V, W } = own.bases(order);
      return { V: multiply(bases.V, V), W: multiply(bases.W, W) };
    },
  };
});

/** From the Schur form, where the model has one. */
export const exactBalancing = (system: System): Balancing | undefined =>
  schurOf(system) && denseBalancing(system);

/** Low-rank factors spoil Hankel values by about the product of their residuals; this much of the last is allowed. */
const SPOILAGE = 1e-2;

/** Only the latest is kept, since each holds both factors; the runs of a sweep mostly ask for the same. */
const latest = new WeakMap<System, { tolerance: number; balancing: Balancing }>();

function lowRankBalancing(system: System, tolerance: number): Balancing {
  if (latest.get(system)?.tolerance !== tolerance) {
    latest.set(system, { tolerance, balancing: balance(system, gramians(system, tolerance)) });
  }
  return latest.get(system)!.balancing;
}

/** The balancing of a stable system, from Gramians that are accurate enough for its first `order` states. */
export function balancingFor(system: System, order: number): Balancing {
  const exact = exactBalancing(system);
  if (exact) return exact;
  for (let tolerance = USUAL_RESIDUAL; ; tolerance /= 100) {
    const balancing = lowRankBalancing(system, tolerance);
    const { values, residual } = balancing;
    const enough = residual ** 2 * values[0] <= SPOILAGE * values[order - 1];
    if (enough || residual > tolerance || tolerance < 10 * TIGHT_RESIDUAL) return balancing;
  }
}

/** A dense model with all but the same transfer function, and a bound on the H∞ distance between them. */
export interface Truncation {
  readonly system: ReducedModel;
  readonly distance: number;
}

/** The stable truncation that leaves out only Hankel values below `tolerance` times the largest, or about so. */
export function truncateBelow(balancing: Balancing, tolerance: number): Truncation | undefined {
  // States at the level of rounding can come out unstable; then the cut is raised.
  for (let cut = tolerance; cut < 1; cut *= 10) {
    const order = numericalRank(balancing.values, cut);
    if (order === 0) break;
    const system = balancing.realize(order);
    if (stability(system).stable) return { system, distance: balancing.tail(order) };
  }
  return undefined;
}

/** Keeps a minimal form's own error well below the smallest errors that are measured against it. */
const MINIMAL_CUT = 1e-13;

const truncationOf = memoize((balancing: Balancing) =>
  truncateBelow(balancing, Math.max(MINIMAL_CUT, balancing.residual ** 2)),
);

/** What every analysis of a stable model shares: its Hankel values and its numerically minimal realisation. */
export const minimalForm = memoize((system: System): { hankel: HankelValues; truncation?: Truncation } => {
  const exact = exactBalancing(system);
  if (!exact && stability(system).stable === null) {
    throw new InputError(
      'This needs the Gramians, and their low-rank iteration did not converge: too many of the model’s modes are lightly damped.',
    );
  }
  const balancing = exact ?? balance(system, gramians(system, TIGHT_RESIDUAL));
  const { values, rank } = balancing;
  return {
    hankel: exact
      ? {
          values: Float64Array.from({ length: system.A.rows }, (_, k) => values[k] ?? 0),
          quality: markFor(1, roundingNoise(system)).quality,
        }
      : { values: values.slice(0, rank), quality: 'estimate' },
    get truncation() {
      return truncationOf(balancing);
    },
  };
});
