// Fits whose residues have rank one, so that each pole takes one state however many ports there are.
import { inner, leastSquares } from '../../../linalg/dense.ts';
import { at, block, tabulate, transpose, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { spanOf } from '../../../linalg/span.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { requireMemory } from '../../../memory.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { checkCancelled } from '../../../progress.ts';
import { basisAt, countOf, offsetsOf, poleMatrices, type Poles } from './basis.ts';
import { constantOf, type Rational, rationalOf, unscaled } from './model.ts';
import { type Data, wholeProblem, withGuards } from './problem.ts';

/** The residue of a pole is cbᵀ. A pair's vectors take two rows: the real parts, and then the imaginary parts. */
export interface RankOne extends Rational {
  /** With a column for each output, and for each input. */
  readonly c: Matrix;
  readonly b: Matrix;
}

/** M·T, where T multiplies each pole's coefficient by its complex number in this column of `vectors`. */
function turned(
  M: Matrix,
  poles: Poles,
  vectors: Matrix,
  channel: number,
): (row: number, j: number) => number {
  const partners = offsetsOf(poles).flatMap((_, k) => (poles[k].im === 0 ? [0] : [1, -1]));
  return (row, j) => {
    const partner = partners[j];
    const first = j + Math.min(0, partner);
    const own = at(M, row, j) * at(vectors, first, channel);
    return partner === 0 ? own : own + partner * at(M, row, j + partner) * at(vectors, first + 1, channel);
  };
}

/**
 * The vectors of one side, and below them the constants, by least squares with the other side's given. `Y(own, other)`
 * is the column of Qᵀ·values for these two channels.
 */
function otherSide(
  R: Matrix,
  poles: Poles,
  given: Matrix,
  count: number,
  Y: (row: number, own: number, other: number) => number,
  aim: number,
): Matrix {
  checkCancelled();
  const n = countOf(poles);
  const blocks = range(given.cols).map((channel) => turned(R, poles, given, channel));
  const design = tabulate(R.rows * given.cols, n + given.cols, (i, j) => {
    const [channel, row] = [Math.floor(i / R.rows), i % R.rows];
    return j < n ? blocks[channel](row, j) : Number(j - n === channel) * at(R, row, n);
  });
  const right = tabulate(design.rows, count, (i, own) => Y(i % R.rows, own, Math.floor(i / R.rows)));
  return design.rows < design.cols ? leastSquares(design, right) : spanOf(design, aim).fit(right);
}

/** Each sweep fits one side and then the other. */
const SWEEPS = 2;

/** By alternating least squares, from these vectors of the outputs. */
export function rankOneFit(data: Data, poles: Poles, start: Matrix, aim: number): RankOne {
  const { inputs, outputs } = data;
  const n = countOf(poles);
  const width = Math.max(inputs, outputs);
  requireMemory(24 * n * width * (n + width), `A fit of order ${n}`, 'Lower the order.');
  const problem = withGuards(wholeProblem(data, aim));
  const { Q, R } = kernel().qr(basisAt(problem, poles));
  const Y = inner(Q, problem.values);
  let [c, b, outer] = [start, start, start];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const found = otherSide(R, poles, c, inputs, (row, j, i) => at(Y, row, i + j * outputs), aim);
    b = block(found, 0, 0, n, inputs);
    outer = otherSide(R, poles, b, outputs, (row, i, j) => at(Y, row, i + j * outputs), aim);
    c = block(outer, 0, 0, n, outputs);
  }
  const X = zeros(n + 1, inputs * outputs);
  for (let entry = 0; entry < X.cols; entry++) {
    const [i, j, top] = [entry % outputs, Math.floor(entry / outputs), entry * X.rows];
    offsetsOf(poles).forEach((row, k) => {
      const [cr, br] = [at(c, row, i), at(b, row, j)];
      if (poles[k].im === 0) return void (X.data[top + row] = cr * br);
      const [ci, bi] = [at(c, row + 1, i), at(b, row + 1, j)];
      X.data.set([cr * br - ci * bi, cr * bi + ci * br], top + row);
    });
    X.data[top + n] = at(outer, n + j, i);
  }
  return { ...rationalOf(data, { poles, X }), c, b };
}

/** One state for each pole. B and C share each residue's size. */
export function realizedRankOne(fit: RankOne): ReducedModel {
  const { poles, b, c } = fit;
  const size = (M: Matrix, j: number, rows: number): number =>
    Math.hypot(...block(M, j, 0, rows, M.cols).data);
  const states = offsetsOf(poles).flatMap((j, k) => {
    const rows = poles[k].im === 0 ? 1 : 2;
    const share = Math.sqrt(size(c, j, rows) / (rows * size(b, j, rows)));
    const sound = share > 0 && share < Infinity ? share : 1;
    return (rows === 1 ? [1] : [2, -2]).map((gain) => ({ gain, share: sound }));
  });
  const B = tabulate(b.rows, b.cols, (i, j) => at(b, i, j) * states[i].gain * states[i].share);
  const C = transpose(tabulate(c.rows, c.cols, (i, j) => at(c, i, j) / states[i].share));
  return unscaled(fit, { A: poleMatrices(poles).A, B, C, D: constantOf(fit) });
}
