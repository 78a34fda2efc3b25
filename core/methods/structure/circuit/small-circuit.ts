// A projected circuit. The rows of its currents are negated, which makes both matrices symmetric.
import { resonances } from '../../../analysis/circuit/resonances.ts';
import { NumericalError, unlessBreakdown } from '../../../errors.ts';
import { mapParts } from '../../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { block, copy, identity, scale, stacked, symmetricPart, zeros } from '../../../linalg/matrix.ts';
import type { ComplexMatrix, Matrix } from '../../../linalg/types.ts';

export interface SymmetricPair {
  readonly G: Matrix;
  readonly E: Matrix;
}

/** Its states are the pins' voltages, further voltages, and then currents. */
export interface SmallCircuit extends SymmetricPair {
  readonly terminations: Float64Array;
  readonly currents: number;
}

export const congruent = ({ G, E }: SymmetricPair, T: Matrix): SymmetricPair => ({
  G: symmetricPart(inner(T, multiply(G, T))),
  E: symmetricPart(inner(T, multiply(E, T))),
});

function terminated({ G, terminations }: SmallCircuit): Matrix {
  const loaded = copy(G);
  terminations.forEach((siemens, k) => (loaded.data[k * (G.rows + 1)] += siemens));
  return loaded;
}

/** All states for these currents into the pins, by default 1 A into each. They are NaN where there is no solution. */
export function statesAt(
  small: SmallCircuit,
  omega: number,
  inputs: Matrix = identity(small.terminations.length),
): ComplexMatrix {
  const B = stacked([inputs, zeros(small.G.rows - inputs.rows, inputs.cols)]);
  try {
    return kernel()
      .complexLu({ re: terminated(small), im: scale(small.E, omega) })
      .solve(B);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    return { re: scale(B, NaN), im: scale(B, NaN) };
  }
}

export const rowsOf = (X: ComplexMatrix, top: number, count: number): ComplexMatrix =>
  mapParts(X, (part) => block(part, top, 0, count, part.cols));

export const responseAt = (small: SmallCircuit, omega: number): ComplexMatrix =>
  rowsOf(statesAt(small, omega), 0, small.terminations.length);

const MOST_RESONANCES = 40;

export function resonancesOf(small: SmallCircuit, high: number): number[] {
  return unlessBreakdown(
    () =>
      small.currents === 0
        ? []
        : resonances(terminated(small), small.E, small.terminations.length, high).slice(0, MOST_RESONANCES),
    [],
  );
}
