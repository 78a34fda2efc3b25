import { inner, orthonormalize } from './dense.ts';
import { kernel } from './kernel.ts';
import { beside, column, columns, dot, identity, norm, scaleInPlace, zeros } from './matrix.ts';
import { seededRandom } from './random.ts';
import type { Matrix } from './types.ts';

/** What is left of a vector below this share of its length is rounding error. */
const DEPENDENT = 1e-14;

/** An orthonormal basis that grows a vector at a time, by Gram–Schmidt applied twice. */
export class Basis {
  private readonly store: Matrix;
  private readonly weight?: (x: Matrix) => Matrix;
  private size: number = 0;

  /** With `weight`, a product with a positive definite E, it is orthonormal in xᵀEx. */
  constructor(rows: number, capacity: number, weight?: (x: Matrix) => Matrix) {
    this.weight = weight;
    this.store = zeros(rows, Math.min(capacity, rows));
  }

  get matrix(): Matrix {
    return columns(this.store, 0, this.size);
  }

  /** The newest vector. */
  get last(): Matrix | undefined {
    return this.size > 0 ? column(this.store, this.size - 1) : undefined;
  }

  /** Adds what is new in the vector. False if that is nothing, or the basis is full. */
  add(vector: Matrix): boolean {
    if (this.size === this.store.cols) return false;
    const V = this.matrix;
    const { weight } = this;
    const lengthOf = (x: Matrix): number => (weight ? Math.sqrt(dot(x, weight(x))) : norm(x));
    // The vector is worked on where it will stay.
    const fresh = column(this.store, this.size);
    fresh.data.set(vector.data);
    for (let pass = 0; pass < 2 && this.size > 0; pass++)
      kernel().subtractProduct(fresh, V, inner(V, weight?.(fresh) ?? fresh));
    const length = lengthOf(fresh);
    if (!(length > DEPENDENT * lengthOf(vector))) return false;
    scaleInPlace(fresh.data, 1 / length);
    this.size++;
    return true;
  }

  /** Grows by one in any case: where the span holds the vector already, any other direction does no harm. */
  extend(vector: Matrix): void {
    if (!this.add(vector)) this.add(seededRandom(this.size).matrix(this.store.rows, 1));
  }
}

/** An orthonormal basis of all that is orthogonal to these independent columns. */
export const orthogonalComplement = (M: Matrix): Matrix =>
  columns(orthonormalize(beside([M, identity(M.rows)])), M.cols);
