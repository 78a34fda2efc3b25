// How badly a projected circuit solves the whole one's equations, which shows where to solve next. The rows are summed
// at random into a few hundred (Clarkson and Woodruff 2013), so that a frequency costs nothing of the circuit's size.
import { complexMultiply, complexNorm } from '../../../linalg/complex-matrix.ts';
import { multiply } from '../../../linalg/dense.ts';
import { beside, combine, subtract, tabulate, zeros } from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { assemble, forEachEntry, sparseIdentity, toDense } from '../../../linalg/sparse.ts';
import type { Matrix, SparseMatrix } from '../../../linalg/types.ts';
import { sparseBlock } from './rest.ts';
import { rowsOf, type SmallCircuit, statesAt } from './small-circuit.ts';

/** These keep a norm to within about a tenth. */
const ROWS = 512;
const INPUTS = 8;

type Half = 'voltages' | 'currents';

export class Residuals {
  /** Of G and of E: the summed rows, and their products with the basis. */
  private readonly terms: Readonly<Record<Half, SparseMatrix[]>>;
  private readonly images: Record<Half, Matrix[]>;
  private readonly inputs: Matrix;
  private readonly forcing: Matrix;

  /** Row j counts as 1/`weights[j]`. */
  constructor(G: SparseMatrix, E: SparseMatrix, weights: Float64Array, nodes: number, pins: number) {
    const signs = seededRandom(0).matrix(G.rows, 1).data;
    const factors = weights.map((weight, j) => Math.sign(signs[j]) / Math.sqrt(weight || 1));
    const summed = (M: SparseMatrix): SparseMatrix =>
      assemble(ROWS, M.cols, (put) => forEachEntry(M, (i, j, value) => put(i % ROWS, j, factors[i] * value)));
    const terms = [G, E].map(summed);
    const half = (span: number[]): SparseMatrix[] => terms.map((M) => sparseBlock(M, [0, ROWS], span));
    const none = [zeros(ROWS, 0), zeros(ROWS, 0)];
    this.terms = { voltages: half([0, nodes]), currents: half([nodes, G.rows]) };
    this.images = { voltages: none, currents: none };
    this.inputs = tabulate(pins, Math.min(pins, INPUTS), (j, k) => Math.cos((j + 1) * (k + 1)));
    this.forcing = multiply(toDense(summed(sparseIdentity(pins))), this.inputs);
  }

  add(half: Half, V: Matrix): void {
    this.images[half] = this.images[half].map((known, k) =>
      beside([known, multiply(this.terms[half][k], V)]),
    );
  }

  /** Against the size of the response. It is infinite where the small circuit has none. */
  at(small: SmallCircuit, frequencies: readonly number[]): number[] {
    const [G, E] = [0, 1].map((k) => beside([this.images.voltages[k], this.images.currents[k]]));
    return frequencies.map((omega) => {
      const y = statesAt(small, omega, this.inputs);
      const response = complexNorm(rowsOf(y, 0, this.inputs.rows));
      if (!(response < Infinity)) return Infinity;
      const [lost, stored] = [complexMultiply(G, y), complexMultiply(E, y)];
      const re = subtract(combine(1, lost.re, -omega, stored.im), this.forcing);
      return complexNorm({ re, im: combine(1, lost.im, omega, stored.re) }) ** 2 / response;
    });
  }
}
