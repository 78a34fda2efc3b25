// A fit with common poles, its values, and its realisation.
import { kernel } from '../../../linalg/kernel.ts';
import { at, column, norm, place, scale, tabulate, transpose, zeros, block } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import { requireMemory } from '../../../memory.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import { basisAt, offsetsOf, poleMatrices, type Poles, unweighted, widthOf } from './basis.ts';
import type { Data } from './problem.ts';

/** D + Σ Rⱼ/(s − pⱼ), in the units of the `Data` that it was fitted to. */
export interface Rational extends Pick<Data, 'inputs' | 'outputs' | 'top' | 'level'> {
  readonly poles: Poles;
  /** A row for each column of Φ, and a column for each entry. */
  readonly X: Matrix;
}

export const rationalOf = (
  { inputs, outputs, top, level }: Data,
  { poles, X }: Pick<Rational, 'poles' | 'X'>,
): Rational => ({
  inputs,
  outputs,
  top,
  level,
  poles,
  X,
});

/** A column for the real part of each value, and beside it one for the imaginary part. */
export const valuesAt = ({ poles, X }: Rational, omega: ArrayLike<number>): Matrix =>
  kernel().multiply(X, basisAt(unweighted(omega), poles), true, true);

/** One of those values, which shares their storage. */
export function valueIn(values: Matrix, { inputs, outputs }: Rational, k: number): ComplexMatrix {
  const part = (j: number): Matrix => ({ rows: outputs, cols: inputs, data: column(values, j).data });
  return { re: part(2 * k), im: part(2 * k + 1) };
}

/** A realisation in the fit's units, brought to those of the samples. */
export function unscaled(
  { top, level }: Pick<Rational, 'top' | 'level'>,
  { A, B, C, D }: Record<'A' | 'B' | 'C' | 'D', Matrix>,
): ReducedModel {
  const gain = Math.sqrt(top * level);
  return denseModel({ A: scale(A, top), B: scale(B, gain), C: scale(C, gain), D: scale(D, level) });
}

export const constantOf = ({ X, inputs, outputs }: Rational): Matrix =>
  tabulate(outputs, inputs, (i, j) => at(X, X.rows - 1, i + j * outputs));

export const statesPerPole = ({ inputs, outputs }: Pick<Rational, 'inputs' | 'outputs'>): number =>
  Math.min(inputs, outputs);

/** The model, its Schur form and the vectors of that, and a copy on its way to the project. */
const DENSE_COPIES = 5;

/** Every pole once for each input, or for each output if those are fewer. B and C share each residue's size. */
export function realized(fit: Rational): ReducedModel {
  const { poles, X, inputs, outputs } = fit;
  const { A: own, g } = poleMatrices(poles);
  const [n, copies, isDual] = [own.rows, statesPerPole(fit), outputs < inputs];
  requireMemory(
    DENSE_COPIES * Float64Array.BYTES_PER_ELEMENT * (n * copies) ** 2,
    `A model of ${n * copies} states`,
    'Ask for a larger error, or keep fewer ports.',
  );
  const shares = offsetsOf(poles).flatMap((j, k) => {
    const width = widthOf(poles[k]);
    const size = norm(block(X, j, 0, width, X.cols)) / Math.sqrt(copies);
    return new Array<number>(width).fill(Math.sqrt(size / width) || 1);
  });
  const A = zeros(n * copies, n * copies);
  for (const copy of range(copies)) place(A, isDual ? transpose(own) : own, copy * n, copy * n);
  const driven = tabulate(n * copies, copies, (i, j) =>
    Math.floor(i / n) === j ? g.data[i % n] * shares[i % n] : 0,
  );
  const seen = tabulate(Math.max(inputs, outputs), n * copies, (i, j) => {
    const copy = Math.floor(j / n);
    return at(X, j % n, isDual ? copy + i * outputs : i + copy * outputs) / shares[j % n];
  });
  const [B, C] = isDual ? [transpose(seen), transpose(driven)] : [driven, seen];
  return unscaled(fit, { A, B, C, D: constantOf(fit) });
}
