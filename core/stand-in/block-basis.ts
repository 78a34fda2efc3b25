// A basis of a large space that grows a block at a time.
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  at,
  column,
  columns,
  combineInto,
  dot,
  place,
  scaleColumns,
  scaleRows,
  subtract,
  symmetricPart,
  zeros,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { Matrix } from '../linalg/types.ts';

/** A direction with less than this share of its column's length left is dependent. Its effect is of the square. */
const DEPENDENT = 1e-10;
/** The Gram matrix of a block resolves directions down to this share of the longest one's squared length. */
const RESOLVED = 1e-13;
/** Beyond this spread of squared lengths, the weighted block is too blurred to be combined, and is made afresh. */
const BLURRING = 1e6;
/** What is left of an orthonormal block after the second pass, unless it was rounding error all along. */
const GENUINE = 0.1;

/** The most numbers that a basis may hold: 2 GiB. Room that is not written takes no memory. */
const MOST_ENTRIES = 2 ** 28;

export const roomFor = (rows: number, wanted: number): number =>
  Math.min(wanted, rows, Math.floor(MOST_ENTRIES / rows));

/** T with TᵀGT = I on the directions of the Gram matrix G that exceed `least`, the longest first. */
function whitening(gram: Matrix, least: number, most: number): { T: Matrix; spread: number } {
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(gram));
  const floor = Math.max(least, RESOLVED * values.at(-1)!);
  const first = Math.max(values.filter((value) => !(value > floor)).length, values.length - most);
  const kept = values.subarray(first);
  return {
    T: scaleColumns(
      columns(vectors, first),
      kept.map((value) => 1 / Math.sqrt(value)),
    ),
    spread: kept.at(-1)! / kept[0],
  };
}

/** Vectors that stay as they are, and the rows that measure them: measureᵀ·vectors = I. */
export interface Fixed {
  readonly vectors: Matrix;
  readonly measure: Matrix;
}

/** The loads less what they put into the fixed vectors, such as the inertia of a rigid motion. */
export const balanced = ({ vectors, measure }: Fixed, loads: Matrix): Matrix =>
  vectors.cols === 0 ? loads : subtract(loads, multiply(measure, inner(vectors, loads)));

/** The states less their share of the fixed vectors. */
export const cleared = ({ vectors, measure }: Fixed, X: Matrix): Matrix =>
  balanced({ vectors: measure, measure: vectors }, X);

/** Orthonormal in xᵀWx, by block Gram–Schmidt applied twice, and clear of the fixed vectors that lead it. */
export class BlockBasis {
  private readonly store: Matrix;
  private readonly weigh: (X: Matrix) => Matrix;
  private readonly fixed?: Fixed;
  private readonly first: number;
  size: number;

  constructor(rows: number, capacity: number, weigh: (X: Matrix) => Matrix, fixed?: Fixed) {
    this.store = zeros(rows, roomFor(rows, capacity));
    [this.weigh, this.fixed] = [weigh, fixed];
    this.size = this.first = fixed?.vectors.cols ?? 0;
    if (fixed) place(this.store, fixed.vectors, 0, 0);
  }

  get matrix(): Matrix {
    return columns(this.store, 0, this.size);
  }

  get room(): number {
    return this.store.cols - this.size;
  }

  /** Adds what is new in the block, and returns that. `weighted` is W times the block, where it is at hand. */
  add(block: Matrix, weighted: Matrix = this.weigh(block)): Matrix {
    const none = columns(this.store, 0, 0);
    if (this.room === 0 || block.cols === 0) return none;
    const V = columns(this.store, this.first, this.size);
    const units = range(block.cols).map(
      (j) => 1 / (Math.sqrt(Math.abs(dot(column(block, j), column(weighted, j)))) || Infinity),
    );
    const rest = this.remainder(block, V, inner(V, weighted));
    const image = this.weigh(rest);
    const gram = scaleColumns(scaleRows(inner(rest, image), units), units);
    const lengths = range(gram.rows).map((j) =>
      at(gram, j, j) > DEPENDENT ** 2 ? 1 / Math.sqrt(at(gram, j, j)) : 0,
    );
    const rough = whitening(scaleColumns(scaleRows(gram, lengths), lengths), 0, this.room);
    if (rough.T.cols === 0) return none;
    const T = scaleRows(
      rough.T,
      lengths.map((length, j) => length * units[j]),
    );
    const X = multiply(rest, T);
    const WX = rough.spread > BLURRING ? this.weigh(X) : multiply(image, T);
    const overlap = inner(V, WX);
    const fine = whitening(subtract(inner(X, WX), inner(overlap, overlap)), GENUINE, this.room);
    place(this.store, multiply(this.remainder(X, V, overlap), fine.T), 0, this.size);
    this.size += fine.T.cols;
    return columns(this.store, this.size - fine.T.cols, this.size);
  }

  private remainder(X: Matrix, V: Matrix, overlap: Matrix): Matrix {
    const along = multiply(V, overlap);
    const rest = combineInto(along, 1, X, -1, along);
    return this.fixed ? cleared(this.fixed, rest) : rest;
  }
}

/** Wᵀ·T·V for bases that grow, given what is known of it and the products of T and Tᵀ with the new columns. */
export function extended(known: Matrix, W: Matrix, V: Matrix, right: Matrix, left?: Matrix): Matrix {
  const grown = zeros(W.cols, V.cols);
  const beside = inner(W, right);
  place(grown, known, 0, 0);
  place(grown, beside, 0, known.cols);
  const below = left ? inner(columns(V, 0, known.cols), left) : beside;
  for (let j = 0; j < known.cols; j++) {
    for (let i = known.rows; i < W.cols; i++) grown.data[i + j * W.cols] = at(below, j, i - known.rows);
  }
  return grown;
}
