// Large models of each kind that a stand-in must serve, and its true error by direct solves.
import { frequencyPoint } from '../../core/analysis/response/transfer.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complexSpectralNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import {
  at,
  transpose,
  beside,
  scaleColumns,
  scaleRows,
  stacked,
  tabulate,
  zeros,
} from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import {
  assemble,
  diagonalOf,
  sparseDiagonal,
  combineAny,
  sparseFromBlocks,
  sparseIdentity,
  transposeSparse,
} from '../../core/linalg/sparse.ts';
import { mapEntries } from '../../core/linalg/sparse-algebra.ts';
import { buildModel, summarize } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';

export const smallBlock = (options = {}) => buildExample('solid-block', { nx: 16, ny: 5, nz: 2, ...options });

/** The block with three pairs of coordinates tied together, and one held, by four Lagrange multipliers. */
export function tiedBlock() {
  const { M, D, K, B, C } = smallBlock();
  const n = M.rows;
  // prettier-ignore
  const ties = [[0, 300, 1], [0, 600, -1], [1, 301, 1], [1, 601, -1], [2, 302, 2], [2, 602, -1], [3, 452, 1]];
  const G = assemble(4, n, (put) => ties.forEach(([i, j, value]) => put(i, j, 1e9 * value)));
  const grown = (X, ...others) => sparseFromBlocks(n + 4, n + 4, [[X, 0, 0], ...others]);
  return buildModel('second-order', {
    M: grown(M),
    D: grown(D),
    K: grown(K, [G, n, 0], [transposeSparse(G), 0, n]),
    B: stacked([B, zeros(4, 3)]),
    C: beside([C, zeros(3, 4)]),
  });
}

/** In the states [q; q′], with a feedthrough. */
export function inFirstOrder({ M, D, K, B, C }) {
  const [n, I] = [M.rows, sparseIdentity(M.rows)];
  return buildModel('state-space', {
    E: sparseFromBlocks(2 * n, 2 * n, [
      [I, 0, 0],
      [M, n, n],
    ]),
    A: sparseFromBlocks(2 * n, 2 * n, [
      [I, 0, n],
      [K, n, 0, -1],
      [D, n, n, -1],
    ]),
    B: stacked([zeros(n, B.cols), B]),
    C: beside([C, zeros(C.rows, n)]),
    D: tabulate(C.rows, B.cols, (i, j) => 1e-8 * (i - j)),
  });
}

/** With lumped masses, none at the loaded node, and damping in proportion to them: so it has a feedthrough. */
export function lumpedBlock() {
  const { M, K, B } = smallBlock();
  const masses = diagonalOf(M).map((mass, i) => (range(3).some((j) => at(B, i, j) !== 0) ? 0 : 3 * mass));
  const D = sparseDiagonal(masses.map((mass) => 3e4 * mass));
  return buildModel('second-order', { M: sparseDiagonal(masses), D, K, B, C: transpose(B) });
}

export const tridiagonal = (n, below, diagonal, above = below) =>
  assemble(n, n, (put) =>
    range(n).forEach((i) => {
      put(i, i, typeof diagonal === 'function' ? diagonal(i) : diagonal);
      if (i > 0) put(i, i - 1, below);
      if (i < n - 1) put(i, i + 1, above);
    }),
  );

const ports = (n) => ({
  B: tabulate(n, 2, (i, j) => Number(i === [200, 900][j])),
  C: tabulate(1, n, (_, i) => Number(i === 230)),
});

/** Heat in a rod whose ends are held, or insulated. `growth` moves every pole to the right. */
export function rod({ n = 1600, insulated = false, growth = 0 } = {}) {
  const diagonal = (i) => growth - (insulated && (i === 0 || i === n - 1) ? 1 : 2);
  return buildModel('state-space', { A: tridiagonal(n, 1, diagonal), ...ports(n) });
}

/** The rod, stepped by the implicit Euler rule. */
export function steppedRod(n = 1600) {
  const E = combineAny(1, sparseIdentity(n), -50, rod({ n }).A);
  return buildModel('state-space', { E, A: sparseIdentity(n), ...ports(n) }, 50);
}

/** Damped oscillators, each of which drives the next much harder than it damps: stable, but not dissipative. */
export function cascade(count = 800) {
  const A = assemble(2 * count, 2 * count, (put) =>
    range(count).forEach((k) => {
      const omega = 3000 ** (k / count);
      put(2 * k, 2 * k + 1, 1);
      put(2 * k + 1, 2 * k, -omega * omega);
      put(2 * k + 1, 2 * k + 1, -0.8 * omega);
      if (k > 0) put(2 * k + 1, 2 * k - 2, 0.5 * omega * omega);
    }),
  );
  const B = tabulate(2 * count, 1, (i) => i % 2);
  return buildModel('state-space', {
    A,
    B,
    C: tabulate(2, 2 * count, (i, j) => Number(j % (4 + 2 * i) === 0)),
  });
}

/** The same transfer function, with each state in a unit of its own, over this many decades. */
export function inOddUnits({ A, B, C }, decades, seed) {
  const random = seededRandom(seed);
  const units = Float64Array.from(range(A.rows), () => 10 ** (decades * (random.uniform() - 0.5)));
  const inverse = units.map((unit) => 1 / unit);
  return buildModel('state-space', {
    A: mapEntries(A, (i, j, value) => (value * units[j]) / units[i]),
    B: scaleRows(B, inverse),
    C: scaleColumns(C, units),
  });
}

/** ‖G − Ĝ‖₂ at these frequencies, by solves with each model's own matrices. */
export function errorsAt(model, other, omega) {
  const points = omega.map((w) => frequencyPoint(summarize(model), w));
  const [ours, theirs] = [model, other].map((each) => modelResponse(each, points));
  return ours.map((G, k) => complexSpectralNorm(complexSubtract(G, theirs[k])));
}
