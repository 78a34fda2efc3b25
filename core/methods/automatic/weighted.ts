// Gramians and fits for an error that is relative to the response within a band.
import type { Gramians } from '../../analysis/gramians/gramians.ts';
import type { BandSurvey } from '../../analysis/norms/relative-error.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { frequencyPoint, samplerOf } from '../../analysis/response/transfer.ts';
import { semidefiniteFactor } from '../../linalg/definite.ts';
import { inner, leastSquares, multiply, outer } from '../../linalg/dense.ts';
import type { RealSchur } from '../../linalg/kernel.ts';
import {
  add,
  at,
  beside,
  column,
  columns,
  norm,
  scaleColumns,
  scaleRows,
  tabulate,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { transposedSchur } from '../../linalg/quasi-triangular.ts';
import { shiftedSolver, shiftedStates } from '../../linalg/shifted-products.ts';
import { range } from '../../linalg/spacing.ts';
import { diagonalOf } from '../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { denseForm, schurForm } from '../../models/dense-form.ts';
import { quasiTriangularForm } from '../../models/modal-form.ts';
import type { System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { progress } from '../../progress.ts';
import { stabilised } from '../common/krylov/tangents.ts';

/** The snapshots of one batch hold about this many numbers. */
const BATCH_ENTRIES = 2 ** 20;

/** Z with Z Zᵀ = Σ weight·Re X Xᴴ, for X = (σI − A)⁻¹B at these points. */
function snapshotFactor(
  schur: RealSchur,
  B: Matrix,
  points: readonly Complex[],
  weights: readonly number[],
): Matrix {
  const [solver, inputs] = [shiftedSolver(schur), inner(B, schur.U)];
  const batch = Math.ceil(BATCH_ENTRIES / (2 * B.data.length));
  let sum = zeros(B.rows, B.rows);
  for (let first = 0; first < points.length; first += batch) {
    progress('Integrating over the band', first / points.length);
    const X = shiftedStates(solver, inputs, points.slice(first, first + batch));
    const roots = Float64Array.from(
      { length: X.rows },
      (_, i) => weights[first + Math.floor(i / (2 * B.cols))] ** 0.5,
    );
    const weighted = scaleRows(X, roots);
    sum = add(sum, inner(weighted, weighted));
  }
  // With a unit diagonal, states of small scale keep their digits.
  const sizes = diagonalOf(sum).map((square) => Math.sqrt(square) || 1);
  const inverse = sizes.map((size) => 1 / size);
  const factor = semidefiniteFactor(scaleRows(scaleColumns(sum, inverse), inverse), Number.EPSILON);
  return multiply(schur.U, scaleRows(factor, sizes));
}

/** Gramians of a band alone are weakest at its ends, which therefore count as this share of it more. */
const END_WEIGHT = 0.1;

/** Frequency-weighted Gramians (Enns, 1984) for a relative error: both weights are ‖G‖^(−½) in the band, and zero outside. */
export function weightedGramians(system: System, { omega, gains, band }: BandSurvey): Gramians {
  const ends = omega.map((w, k) =>
    k === 0 || k === omega.length - 1 ? Math.min(w, band.high - band.low) : 0,
  );
  const weights = gains(omega).map((gain, k) => {
    const width = ((omega[k + 1] ?? omega[k]) - (omega[k - 1] ?? omega[k])) / 2;
    return gain > 0 ? (width + END_WEIGHT * ends[k]) / gain : 0;
  });
  const points = omega.map((w) => frequencyPoint(system, w));
  const [{ B, C, scales }, schur] = [denseForm(system), schurForm(system)];
  const left = scaleRows(
    snapshotFactor(transposedSchur(schur), transpose(C), points, weights),
    scales.map((scale) => 1 / scale),
  );
  return {
    R: scaleRows(snapshotFactor(schur, B, points, weights), scales),
    L: pencilOf(system).withInverseE((solve) => solve(left, true)),
    residual: 0,
  };
}

/**
 * Weighted truncation may leave poles unstable, mostly far above the band. They are reflected, and C and D are then
 * fitted afresh to the full response, by least squares on the relative error.
 */
export function stableFit(full: System, reduced: ReducedModel, { omega, gains }: BandSurvey): ReducedModel {
  if (stability(reduced).stable) return reduced;
  const reflected = stabilised(reduced);
  const [form, { U }] = [quasiTriangularForm(reflected), schurForm(reflected)];
  const [m, r] = [form.B.cols, form.B.rows];
  const points = omega.map((w) => frequencyPoint(full, w));
  const states = shiftedStates(shiftedSolver(form), transpose(form.B), points);
  const [wanted, sizes] = [samplerOf(full).at(omega), gains(omega)];
  // A row for each frequency, input, and real or imaginary part.
  const [sample, input] = [
    (row: number): number => Math.floor(row / (2 * m)),
    (row: number): number => (row >> 1) % m,
  ];
  const weights = range(states.rows).map((row) => 1 / (sizes[sample(row)] || Infinity));
  const direct = tabulate(states.rows, m, (row, j) => Number(row % 2 === 0 && input(row) === j));
  const values = tabulate(states.rows, full.C.rows, (row, i) =>
    at(wanted[sample(row)][row % 2 === 0 ? 're' : 'im'], i, input(row)),
  );
  const terms = scaleRows(beside([states, direct]), weights);
  const units = range(terms.cols).map((j) => 1 / (norm(column(terms, j)) || 1));
  const fit = transpose(
    scaleRows(leastSquares(scaleColumns(terms, units), scaleRows(values, weights)), units),
  );
  return denseModel({ ...denseForm(reflected), C: outer(columns(fit, 0, r), U), D: columns(fit, r) });
}
