// A small model in the real coordinates that make its transfer function cheap to evaluate.
import { NumericalError } from '../errors.ts';
import { complex, distance, modulus, polar } from '../linalg/complex.ts';
import { complexNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import { realBlocks, upperHalf } from '../linalg/conjugates.ts';
import { inner, multiply, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { column, columns, norm, place, transpose, zeros } from '../linalg/matrix.ts';
import type { QuasiTriangular } from '../linalg/quasi-triangular.ts';
import { shiftedProducts } from '../linalg/shifted-products.ts';
import { range } from '../linalg/spacing.ts';
import type { Complex } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { denseForm, schurForm, soundForm } from './dense-form.ts';
import type { System } from './model.ts';

/** The `soundForm` in the coordinates of its real Schur form. */
export const quasiTriangularForm = memoize((system: System): QuasiTriangular => {
  const form = soundForm(system);
  const [{ B, C }, { U, T, values }] = [denseForm(form), schurForm(form)];
  return { T, values, B: inner(U, B), C: multiply(C, U) };
});

/** Poles and residues: T is block diagonal. */
export interface ModalForm extends QuasiTriangular {
  /** What this form adds to the error of a sample, as a share of the peak gain. */
  readonly accuracy: number;
}

/** Poles and residues are not used if they lose more than this share of the peak gain. */
const MOST_LOSS = 1e-12;
const PROBES = 12;

function diagonalized({ T, B, C }: QuasiTriangular): QuasiTriangular {
  const { values, vectors } = kernel().eigen(T);
  const V = zeros(T.rows, T.rows);
  values.forEach(({ im }, k) => place(V, im < 0 ? column(vectors.im, k - 1) : column(vectors.re, k), 0, k));
  return { T: realBlocks(upperHalf(values)), values, B: solve(V, B), C: multiply(C, V) };
}

/** A pole is probed as if it had at least this damping, so that an undamped one does not outweigh all else. */
const LEAST_DAMPING = 1e-3;

/** A point just outside the stable region, beside a pole. */
function beside(pole: Complex, discrete: boolean): Complex {
  if (discrete) return polar(Math.max(1, modulus(pole)) + LEAST_DAMPING, Math.atan2(pole.im, pole.re));
  return complex(2 * Math.max(pole.re, 0) + LEAST_DAMPING * modulus(pole), pole.im);
}

/**
 * The pole-residue form, unless the eigenvectors are so nearly parallel that its terms cancel. It is compared with
 * the Schur form where the terms are largest, and across the spectrum.
 */
export const modalForm = memoize((system: System): ModalForm | undefined => {
  const schur = quasiTriangularForm(system);
  let form: QuasiTriangular;
  try {
    form = diagonalized(schur);
  } catch (error) {
    if (error instanceof NumericalError) return undefined;
    throw error;
  }
  const { values, C } = form;
  const rows = transpose(form.B);
  const terms = range(values.length)
    .filter((k) => values[k].im >= 0)
    .map((k) => {
      const [pole, end] = [values[k], k + (values[k].im > 0 ? 2 : 1)];
      const point = beside(pole, system.sampleTime !== undefined);
      const residue = norm(columns(C, k, end)) * norm(columns(rows, k, end));
      return { pole, point, residue, height: residue / distance(point, pole) };
    });
  const bySize = terms.toSorted((a, b) => modulus(a.pole) - modulus(b.pole));
  const points = [
    ...terms.toSorted((a, b) => b.height - a.height).slice(0, PROBES / 2),
    ...range(PROBES / 2).map((k) => bySize[Math.round((k * (terms.length - 1)) / (PROBES / 2 - 1))]),
  ].map(({ point }) => point);
  const [theirs, ours] = [schur, form].map((each) => shiftedProducts(each)(points));
  const losses = points.map((point, k) =>
    Math.max(
      complexNorm(complexSubtract(theirs[k], ours[k])),
      Number.EPSILON * terms.reduce((sum, { pole, residue }) => sum + residue / distance(point, pole), 0),
    ),
  );
  const accuracy = Math.max(...losses) / Math.max(...theirs.map(complexNorm));
  return accuracy <= MOST_LOSS ? { ...form, accuracy } : undefined;
});
