// From symmetric matrices to resistors and capacitors: each entry is an element between two nodes, and each row's sum
// one to ground. Some values are negative.
import { at } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { diagonalOf } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import {
  type Branches,
  BranchList,
  type Elements,
  Groups,
  NO_BRANCHES,
} from '../../../models/circuit/netlist.ts';
import type { SymmetricPair } from './small-circuit.ts';

/** Against the diagonal: a capacitance that changes nothing, and a conductance, which must not even change DC. */
const NEGLIGIBLE = 1e-10;
const NEGLIGIBLE_AT_DC = 1e-15;
/** Against the sizes of a row's entries. A net that floats must not leak. */
const NO_LEAK = 1e-14;
/** A state that the pins hardly feel is scaled as if they felt this share, to stay above a simulator's least pivot. */
const LEAST_COUPLING = 1e-3;

export function synthesize({ G, E }: SymmetricPair, pins: number, omega: number): Elements {
  const [n, g, e] = [
    G.rows,
    diagonalOf(G).map(Math.abs),
    diagonalOf(E).map((value) => omega * Math.abs(value)),
  ];
  const entry = (a: number, b: number): number => Math.abs(at(G, a, b)) + omega * Math.abs(at(E, a, b));
  const [pinList, states] = [range(pins), range(n).slice(pins)];
  // A state of a pair may have nothing on its diagonal.
  const size = range(n).map((a) => (a < pins ? entry(a, a) : Math.max(...states.map((b) => entry(a, b)))));
  const counts = (M: Matrix, a: number, b: number): boolean => {
    const own = (k: number): number => (k < pins ? (M === G ? g : e)[k] : size[k]);
    const share = M === G ? NEGLIGIBLE_AT_DC : NEGLIGIBLE;
    return Math.abs(at(M, a, b)) * (M === G ? 1 : omega) > share * Math.sqrt(own(a) * own(b));
  };
  const areJoined = (a: number, b: number): boolean => counts(G, a, b) || counts(E, a, b);

  // The states of one block share a scale, at which their couplings to the pins sum to about their diagonal.
  const blocks = new Groups(n);
  for (const a of states) for (let b = pins; b < a; b++) if (areJoined(a, b)) blocks.join(a, b);
  const [blockScales, level] = [
    new Float64Array(n),
    Math.min(...pinList.map((pin) => size[pin] || Infinity)),
  ];
  for (const a of states) {
    const felt = pinList.reduce((sum, pin) => sum + (areJoined(a, pin) ? entry(a, pin) : 0), 0);
    const least = level < Infinity ? LEAST_COUPLING * Math.sqrt(level / size[a]) : 0;
    if (felt > 0)
      blockScales[blocks.of(a)] = Math.max(
        blockScales[blocks.of(a)],
        size[a] > 0 ? Math.max(felt / size[a], least) : 1,
      );
  }
  const scales = range(n).map((a) => (a < pins ? 1 : blockScales[blocks.of(a)]));
  const kept = range(n).filter((a) => scales[a] > 0);

  function branchesOf(M: Matrix, valueOf: (entry: number) => number): Branches {
    const list = new BranchList();
    kept.forEach((a, row) => {
      let [sum, sizes] = [0, 0];
      kept.forEach((b, column) => {
        const value = scales[a] * at(M, a, b) * scales[b];
        const isElement = a !== b && counts(M, a, b);
        if (isElement && column > row) list.add(row + 1, column + 1, valueOf(-value));
        if (isElement || a === b || Math.max(a, b) < pins)
          [sum, sizes] = [sum + value, sizes + Math.abs(value)];
      });
      if (Math.abs(sum) > NO_LEAK * sizes) list.add(row + 1, 0, valueOf(sum));
    });
    return list.done();
  }
  return {
    nodes: kept.length + 1,
    resistors: branchesOf(G, (siemens) => 1 / siemens),
    capacitors: branchesOf(E, (farads) => farads),
    inductors: NO_BRANCHES,
    couplings: NO_BRANCHES,
  };
}
