// The fewest states of a projected circuit that still meet the target. It is a second congruence, with no sparse solve.
import { circuitError, pinScales } from '../../../analysis/circuit/measure.ts';
import { outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  add,
  beside,
  block,
  blockDiagonal,
  columns,
  identity,
  scaleColumns,
  zeros,
} from '../../../linalg/matrix.ts';
import type { ComplexMatrix } from '../../../linalg/types.ts';
import { progress } from '../../../progress.ts';
import { congruent, resonancesOf, responseAt, rowsOf, type SmallCircuit, statesAt } from './small-circuit.ts';

export interface Shrinking {
  readonly frequencies: readonly number[];
  /** Where an earlier result was worst. */
  readonly suspects: readonly number[];
  readonly high: number;
  readonly allowed: number;
  /** How many of the first currents must stay, and the most states that there may be. */
  readonly fixed: number;
  readonly most: number;
}

/** So many of a check's failures guide the next search, since a check costs far more than a search. */
const FAILURES_KEPT = 4;

/** The result, and its distance from `rich`. */
export function shrink(
  rich: SmallCircuit,
  { frequencies, suspects, high, allowed, fixed, most }: Shrinking,
): { small: SmallCircuit; error: number } {
  const [n, pins] = [rich.G.rows, rich.terminations.length];
  const spans = [
    [pins, n - rich.currents - pins],
    [n - rich.currents + fixed, rich.currents - fixed],
  ];
  const wanted = new Map<number, ComplexMatrix>();
  let grams = spans.map(([, size]) => zeros(size, size));
  for (const omega of [...frequencies, ...resonancesOf(rich, high)]) {
    progress('Shrinking the circuit');
    const y = statesAt(rich, omega);
    if (!y.re.data.every(Number.isFinite)) continue;
    wanted.set(omega, rowsOf(y, 0, pins));
    const scaled = beside([y.re, y.im].map((part) => scaleColumns(part, pinScales(y))));
    grams = spans.map(([top, size], k) => {
      const part = block(scaled, top, 0, size, scaled.cols);
      return add(grams[k], outer(part, part));
    });
  }
  const bases = grams.map((gram) => kernel().symmetricEigen(gram));
  const ranked = bases
    .flatMap(({ values }, half) => Array.from(values, (value) => ({ value, half })))
    .sort((a, b) => b.value - a.value);

  function keeping(count: number): SmallCircuit {
    const [voltages, currents] = bases.map(({ vectors }, k) =>
      columns(vectors, vectors.cols - ranked.slice(0, count).filter(({ half }) => half === k).length),
    );
    const T = blockDiagonal([identity(pins), voltages, identity(fixed), currents]);
    return { ...rich, ...congruent(rich, T), currents: fixed + currents.cols };
  }

  function errorAt(small: SmallCircuit, omega: number): number {
    progress('Shrinking the circuit');
    if (!wanted.has(omega)) wanted.set(omega, responseAt(rich, omega));
    return circuitError(wanted.get(omega)!, responseAt(small, omega)).value;
  }

  const given = [...wanted.keys()];
  // The search looks at the few frequencies that have failed so far, and only its answer is checked at all of them.
  const [hardest, last] = [[...suspects, high], Math.max(0, Math.min(ranked.length, most - pins - fixed))];
  for (let least = 0; ; least++) {
    for (let enough = last; least < enough;) {
      const count = (least + enough) >> 1;
      const trial = keeping(count);
      if (hardest.every((omega) => errorAt(trial, omega) < allowed)) enough = count;
      else least = count + 1;
    }
    const small = keeping(least);
    const checked = [...given, ...resonancesOf(small, high)];
    const errors = checked.map((omega) => errorAt(small, omega));
    const error = Math.max(0, ...errors);
    if (error < allowed || least === last) return { small, error };
    const failed = checked
      .map((omega, k) => ({ omega, value: errors[k] }))
      .filter(({ value }) => !(value < allowed));
    hardest.unshift(
      ...failed
        .sort((a, b) => b.value - a.value)
        .slice(0, FAILURES_KEPT)
        .map(({ omega }) => omega),
    );
  }
}
