// A projected structure in modal coordinates, where its response is a plain sum.
import { errorResponse } from '../analysis/norms/peak-gain.ts';
import { complex } from '../linalg/complex.ts';
import { complexNorm } from '../linalg/complex-matrix.ts';
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  at,
  block,
  blockDiagonal,
  column,
  columns,
  diagonal,
  identity,
  isZero,
  pickColumns,
  scaleColumns,
  scaleRows,
  symmetricPart,
  tabulate,
  zeros,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { properPart } from '../models/proper-part.ts';
import type { SecondOrder } from '../models/model.ts';
import { secondOrder } from '../models/second-order.ts';
import { approximationOf } from './approximation.ts';
import type { Rayleigh } from '../models/structure/rayleigh.ts';
import type { Approximation } from './types.ts';

/** αM + βK, and a share of critical damping on every mode. */
export interface Proportional extends Rayleigh {
  readonly ratio?: number;
}

/** A structure on a basis of mass-normalised rigid modes, and then of vectors that are orthonormal in K + σM. */
export interface Projected extends Pick<SecondOrder, 'B' | 'C' | 'Cv'> {
  readonly rigid: number;
  readonly shift: number;
  readonly M: Matrix;
  readonly damping: Proportional | { readonly D: Matrix; readonly isSymmetric: boolean };
}

/** An eigenvalue of the projected mass below this share of the largest is rounding. */
const MASSLESS = 1e-15;
/** A direction without mass whose lag is below this share of the fastest mode's period has only rounding for damping. */
const INSTANT = 1e-12;
/** A resonance that rounding moves by less than this share of its width is where it belongs. */
const FELT = 1e-9;
/** An undamped structure has no norms, so its approximations are compared as if they had this damping ratio. */
const NOMINAL_DAMPING = 0.01;

export interface ModalForm {
  /** M and K are diagonal: ones and ω², or for a direction without mass zero and one. */
  readonly model: SecondOrder;
  /** The modes on the basis. */
  readonly shapes: Matrix;
}

export function modalForm({ rigid, shift, M, damping, B, C, Cv }: Projected): ModalForm {
  const count = M.rows - rigid;
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(block(M, rigid, rigid, count, count)));
  const order = range(count).reverse();
  const inertia = order.map((j) => (values[j] > MASSLESS * values[count - 1] ? values[j] : 0));
  const elastic = scaleColumns(
    pickColumns(vectors, order),
    inertia.map((mu) => 1 / Math.sqrt(mu || 1)),
  );
  const shapes = blockDiagonal([identity(rigid), elastic]);
  const masses = [...range(rigid).fill(1), ...inertia.map((mu) => (mu > 0 ? 1 : 0))];
  const squares = [...range(rigid).fill(0), ...inertia.map((mu) => (mu > 0 ? 1 / mu - shift : 1))];
  function coupled(given: Matrix): Matrix {
    const D = inner(shapes, multiply(given, shapes));
    const fastest = Math.sqrt(Math.max(...squares.filter((_, j) => masses[j] > 0)));
    const lags = masses.map((mass, j) => Number(mass > 0 || at(D, j, j) * fastest > INSTANT));
    return scaleRows(scaleColumns(D, lags), lags);
  }
  const D =
    'alpha' in damping
      ? diagonal(
          masses.map(
            (mass, j) =>
              damping.alpha * mass +
              damping.beta * squares[j] +
              2 * (damping.ratio ?? 0) * Math.sqrt(mass * squares[j]),
          ),
        )
      : damping.isSymmetric
        ? symmetricPart(coupled(damping.D))
        : coupled(damping.D);
  const ports = { B: inner(shapes, B), C: multiply(C, shapes), Cv: multiply(Cv, shapes) };
  return { model: secondOrder({ M: diagonal(masses), D, K: diagonal(squares), ...ports }), shapes };
}

interface Oscillator {
  readonly m: number;
  readonly d: number;
  readonly k: number;
}

