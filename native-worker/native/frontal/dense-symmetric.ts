// The dense steps of A = LΣLᵀ, without pivoting. Σ holds the signs of real pivots, and L's diagonal carries them too.
// Complex pivots all have roots, so there Σ = I. For a definite matrix this is Cholesky's method.
import type { Workspace } from '../memory.ts';
import { type Blocks, COLUMNS, GENERAL_DIAGONAL, LOWER, PLAIN, RIGHT, TRANSPOSED } from './blocks.ts';
import { divideComplex } from './dense-lu.ts';

/** Up to this order, loops are quicker than halving. */
const LOOPED = { real: 12, complex: 8 };
/** Columns of both signs are sorted by sign this many at a time, so that each kind makes one product. */
export const SORTED_COLUMNS = 128;

function realLoops(F: Float64Array, at: number, order: number, lead: number): void {
  for (let p = 0; p < order; p++) {
    const pivots = at + p * lead;
    const sign = F[pivots + p] < 0 ? -1 : 1;
    const root = Math.sqrt(sign * F[pivots + p]);
    F[pivots + p] = sign * root;
    for (let i = p + 1; i < order; i++) F[pivots + i] /= root;
    for (let j = p + 1; j < order; j++) {
      const column = at + j * lead;
      const u = sign * F[pivots + j];
      for (let i = j; i < order; i++) F[column + i] -= F[pivots + i] * u;
    }
  }
}

function complexLoops(F: Float64Array, at: number, order: number, lead: number): void {
  for (let p = 0; p < order; p++) {
    const pivots = 2 * (at + p * lead);
    const own = pivots + 2 * p;
    const larger = Math.sqrt((Math.abs(F[own]) + Math.hypot(F[own], F[own + 1])) / 2);
    const smaller = F[own + 1] / (2 * larger);
    F[own + 1] = F[own] < 0 ? larger : smaller;
    F[own] = F[own] < 0 ? smaller : larger;
    divideComplex(F, own + 2, order - p - 1, F[own], F[own + 1]);
    for (let j = p + 1; j < order; j++) {
      const column = 2 * (at + j * lead);
      const re = F[pivots + 2 * j];
      const im = F[pivots + 2 * j + 1];
      for (let i = 2 * j; i < 2 * order; i += 2) {
        F[column + i] -= F[pivots + i] * re - F[pivots + i + 1] * im;
        F[column + i + 1] -= F[pivots + i] * im + F[pivots + i + 1] * re;
      }
    }
  }
}

/** The steps on a panel of the factors, whose columns lie `lead` entries apart. */
export class SymmetricPanel {
  private readonly blocks: Blocks;
  private readonly factors: Workspace;
  private readonly lead: number;
  /** The address of room for `SORTED_COLUMNS` columns. */
  private readonly scratch: number;

  constructor(blocks: Blocks, factors: Workspace, lead: number, scratch: number) {
    this.blocks = blocks;
    this.factors = factors;
    this.lead = lead;
    this.scratch = scratch;
  }

  /** Overwrites the lower triangle of the block whose first entry is number `at`. A zero pivot spreads infinities. */
  factor(at: number, order: number): void {
    const { blocks, factors, lead } = this;
    if (blocks.width === 1 && order <= LOOPED.real) return realLoops(factors.data, at, order, lead);
    if (blocks.width === 2 && order <= LOOPED.complex) return complexLoops(factors.data, at, order, lead);
    const head = order >> 1;
    const corner = at + head * (lead + 1);
    this.factor(at, head);
    this.update(at, head, order - head, blocks.one, factors.at + 8 * blocks.width * corner, lead);
    this.factor(corner, order - head);
  }

  /** Finishes the r rows of L under k factored pivots, and sets the lower triangle at `target` to kept·itself − LΣLᵀ. */
  update(at: number, k: number, r: number, kept: number, target: number, targetLead: number): void {
    const { blocks, factors, lead, scratch } = this;
    const { width, one, minusOne, trsm, syrk } = blocks;
    const F = factors.data;
    const pivots = factors.at + 8 * width * at;
    const L = pivots + 8 * width * k;
    trsm(COLUMNS, RIGHT, LOWER, TRANSPOSED, GENERAL_DIAGONAL, r, k, one, pivots, lead, L, lead);
    let negative = 0;
    for (let j = 0; width === 1 && j < k; j++) {
      if (!(F[at + j * (lead + 1)] < 0)) continue;
      negative++;
      for (let i = at + j * lead + k, end = i + r; i < end; i++) F[i] = -F[i];
    }
    if (negative === 0 || negative === k)
      return syrk(COLUMNS, LOWER, PLAIN, r, k, negative ? one : minusOne, L, lead, kept, target, targetLead);
    for (let first = 0; first < k; first += SORTED_COLUMNS) {
      const count = Math.min(SORTED_COLUMNS, k - first);
      let [front, back] = [0, count];
      for (let j = first; j < first + count; j++) {
        const place = F[at + j * (lead + 1)] < 0 ? --back : front++;
        blocks.copy(COLUMNS, PLAIN, r, 1, one, L + 8 * j * lead, lead, scratch + 8 * place * r, r);
      }
      syrk(COLUMNS, LOWER, PLAIN, r, front, minusOne, scratch, r, first ? one : kept, target, targetLead);
      syrk(COLUMNS, LOWER, PLAIN, r, count - back, one, scratch + 8 * back * r, r, one, target, targetLead);
    }
  }
}
