import { hinfError } from '../../../analysis/norms/hinf.ts';
import type { Diagnostic, Figure } from '../../../analysis/results.ts';
import { outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, norm, transpose } from '../../../linalg/matrix.ts';
import { linearSpace } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { lyapunovForm } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { valuePlot } from '../../common/value-plot.ts';
import { fromContinuous } from './schedule.ts';
import { distinctShifts } from './spaces.ts';
import type { Factors } from './stages.ts';
import type { Truncation } from './truncation.ts';

export const SIZE_AXIS = { label: 'Subspace size', scale: 'linear' } as const;

/** The leading Hankel values at one subspace size. */
export interface Estimate {
  readonly size: number;
  readonly values: readonly number[];
}

const CURVES = 5;
const subscript = (k: number): string => [...String(k)].map((digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)]).join('');

/** Salimbahrami (2010), Figure 4. */
export function convergencePlot(history: readonly Estimate[], order: number): Diagnostic {
  const indices = [...new Set([...linearSpace(0, order - 1, CURVES - 1).map(Math.round), order])];
  return {
    type: 'plot',
    title: 'Hankel values by subspace size',
    note: 'Some of the kept values, and the first dropped one. They are estimates: neither monotone nor bounds.',
    x: SIZE_AXIS,
    y: { label: 'Hankel value', scale: 'log' },
    series: indices.flatMap((k) => {
      const known = history.filter(({ values }) => values[k] > 0);
      const [x, y] = [known.map(({ size }) => size), known.map(({ values }) => values[k])];
      return known.length > 0 ? [{ name: `σ${subscript(k + 1)}`, x, y }] : [];
    }),
  };
}

export function hankelPlot({ stage: { values, rank }, model }: Truncation): Diagnostic {
  const kept = model.A.rows;
  const axes = { title: 'Estimated Hankel values', x: 'Index', y: 'Hankel value' };
  const lists = { Kept: values.subarray(0, kept), Dropped: values.subarray(kept, rank) };
  return valuePlot(axes, lists, (name) => (name === 'Kept' ? 1 : kept + 1));
}

/** A longer list says little, and fills pages. */
const SHIFTS_LISTED = 24;

export function shiftTable(system: System, shifts: readonly Complex[]): Diagnostic[] {
  const rows = distinctShifts(shifts).map(({ shift, uses }) => {
    const own = fromContinuous(system, shift);
    return [own.re === Infinity ? '∞' : own, uses];
  });
  const note = 'One of each conjugate pair.';
  return rows.length > SHIFTS_LISTED
    ? []
    : [{ type: 'table', title: 'Shifts', note, columns: ['Shift', 'Uses'], rows }];
}

/** A small matrix with the singular values of X Yᵀ. */
const coreOf = (X: Matrix, Y: Matrix): Matrix => outer(kernel().qr(X).R, kernel().qr(Y).R);

interface Equation {
  readonly name: string;
  /** The Gramian is X Yᵀ. */
  readonly X: Matrix;
  readonly Y: Matrix;
  /** In the Frobenius norm, relative to the constant term. */
  readonly residual: number;
}

/** The Lyapunov equations, or the Sylvester equation, that these factors nearly solve. */
export function equationsOf(system: System, { R, L, cross }: Factors): Equation[] {
  const form = lyapunovForm(system);
  const pencil = pencilOf(form);
  const [right, left] = [R, L].map((Z, k) => ({
    Z,
    AZ: pencil.applyA(Z, k === 1),
    EZ: pencil.applyE(Z, k === 1),
    F: k === 1 ? transpose(form.C) : form.B,
  }));
  const equation = (name: string, x: typeof right, y: typeof right): Equation => ({
    name,
    X: x.Z,
    Y: y.Z,
    residual: norm(coreOf(beside([x.AZ, x.EZ, x.F]), beside([y.EZ, y.AZ, y.F]))) / norm(coreOf(x.F, y.F)),
  });
  return cross
    ? [equation('Cross', right, left)]
    : [equation('Controllability', right, right), equation('Observability', left, left)];
}

export function gramianDiagnostics(system: System, factors: Factors): Diagnostic[] {
  const equations = equationsOf(system, factors).map((equation) => ({
    ...equation,
    values: kernel().singularValues(coreOf(equation.X, equation.Y)),
  }));
  const resolved = (values: Float64Array): Float64Array =>
    values.filter((value) => value > Number.EPSILON * values[0]);
  return [
    {
      type: 'table',
      title: 'Low-rank Gramians',
      note: 'Residuals are in the Frobenius norm, relative to the constant term.',
      columns: ['Gramian', 'Columns', '2-norm', 'Residual'],
      rows: equations.map(({ name, X, values, residual }) => [name, X.cols, values[0], residual]),
    },
    valuePlot(
      { title: 'Singular values of the Gramians', x: 'Index', y: 'Singular value' },
      Object.fromEntries(equations.map(({ name, values }) => [name, resolved(values)])),
    ),
  ];
}

/** Twice the sum of the dropped Hankel values. */
export const tailOf = ({ stage, model }: Truncation): number =>
  2 * stage.values.subarray(model.A.rows).reduceRight((sum, value) => sum + value, 0);

/** Wolf, Panzer and Lohmann (2013), (61), with the intermediate model's own error measured. */
export function twoStepBound(system: System, truncation: Truncation): { hinf: Figure; table: Diagnostic } {
  const first = hinfError(system, truncation.stage.intermediate!);
  const [tail, exact] = [tailOf(truncation), first.quality === 'exact'];
  const value = first.value + tail;
  return {
    hinf: exact
      ? { value, quality: 'bound' }
      : { value, quality: 'estimate', note: 'The error of the intermediate model is only estimated.' },
    table: {
      type: 'table',
      title: 'Two-step bound on the H∞ error',
      columns: ['Term', 'Value', 'Quality'],
      rows: [
        ['Full to intermediate model', first.value, first.quality],
        ['Twice the dropped Hankel values', tail, 'bound'],
        ['Sum', value, exact ? 'bound' : 'estimate'],
      ],
    },
  };
}
