// The semidefinite program of Yu, Cheng, Scherpen and Xiong (2022), (7) and (11).
import { type SdpSolution, solveSdp } from '../../../equations/sdp.ts';
import { multiply, outer } from '../../../linalg/dense.ts';
import {
  add,
  blockDiagonal,
  combine,
  dot,
  fromBlocks,
  identity,
  norm,
  scale,
  subtract,
  tabulate,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { largestEntry, toDense } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { SecondOrder } from '../../../models/model.ts';

export interface Optimum extends Omit<SdpSolution, 'y'> {
  readonly unknowns: number;
  readonly X1: Matrix;
}

const triangle = (n: number): number => (n * (n + 1)) / 2;

const symmetricFrom = (n: number, entries: Float64Array): Matrix =>
  tabulate(n, n, (i, j) => entries[triangle(Math.max(i, j)) + Math.min(i, j)]);

function unpack(n: number, r: number, y: Float64Array): Record<'P11' | 'P13' | 'P12' | 'X1', Matrix> {
  const general = 2 * triangle(n);
  return {
    P11: symmetricFrom(n, y),
    P13: symmetricFrom(n, y.subarray(triangle(n))),
    P12: { rows: n, cols: n, data: y.subarray(general, general + n * n) },
    X1: symmetricFrom(r, y.subarray(general + n * n)),
  };
}

const sym = (M: Matrix): Matrix => add(M, transpose(M));

const symmetricBlocks = (first: Matrix, off: Matrix, last: Matrix): Matrix =>
  fromBlocks([
    [first, off],
    [transpose(off), last],
  ]);

/**
 * For a model of unit mass whose first r coordinates are retained. `cost` is γ. The margin applies in units in
 * which K, B and C have size one.
 */
export function solveProgram(model: SecondOrder, r: number, margin: number): Optimum {
  const n = model.K.rows;
  const [omega, force, gain] = [Math.sqrt(largestEntry(model.K)), norm(model.B), norm(model.C) || 1];
  const [K, D] = [scale(toDense(model.K), omega ** -2), scale(toDense(model.D), 1 / omega)];
  const [FF, H] = [scale(outer(model.B, model.B), force ** -2), scale(model.C, 1 / gain)];
  const unknowns = 2 * triangle(n) + n * n + triangle(r);
  const { y, cost, dualCost, ...solution } = solveSdp({
    unknowns,
    at(values) {
      const { P11, P13, P12, X1 } = unpack(n, r, values);
      const X = blockDiagonal([X1, zeros(n - r, n - r)]);
      const J = subtract(P13, add(multiply(P11, K), multiply(P12, D)));
      const Q = scale(sym(add(multiply(K, P12), multiply(D, P13))), -1);
      const Xi = combine(1, P11, -2, X);
      const definite = [
        scale(symmetricBlocks(sym(P12), J, add(Q, FF)), -1),
        scale(symmetricBlocks(sym(P12), combine(1, J, 2, multiply(X, K)), Q), -1),
        // These two are linear, and stand for (7e) and (7f).
        symmetricBlocks(Xi, P12, P13),
        X1,
      ];
      return {
        cost: dot(H, multiply(H, Xi)),
        blocks: definite.map((Z) => combine(1, Z, -margin, identity(Z.rows))),
      };
    },
  });
  const unit = force ** 2 / omega ** 3;
  return {
    ...solution,
    unknowns,
    cost: cost * unit * gain ** 2,
    dualCost: dualCost * unit * gain ** 2,
    X1: scale(unpack(n, r, y).X1, unit),
  };
}
