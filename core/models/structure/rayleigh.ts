// Damping as αM + βK plus local dampers. The first part is exact in modal coordinates, however stiff the model is.
import { at } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { assemble, forEachEntry, toDense } from '../../linalg/sparse.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import type { SecondOrder } from '../model.ts';

export interface Rayleigh {
  readonly alpha: number;
  readonly beta: number;
}

/** The entries of M, K and D at one place. */
interface Entry {
  readonly i: number;
  readonly j: number;
  readonly m: number;
  readonly k: number;
  readonly d: number;
  /** What the three may be off by is a share of these, which allow for sums that cancel in assembly. */
  readonly mSize: number;
  readonly kSize: number;
}

/** Forming αM + βK, writing it with 15 digits and fitting it leaves less than this share of an entry. */
const SAME_ENTRY = 2e-14;
const NONE: Rayleigh = { alpha: 0, beta: 0 };

function entriesOf(model: SecondOrder): Entry[] {
  const [M, K, D] = [model.M, model.K, model.D].map(toDense);
  const entries: Entry[] = [];
  const mean = (X: typeof M, i: number, j: number): number => Math.sqrt(Math.abs(at(X, i, i) * at(X, j, j)));
  for (let j = 0; j < M.cols; j++) {
    for (let i = 0; i < M.rows; i++) {
      const [m, k, d] = [at(M, i, j), at(K, i, j), at(D, i, j)];
      if (m || k) entries.push({ i, j, m, k, d, mSize: mean(M, i, j), kSize: mean(K, i, j) });
    }
  }
  return entries;
}

const sizeOf = ({ mSize, kSize }: Entry, { alpha, beta }: Rayleigh): number =>
  Math.abs(alpha) * mSize + Math.abs(beta) * kSize;

const misfit = ({ m, k, d }: Entry, { alpha, beta }: Rayleigh): number => d - alpha * m - beta * k;

const fits = (entry: Entry, fit: Rayleigh): boolean =>
  Math.abs(misfit(entry, fit)) <= SAME_ENTRY * sizeOf(entry, fit);

/** The coefficients that two entries determine. */
function through(first: Entry, second: Entry): Rayleigh {
  const determinant = first.m * second.k - second.m * first.k;
  return {
    alpha: (first.d * second.k - second.d * first.k) / determinant,
    beta: (first.m * second.d - second.m * first.d) / determinant,
  };
}

/** Dampers touch few coordinates, so one of this many, spread over the model, has none. */
const COLUMNS_TRIED = 7;

/** The fits with one term come first, so that a term that is only rounding is not taken. */
function candidates(entries: readonly Entry[]): Rayleigh[] {
  const diagonal = entries.filter(({ i, j }) => i === j);
  if (diagonal.length === 0) return [];
  const chosen = range(COLUMNS_TRIED).map((n) => diagonal[Math.floor((n * diagonal.length) / COLUMNS_TRIED)]);
  const pairs = chosen.map((own) => {
    const angle = ({ m, k, mSize, kSize }: Entry): number =>
      Math.abs(own.m * k - m * own.k) / (own.mSize * kSize + mSize * own.kSize) || 0;
    const partners = [...entries.filter(({ j }) => j === own.j), ...chosen];
    return through(
      own,
      partners.reduce((a, b) => (angle(b) > angle(a) ? b : a)),
    );
  });
  return [
    ...chosen.map(({ m, d }) => ({ alpha: d / m, beta: 0 })),
    ...chosen.map(({ k, d }) => ({ alpha: 0, beta: d / k })),
    ...pairs,
  ].filter(({ alpha, beta }) => alpha >= 0 && beta >= 0 && alpha + beta < Infinity);
}

/** D = αM + βK + local, with the α and β that explain the most entries, if that is more than half of them. */
export function splitDamping(model: SecondOrder): Rayleigh & { readonly local: SparseMatrix } {
  const { D } = model;
  const entries = entriesOf(model);
  let [best, most] = [NONE, entries.length / 2];
  for (const fit of [NONE, ...candidates(entries)]) {
    const count = entries.reduce((sum, entry) => sum + (fits(entry, fit) ? 1 : 0), 0);
    if (count > most) [best, most] = [fit, count];
    if (most === entries.length) break;
  }
  const [M, K] = [model.M, model.K].map(toDense);
  const local = assemble(D.rows, D.cols, (put) => {
    for (const entry of entries) if (!fits(entry, best)) put(entry.i, entry.j, misfit(entry, best));
    forEachEntry(D, (i, j, value) => at(M, i, j) === 0 && at(K, i, j) === 0 && put(i, j, value));
  });
  return { ...best, local };
}
