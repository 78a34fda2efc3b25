// The size of each channel of a model, and the scales that even them out.
import { lyapunovFactorFromSchur } from '../../equations/dense.ts';
import { leastSquares, multiply } from '../../linalg/dense.ts';
import { at, column, columnVector, norm, pickRows, tabulate, transpose, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Matrix } from '../../linalg/types.ts';
import { lyapunovForm } from '../../models/algebra.ts';
import { denseForm, schurForm, soundForm } from '../../models/dense-form.ts';
import type { Scales } from '../../models/interconnect.ts';
import type { System } from '../../models/model.ts';
import { progress } from '../../progress.ts';

/** A channel is silent if it is below this share of what its input excites, times what its output could see of that. */
const SILENT = 1e-13;

/** The H2 norm of each channel of a small stable system, without D. One that is only rounding is zero. */
export function channelNorms(system: System): Matrix {
  const form = soundForm(lyapunovForm(system));
  const { B, C } = denseForm(form);
  const norms = zeros(C.rows, B.cols);
  for (let j = 0; j < B.cols; j++) {
    progress('Measuring the channels', j / B.cols);
    const R = lyapunovFactorFromSchur(schurForm(form), column(B, j));
    const [seen, excited] = [multiply(C, R), norm(R)];
    for (let i = 0; i < C.rows; i++) {
      const size = norm(pickRows(seen, [i]));
      norms.data[i + j * C.rows] = size > SILENT * excited * norm(pickRows(C, [i])) ? size : 0;
    }
  }
  return norms;
}

/** The a and b with log aᵢ + log bⱼ ≈ −log Nᵢⱼ, by least squares over the entries that are not zero. */
function logarithmicFit(N: Matrix): [Matrix, Matrix] {
  const [p, size] = [N.rows, N.rows + N.cols];
  const [normal, right] = [zeros(size, size), zeros(size, 1)];
  N.data.forEach((entry, k) => {
    if (entry === 0) return;
    const pair = [k % p, p + Math.floor(k / p)];
    for (const i of pair) {
      right.data[i] -= Math.log(entry);
      for (const j of pair) normal.data[i + j * size]++;
    }
  });
  const fit = leastSquares(normal, right, RANK_GAP).data.map(Math.exp);
  return [columnVector(fit.subarray(0, p)), columnVector(fit.subarray(p))];
}

/** The normal matrix counts entries, so a singular value this far down is zero. */
const RANK_GAP = 1e-10;
/** Sinkhorn's iteration need not converge, and so takes a fixed number of steps from a start that knows no units. */
const SINKHORN_STEPS = 50;

/** Scales under which every output, and every input, has the same share of the H2 norm, whatever their units. */
export function evenScales(system: System): Scales {
  const norms = channelNorms(system);
  const N = tabulate(norms.rows, norms.cols, (i, j) => at(norms, i, j) ** 2);
  const evened = (M: Matrix, other: Matrix): Matrix =>
    columnVector(multiply(M, other).data.map((sum) => (sum > 0 ? 1 / sum : 0)));
  let [a, b] = logarithmicFit(N);
  for (let step = 0; step < SINKHORN_STEPS; step++) {
    a = evened(N, b);
    b = evened(transpose(N), a);
  }
  // Only their products count, so the two sides are given like sizes.
  const shift = (Math.max(...b.data) / Math.max(...a.data)) ** 0.25 || 1;
  const roots = ({ data }: Matrix, factor: number): number[] => {
    const heard = Array.from(data, (value) => factor * Math.sqrt(value));
    const least = Math.min(...heard.filter(Boolean));
    return range(heard.length).map((k) => heard[k] || (least < Infinity ? least : 1));
  };
  return { inputs: roots(b, 1 / shift), outputs: roots(a, shift) };
}
