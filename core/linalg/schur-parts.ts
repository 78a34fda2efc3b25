// A real Schur form taken apart by substitution alone. Reordering it would rotate fast modes into slow ones, and
// large states into small ones; substitution is accurate entry by entry, whatever their sizes.
import { sylvesterError } from './backend/guards.ts';
import { distance, modulus } from './complex.ts';
import { inner, multiply, outer, solve } from './dense.ts';
import {
  at,
  beside,
  blockDiagonal,
  pickColumns,
  pickRows,
  subtract,
  tabulate,
  transpose,
  zeros,
} from './matrix.ts';
import { range } from './spacing.ts';
import type { Complex, Matrix } from './types.ts';

/** A quasi-triangular T with its eigenvalues, whose states are reached through `left` and seen through `right`. */
export interface Framed {
  readonly T: Matrix;
  readonly values: readonly Complex[];
  /** Each has a column for each state: C and Bᵀ, say, or a right and a left basis. */
  readonly right: Matrix;
  readonly left: Matrix;
}

export const directSum = (parts: readonly Framed[]): Framed => ({
  T: blockDiagonal(parts.map(({ T }) => T)),
  values: parts.flatMap(({ values }) => values),
  right: beside(parts.map(({ right }) => right)),
  left: beside(parts.map(({ left }) => left)),
});

/** Eigenvalues that differ by no more than this share are one and the same. */
const SAME_VALUE = 2 * Number.EPSILON;

/** Overwrites the rows of X at T's diagonal block i, of height p, with Z: Tᵢᵢ·Z − Z·Tⱼⱼ = −X. Tⱼⱼ has width q. */
function solveBlock(T: Matrix, X: Matrix, [i, p]: number[], [j, q]: number[], column: number): void {
  // With the mean of Tⱼⱼ taken out of both, Tⱼⱼ² = square·I, and so (Tᵢᵢ² − square·I)·Z = −Tᵢᵢ·X − X·Tⱼⱼ.
  const mean = (at(T, j, j) + at(T, j + q - 1, j + q - 1)) / 2;
  const entries = (corner: number, size: number): number[] =>
    size === 1
      ? [at(T, corner, corner) - mean, 0, 0, at(T, corner, corner) - mean]
      : [
          at(T, corner, corner) - mean,
          at(T, corner, corner + 1),
          at(T, corner + 1, corner),
          at(T, corner + 1, corner + 1) - mean,
        ];
  const times = ([a, b, c, d]: number[], [e, f, g, h]: number[]): number[] => [
    a * e + b * g,
    a * f + b * h,
    c * e + d * g,
    c * f + d * h,
  ];
  const cells = [0, 1, 2, 3].map((k) =>
    k >> 1 < p && k % 2 < q ? i + (k >> 1) + (column + (k % 2)) * X.rows : -1,
  );
  const [S, M] = [entries(i, p), entries(j, q)];
  let [F, K] = [cells.map((cell) => (cell < 0 ? 0 : -X.data[cell])), S];
  if (q === 2) {
    const [turned, square] = [times(F, M), times(M, M)[0]];
    F = times(S, F).map((value, k) => value + turned[k]);
    K = times(S, S).map((value, k) => (k % 3 === 0 ? value - square : value));
  }
  const determinant = K[0] * K[3] - K[1] * K[2];
  times([K[3], -K[1], -K[2], K[0]], F).forEach((value, k) => {
    if (cells[k] >= 0) X.data[cells[k]] = value / determinant;
  });
}

/** Adds `factor` times a column of the source to the first `count` rows of one of the target. */
function addColumn(
  target: Matrix,
  to: number,
  source: Matrix,
  from: number,
  factor: number,
  count: number,
): void {
  if (factor === 0) return;
  for (let r = 0; r < count; r++)
    target.data[r + to * target.rows] += factor * source.data[r + from * source.rows];
}

