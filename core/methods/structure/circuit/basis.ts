// One half of a split basis, for the voltages or for the currents, with the circuit's matrices projected onto it.
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  beside,
  block,
  columns,
  combineInto,
  fromBlocks,
  scaleColumns,
  stacked,
  symmetricPart,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import type { Matrix, SparseMatrix } from '../../../linalg/types.ts';

/** The eigenvalues of a Gram matrix that are below this share of its largest are rounding. */
const GRAM_NOISE = 1e-13;

export interface Terms {
  readonly G: SparseMatrix;
  readonly E: SparseMatrix;
  /** The inner product, which is about the energy that a state loses or stores in one period. */
  readonly W: SparseMatrix;
}

/** It grows by blocks, and none is ever copied, since together they may take a gigabyte. */
export class Basis {
  G: Matrix = zeros(0, 0);
  E: Matrix = zeros(0, 0);
  private readonly terms: Terms;
  private readonly blocks: Matrix[] = [];
  /** Those that are orthonormal in W. */
  private readonly orthonormal: Matrix[] = [];

  constructor(terms: Terms) {
    this.terms = terms;
  }

  get size(): number {
    return this.G.rows;
  }

  /** VᵀX. */
  inner(X: Matrix): Matrix {
    return stacked([zeros(0, X.cols), ...this.blocks.map((V) => inner(V, X))]);
  }

  /** The coordinates of what lies in the span of an orthonormal basis. */
  coordinatesOf(X: Matrix): Matrix {
    return this.inner(multiply(this.terms.W, X));
  }

  append(V: Matrix): void {
    const old = this.size;
    this.blocks.push(V);
    const grown = (known: Matrix, M: SparseMatrix): Matrix => {
      const all = this.inner(multiply(M, V));
      const [across, own] = [block(all, 0, 0, old, V.cols), block(all, old, 0, V.cols, V.cols)];
      return fromBlocks([
        [known, across],
        [transpose(across), symmetricPart(own)],
      ]);
    };
    [this.G, this.E] = [grown(this.G, this.terms.G), grown(this.E, this.terms.E)];
  }

  /** The new directions of S whose energy exceeds `least`, orthonormal. S is overwritten. */
  private directions(S: Matrix, least: number): Matrix {
    const { W } = this.terms;
    if (this.orthonormal.length > 0) {
      const weighted = multiply(W, S);
      for (const Q of this.orthonormal) combineInto(S, 1, S, -1, multiply(Q, inner(Q, weighted)));
    }
    const { values, vectors } = kernel().symmetricEigen(symmetricPart(inner(S, multiply(W, S))));
    const dropped = values.filter((value) => value <= Math.max(least, GRAM_NOISE * values.at(-1)!)).length;
    return multiply(
      S,
      scaleColumns(
        columns(vectors, dropped),
        values.subarray(dropped).map((value) => value ** -0.5),
      ),
    );
  }

  /** Adds what is new in the columns of these parts, and returns it. */
  extend(parts: readonly Matrix[], least: number): Matrix {
    if (parts[0].rows === 0) return zeros(0, 0);
    const first = this.directions(beside(parts), least);
    // A second pass restores what rounding took. A direction that it halves was all rounding.
    const Q = first.cols === 0 ? first : this.directions(first, 0.25);
    if (Q.cols === 0) return Q;
    this.orthonormal.push(Q);
    this.append(Q);
    return Q;
  }
}
