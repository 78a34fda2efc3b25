// A circuit at DC with its pins held: the first columns of the basis, which make the reduced circuit exact there.
import { blocksOf, withFactor } from '../../../analysis/circuit/solves.ts';
import { complex } from '../../../linalg/complex.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { at, block, columns, place, symmetricPart, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { assemble, assembleInOrder, combineAny, forEachEntry, toDense } from '../../../linalg/sparse.ts';
import type { Matrix, SparseMatrix } from '../../../linalg/types.ts';
import { type Circuit, conservation, isPure } from '../../../models/circuit/equations.ts';
import { forEachBranch, Groups } from '../../../models/circuit/netlist.ts';

export interface Rest {
  /** For 1 V at each pin. */
  readonly voltages: Matrix;
  /** The same, and then for 1 A along each path of pure inductors between pins. */
  readonly currents: Matrix;
  /** The admittance, unless such a path makes it infinite. */
  readonly admittance?: Matrix;
}

/** The block of a sparse matrix with these rows and columns, each as [from, to). */
export const sparseBlock = (
  M: SparseMatrix,
  [top, bottom]: readonly number[],
  [left, right]: readonly number[],
): SparseMatrix =>
  assembleInOrder(bottom - top, right - left, (put) =>
    forEachEntry(
      M,
      (i, j, value) => i >= top && i < bottom && j >= left && j < right && put(i - top, j - left, value),
    ),
  );

/** One inductor of each path that shorts two pins, or a pin and ground. Its current is held, like a pin's voltage. */
function shortingInductors(circuit: Circuit, pins: number): number[] {
  const [plain, held, found] = [
    new Groups(circuit.nodes),
    new Groups(circuit.nodes).grounding(pins),
    [] as number[],
  ];
  forEachBranch(circuit.inductors, (a, b, _, k) => {
    if (isPure(circuit, k) && plain.join(a, b) && !held.join(a, b)) found.push(k);
  });
  return found;
}

/**
 * The diagonal is a difference of large terms where a pin has a small resistor. So it is taken from the rest of its row
 * and from what flows to ground, which is exactly nothing in a net that floats.
 */
function admittanceOf(circuit: Circuit, G: SparseMatrix, voltages: Matrix, currents: Matrix): Matrix {
  const [{ rows: nodes, cols: pins }, n] = [voltages, G.rows];
  const [toNodes, toCurrents] = [
    sparseBlock(G, [0, pins], [0, nodes]),
    sparseBlock(G, [0, pins], [nodes, n]),
  ];
  const [through, along] = [multiply(toNodes, voltages), multiply(toCurrents, currents)];
  const Y = symmetricPart({ ...through, data: through.data.map((value, k) => value + along.data[k]) });
  const nets = new Groups(circuit.nodes);
  for (const branches of [circuit.resistors, circuit.inductors])
    forEachBranch(branches, (a, b) => void (a * b > 0 && nets.join(a, b)));
  // Between two nets, all that the solve has left is rounding.
  Y.data.forEach((_, k) => nets.of((k % pins) + 1) !== nets.of(Math.floor(k / pins) + 1) && (Y.data[k] = 0));
  const [leaks, returns] = [zeros(nodes, 1), zeros(n - nodes, 1)];
  forEachBranch(circuit.resistors, (a, b, ohms) => void (a * b === 0 && (leaks.data[a + b - 1] += 1 / ohms)));
  forEachBranch(
    circuit.inductors,
    (a, b, _, k) => void (returns.data[k] = Number(b === 0) - Number(a === 0)),
  );
  const [leaked, returned] = [inner(voltages, leaks), inner(currents, returns)];
  for (let k = 0; k < pins; k++) {
    const others = range(pins).reduce((sum, j) => sum + (j === k ? 0 : at(Y, j, k)), 0);
    Y.data[k * (pins + 1)] = leaked.data[k] + returned.data[k] - others;
  }
  return Y;
}

export function restOf(circuit: Circuit, G: SparseMatrix, E: SparseMatrix, pins: number): Rest {
  const [n, nodes] = [G.rows, circuit.nodes - 1];
  const held = [...range(pins), ...shortingInductors(circuit, pins).map((k) => nodes + k)];
  const position = new Int32Array(n).fill(-1);
  held.forEach((state, k) => (position[state] = k));
  const whole = combineAny(1, G, 1, conservation(circuit, E, pins));
  const free = assemble(n, n, (put) => {
    forEachEntry(whole, (i, j, value) => position[i] < 0 && position[j] < 0 && put(i, j, value));
    for (const state of held) put(state, state, 1);
  });
  const forcing = assemble(n, held.length, (put) => {
    forEachEntry(whole, (i, j, value) => position[i] < 0 && position[j] >= 0 && put(i, position[j], -value));
    held.forEach((state, k) => put(state, k, 1));
  });
  const [all, currents] = [zeros(nodes, held.length), zeros(n - nodes, held.length)];
  withFactor(
    () =>
      kernel()
        .sparseFamily([free])
        .factor([complex(1)]),
    (factor) => {
      for (const [first, length] of blocksOf(n, held.length)) {
        const X = factor.solveReal(toDense(sparseBlock(forcing, [0, n], [first, first + length])));
        place(all, block(X, 0, 0, nodes, length), 0, first);
        place(currents, block(X, nodes, 0, n - nodes, length), 0, first);
      }
    },
  );
  const voltages = columns(all, 0, pins);
  return {
    voltages,
    currents,
    admittance: held.length > pins ? undefined : admittanceOf(circuit, G, voltages, currents),
  };
}
