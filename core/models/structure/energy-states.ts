// The first-order form of a structure in modal coordinates. The squared length of its state is twice the energy.
import { unlessBreakdown } from '../../errors.ts';
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  beside,
  columns,
  identity,
  pickColumns,
  pickRows,
  scale,
  subtract,
  zeros,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { assemble, forEachEntry } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import type { StateSpace } from '../model.ts';
import { smallStorage } from '../size.ts';
import { stateSpace } from '../state-space.ts';
import { compliances, type ModalCoordinates, submatrix } from './coordinates.ts';

export interface EnergyStates {
  readonly coordinates: ModalCoordinates;
  readonly system: StateSpace;
  /** The coefficient of s in the response: the velocity of a direction that follows its load at once. */
  readonly derivative: Matrix;
  /** The state that is a mode's velocity. The next one is its position times `rates[mode]`. */
  velocityOf(mode: number): number;
  /** Each mode's frequency; for a rigid-body mode, that of the first elastic one. */
  readonly rates: readonly number[];
}

/** Their velocities are z′ = −Xz·z − Xv·v + Xu·u. Undefined if their damping is singular, which takes one that is indefinite. */
function lagRates({
  D,
  B,
  lagging,
  squares,
}: ModalCoordinates): Record<'Xz' | 'Xv' | 'Xu', Matrix> | undefined {
  return unlessBreakdown(() => {
    const { solve } = kernel().lu(submatrix(D, lagging));
    return {
      Xz: solve(identity(lagging.length)),
      Xv: solve(submatrix(D, lagging, range(squares.length))),
      Xu: solve(pickRows(B, lagging)),
    };
  });
}

/**
 * The states are the damped directions without mass, and then each mode's velocity and position, the fastest first:
 * the QR algorithm finds the small eigenvalues of a matrix that is graded in this way to their own accuracy.
 */
export function energyStates(coordinates: ModalCoordinates): EnergyStates | undefined {
  const { D, B, C, Cv, squares, lagging, instant } = coordinates;
  const lag = lagRates(coordinates);
  if (!lag) return undefined;
  const modes = range(squares.length);
  const n = lagging.length + 2 * modes.length;
  const velocityOf = (mode: number): number => n - 2 * (mode + 1);
  const rates = compliances(coordinates).map((compliance) => compliance ** -0.5);
  const [drag, lagOutput] = [submatrix(D, modes, lagging), pickColumns(Cv, lagging)];
  const [springs, forces] = [multiply(drag, lag.Xz), subtract(pickRows(B, modes), multiply(drag, lag.Xu))];
  const A = assemble(n, n, (put) => {
    forEachEntry(lag.Xz, (i, j, value) => put(i, j, -value));
    forEachEntry(lag.Xv, (i, j, value) => put(i, velocityOf(j), -value));
    forEachEntry(springs, (i, j, value) => put(velocityOf(i), j, value));
    forEachEntry(subtract(multiply(drag, lag.Xv), submatrix(D, modes)), (i, j, value) =>
      put(velocityOf(i), velocityOf(j), value),
    );
    squares.forEach((square, j) => {
      put(velocityOf(j) + 1, velocityOf(j), rates[j]);
      if (square !== 0) put(velocityOf(j), velocityOf(j) + 1, -Math.sign(square) * rates[j]);
    });
  });
  const inputs = zeros(n, B.cols);
  forEachEntry(lag.Xu, (i, j, value) => (inputs.data[i + j * n] = value));
  forEachEntry(forces, (i, j, value) => (inputs.data[velocityOf(i) + j * n] = value));
  const velocities = subtract(columns(Cv, 0, modes.length), multiply(lagOutput, lag.Xv));
  const outputs = beside([
    subtract(pickColumns(C, lagging), multiply(lagOutput, lag.Xz)),
    ...modes
      .toReversed()
      .flatMap((j) => [columns(velocities, j, j + 1), scale(columns(C, j, j + 1), 1 / rates[j])]),
  ]);
  const atOnce = (X: Matrix): Matrix => multiply(pickColumns(X, instant), pickRows(B, instant));
  const system = stateSpace({
    A: smallStorage(A),
    B: inputs,
    C: outputs,
    D: add(atOnce(C), multiply(lagOutput, lag.Xu)),
  });
  return { coordinates, system, derivative: atOnce(Cv), velocityOf, rates };
}