function rootsOf({ m, d, k }: Oscillator): Complex[] {
  if (m === 0) return d > 0 ? [complex(-k / d)] : [];
  const gap = d * d - 4 * k;
  if (gap < 0) return [1, -1].map((sign) => complex(-d / 2, (sign * Math.sqrt(-gap)) / 2));
  const fast = -(d + Math.sqrt(gap)) / 2;
  return [complex(fast), complex(k / fast)];
}

/** Σ (Cⱼ + sCvⱼ)Bⱼ / (ms² + ds + k) at s = iω. */
function modalSum(
  modes: readonly Oscillator[],
  { B, C, Cv }: SecondOrder,
): (omega: readonly number[]) => ComplexMatrix[] {
  const outputs = C.rows;
  const residues = (X: Matrix): Matrix =>
    tabulate(
      outputs * B.cols,
      modes.length,
      (i, j) => at(X, i % outputs, j) * at(B, j, Math.floor(i / outputs)),
    );
  const [position, velocity] = [C, Cv].map((X) => (isZero(X) ? undefined : residues(X)));
  return (omega) => {
    const terms = zeros(modes.length, 2 * omega.length);
    omega.forEach((w, n) =>
      modes.forEach(({ m, d, k }, j) => {
        const [re, im] = [k - m * w * w, d * w];
        terms.data[j + 2 * n * modes.length] = re / (re * re + im * im);
        terms.data[j + (2 * n + 1) * modes.length] = -im / (re * re + im * im);
      }),
    );
    const [P, V] = [position, velocity].map((X) =>
      X ? multiply(X, terms) : zeros(outputs * B.cols, terms.cols),
    );
    const part = (own: number, other: number, factor: number): Matrix => {
      const [{ data }, moving] = [column(P, own), column(V, other).data];
      if (velocity) for (let i = 0; i < data.length; i++) data[i] += factor * moving[i];
      return { rows: outputs, cols: B.cols, data };
    };
    return omega.map((w, n) => ({ re: part(2 * n, 2 * n + 1, -w), im: part(2 * n + 1, 2 * n, w) }));
  };
}

function elasticPart(model: SecondOrder, rigid: number): SecondOrder {
  if (rigid === 0) return model;
  const { M, D, K, B, C, Cv } = model;
  const count = M.rows - rigid;
  const inside = (X: SecondOrder['M']): Matrix => block(X as Matrix, rigid, rigid, count, count);
  const ports = { B: block(B, rigid, 0, count, B.cols), C: columns(C, rigid), Cv: columns(Cv, rigid) };
  return secondOrder({ M: inside(M), D: inside(D), K: inside(K), ...ports });
}

export function modalApproximation(model: SecondOrder, { rigid, damping }: Projected): Approximation {
  const [elastic, states] = [elasticPart(model, rigid), 2 * model.M.rows];
  if (!('alpha' in damping)) return approximationOf(properPart(elastic).system, states, () => model);
  const modes = range(elastic.M.rows).map((j): Oscillator => {
    const [m, d, k] = [elastic.M, elastic.D, elastic.K].map((X) => at(X as Matrix, j, j));
    return { m, d: d || 2 * NOMINAL_DAMPING * Math.sqrt(m * k), k };
  });
  const response = modalSum(modes, elastic);
  const approximation = { states, poles: modes.flatMap(rootsOf), response, model: () => model };
  // Each 1/ω² is found to the rounding of the largest, which a sharp resonance far above the first can feel.
  const blur = ({ m, k }: Oscillator): number => (m * Number.EPSILON * k) / modes[0].k;
  if (!modes.some((mode) => blur(mode) * Math.sqrt(mode.k) > FELT * mode.d)) return approximation;
  const moved = modalSum(
    modes.map((mode) => ({ ...mode, k: mode.k * (1 + blur(mode)) })),
    elastic,
  );
  return { ...approximation, doubt: (omega) => errorResponse(response, moved)(omega).map(complexNorm) };
}
