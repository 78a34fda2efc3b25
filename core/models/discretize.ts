import { explainBreakdown, InputError } from '../errors.ts';
import { complex } from '../linalg/complex.ts';
import { multiply } from '../linalg/dense.ts';
import { exponential } from '../linalg/exponential.ts';
import { matrixFamily } from '../linalg/family.ts';
import {
  add,
  beside,
  block,
  combine,
  maxAbs,
  scale,
  scaleColumns,
  scaleRows,
  stacked,
  zeros,
} from '../linalg/matrix.ts';
import { combineAny } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { massMatrix } from './algebra.ts';
import { denseForm } from './dense-form.ts';
import type { DenseSystem, Model, StateSpace, System } from './model.ts';
import { properPart } from './proper-part.ts';
import { requireDense, schurOf } from './size.ts';
import type { Discretization } from './source.ts';
import { isDiscrete, stateSpace } from './state-space.ts';
import { checkSampleTime } from './validate.ts';

/** One step of length h under an input that is held constant. */
export function holdStep({ A, B }: Pick<DenseSystem, 'A' | 'B'>, h: number): { A: Matrix; B: Matrix } {
  const [n, m] = [B.rows, B.cols];
  const size = maxAbs(B) || 1;
  const step = exponential(stacked([beside([scale(A, h), scale(B, 1 / size)]), zeros(m, n + m)]));
  return { A: block(step, 0, 0, n, n), B: scale(block(step, 0, n, n, m), h * size) };
}

function zeroOrderHold(system: System, sampleTime: number): StateSpace {
  requireDense([system.A], 'A zero-order hold', "Use Tustin's rule, or reduce first.");
  const dense = denseForm(system);
  const { A, B } = holdStep(dense, sampleTime);
  if (!Number.isFinite(maxAbs(A)))
    throw new InputError('The model grows beyond all numbers within one sample time.');
  const inverse = dense.scales.map((s) => 1 / s);
  return stateSpace({
    A: scaleColumns(scaleRows(A, dense.scales), inverse),
    B: scaleRows(B, dense.scales),
    C: system.C,
    D: system.D,
    sampleTime,
  });
}

function solveWith(M: AnyMatrix, B: Matrix, whenSingular: string): Matrix {
  const factor = explainBreakdown(() => matrixFamily([M]).factor([complex(1)]), whenSingular);
  try {
    return factor.solve(B).re;
  } finally {
    factor.release();
  }
}

/** Substitutes s = ξ(z − 1)/(z + 1). A sparse model stays sparse, and Hankel values and the H∞ norm are kept. */
export function bilinear(system: System, xi: number, sampleTime: number): StateSpace {
  const { A, B, C, D } = system;
  const mass = massMatrix(system);
  const E = combineAny(xi, mass, -1, A);
  const X = solveWith(E, B, `The bilinear map is not defined for a model with a pole at ${xi}.`);
  return stateSpace({
    A: combineAny(xi, mass, 1, A),
    B: scale(multiply(mass, X), 2 * xi),
    C,
    D: add(D, multiply(C, X)),
    E,
    sampleTime,
  });
}

/** Undoes `bilinear`. */
export function inverseBilinear(system: System, xi: number): StateSpace {
  const { A, B, C, D } = system;
  const mass = massMatrix(system);
  const E = combineAny(1, A, 1, mass);
  const X = solveWith(E, B, 'A model with a pole at −1 has no continuous counterpart.');
  return stateSpace({
    A: combineAny(xi, A, -xi, mass),
    B: scale(multiply(mass, X), 2 * xi),
    C,
    D: combine(1, D, -1, multiply(C, X)),
    E,
  });
}

function ordinaryForm(model: Model): System {
  const { system, polynomial } = properPart(model);
  if (!polynomial) return system;
  if (polynomial.length > 1 || !schurOf(system)) {
    throw new InputError(
      'A descriptor model can be discretised only if it is small and proper. Reduce a large one first.',
    );
  }
  return { ...system, D: polynomial[0] };
}

export function discretize(model: Model, { rule, sampleTime }: Discretization): StateSpace {
  checkSampleTime(sampleTime);
  const system = ordinaryForm(model);
  if (isDiscrete(system)) throw new InputError('The model is discrete in time already.');
  return rule === 'zoh' ? zeroOrderHold(system, sampleTime) : bilinear(system, 2 / sampleTime, sampleTime);
}