/** X and M with T·X = X·M, where X's rows at the ascending `states` are the identity. */
function invariantBasis(T: Matrix, states: readonly number[]): { X: Matrix; M: Matrix } {
  const [n, k] = [T.rows, states.length];
  const [X, M] = [zeros(n, k), zeros(k, k)];
  const columnOf = new Map(states.map((state, c) => [state, c]));
  const blocks = range(n)
    .filter((i) => i === 0 || at(T, i, i - 1) === 0)
    .map((i, b, starts) => range((starts[b + 1] ?? n) - i).map((offset) => i + offset));
  blocks.forEach((own, b) => {
    if (!columnOf.has(own[0])) return;
    const targets = own.map((state) => columnOf.get(state)!);
    // Above the block in hand, the target columns hold T·X − X·M as far as it is known.
    own.forEach((state, q) => addColumn(X, targets[q], T, state, 1, own[0] + own.length));
    for (const rows of blocks.slice(0, b + 1).reverse()) {
      if (targets.every((d) => rows.every((l) => at(X, l, d) === 0))) continue;
      if (!columnOf.has(rows[0])) solveBlock(T, X, [rows[0], rows.length], [own[0], own.length], targets[0]);
      for (const d of targets) {
        for (const l of rows) {
          const [value, c] = [at(X, l, d), columnOf.get(l)];
          if (c === undefined) addColumn(X, d, T, l, value, rows[0]);
          else {
            [M.data[c + d * k], X.data[l + d * n]] = [value, 0];
            if (rows !== own) addColumn(X, d, X, c, -value, rows[0]);
          }
        }
      }
    }
  });
  states.forEach((state, c) => (X.data[state + c * n] = 1));
  return { X, M };
}

const flipped = (T: Matrix): Matrix =>
  tabulate(T.rows, T.rows, (i, j) => at(T, T.rows - 1 - j, T.rows - 1 - i));

/** The right and left invariant subspaces of these states, with YᵀX = I, and M = YᵀTX. */
function subspaces({ T }: Framed, states: readonly number[]): { X: Matrix; Y: Matrix; M: Matrix } {
  const [n, k] = [T.rows, states.length];
  const { X, M } = invariantBasis(T, states);
  const mirror = invariantBasis(flipped(T), states.map((state) => n - 1 - state).reverse()).X;
  const Y = tabulate(n, k, (i, j) => at(mirror, n - 1 - i, k - 1 - j));
  return { X, Y: transpose(solve(inner(Y, X), transpose(Y))), M };
}

/**
 * The part with the selected eigenvalues, and on demand the rest. Selecting one of a conjugate pair selects both.
 * Throws `NumericalError` if the two share an eigenvalue.
 */
export function schurParts(form: Framed, selected: readonly boolean[]): { chosen: Framed; rest(): Framed } {
  const { T, values, right, left } = form;
  const isChosen = values.map(({ im }, k) => selected[k] || selected[k + Math.sign(im)]);
  const [own, others] = [true, false].map((side) => range(T.rows).filter((k) => isChosen[k] === side));
  if (own.length > others.length) {
    const parts = schurParts(
      form,
      isChosen.map((side) => !side),
    );
    return { chosen: parts.rest(), rest: () => parts.chosen };
  }
  for (const value of own.map((k) => values[k])) {
    const margin = SAME_VALUE * modulus(value);
    const isSame = (k: number): boolean =>
      Math.abs(values[k].re - value.re) <= margin && distance(values[k], value) <= margin;
    if (others.some(isSame)) throw sylvesterError();
  }
  const { X, Y, M } = subspaces(form, own);
  const chosen = {
    T: M,
    values: own.map((k) => values[k]),
    right: multiply(right, X),
    left: multiply(left, Y),
  };
  function rest(): Framed {
    const [kept, carried] = [pickColumns(T, others), pickRows(X, others)];
    return {
      T: subtract(pickRows(kept, others), multiply(carried, pickRows(kept, own))),
      values: others.map((k) => values[k]),
      right: subtract(pickColumns(right, others), outer(chosen.right, pickRows(Y, others))),
      left: subtract(pickColumns(left, others), outer(pickColumns(left, own), carried)),
    };
  }
  return { chosen, rest };
}
