// A subcircuit of controlled sources. Node xI carries state I as a voltage, and its currents sum to row I of
// A x + B u − E dx/dt = 0. Nothing is inverted, so E may be singular.
import { forEachEntry, sparseIdentity } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import type { Delays } from '../../models/delays.ts';
import type { System } from '../../models/model.ts';
import type { ModelLabels, SignalLabel } from '../types.ts';
import { quoted, subcircuitName } from './spice-names.ts';
import { entriesOf, labelsFor } from './text.ts';

const portLines = (letter: string, labels: readonly SignalLabel[]): string[] =>
  labels.map(({ name, unit }, k) => `*   ${letter}${k + 1}: ${quoted(unit ? `${name} [${unit}]` : name)}`);

/** Powers of two that bring each row of A near one siemens, clear of a simulator's pivot thresholds and its GMIN. */
export function rowScales(A: AnyMatrix): Float64Array {
  const largest = new Float64Array(A.rows);
  forEachEntry(A, (i, _, value) => (largest[i] = Math.max(largest[i], Math.abs(value))));
  return largest.map((value) => (value === 0 ? 1 : 2 ** -Math.round(Math.log2(value))));
}

/** Sources that drive M(i, j) times the voltage of node `from`j into node `into`i. */
function* sources(
  name: string,
  M: AnyMatrix,
  into: string,
  from: string,
  ref: string,
  scales?: Float64Array,
): Generator<string> {
  for (const [i, j, value] of entriesOf(M)) {
    yield `G${name}${i + 1}_${j + 1} ${ref} ${into}${i + 1} ${from}${j + 1} ${ref} ${value * (scales?.[i] ?? 1)}`;
  }
}

/** A positive diagonal entry of E is a capacitor. Others take dx/dt from the voltage across one henry. */
function* storage(E: AnyMatrix, scales: Float64Array, ref: string, stem: string): Generator<string> {
  const differentiated = new Set<number>();
  for (const [i, j, value] of entriesOf(E)) {
    const [row, column] = [i + 1, j + 1];
    if (i === j && value > 0) {
      yield `C${row} ${stem}x${row} ${ref} ${value * scales[i]}`;
      continue;
    }
    if (!differentiated.has(j))
      yield* [
        `GX${column} ${ref} ${stem}d${column} ${stem}x${column} ${ref} 1`,
        `L${column} ${stem}d${column} ${ref} 1`,
      ];
    differentiated.add(j);
    yield `GE${row}_${column} ${stem}x${row} ${ref} ${stem}d${column} ${ref} ${value * scales[i]}`;
  }
}

/** From the voltages of the nodes u1, u2, … to currents into the nodes s1, s2, … Each node's name starts with `stem`. */
export function* systemLines({ A, B, C, D, E }: System, ref: string, stem: string = ''): Generator<string> {
  const [scales, x, u, s] = [rowScales(A), `${stem}x`, `${stem}u`, `${stem}s`];
  yield* storage(E ?? sparseIdentity(A.rows), scales, ref, stem);
  yield* sources('A', A, x, x, ref, scales);
  yield* sources('B', B, x, u, ref, scales);
  yield* sources('C', C, s, x, ref);
  yield* sources('D', D, s, u, ref);
}

/** Gives node `to` the voltage that node `from` had this long ago, by a lossless line that ends in its own impedance. */
function follower(name: string, to: string, from: string, delay: number = 0): string[] {
  if (delay === 0) return [`E${name} ${to} ref ${from} ref 1`];
  return [
    ...follower(`A${name}`, `a${name}`, from),
    `T${name} a${name} ref b${name} ref Z0=1 TD=${delay}`,
    `RT${name} b${name} ref 1`,
    ...follower(name, to, `b${name}`),
  ];
}

export function* spiceLines(system: System, labels: ModelLabels, delays?: Delays): Generator<string> {
  const { B, C } = system;
  const [inputs, outputs] = [labelsFor(labels.inputs, B.cols, 'u'), labelsFor(labels.outputs, C.rows, 'y')];
  const [name, stem] = [subcircuitName(labels.name), delays ? 'late_' : ''];
  yield `* Written by Ritz: ${quoted(labels.name)}`;
  yield '* Every signal is a voltage against the pin ref. Inputs draw no current, and outputs are ideal sources.';
  yield* [...portLines('u', inputs), ...portLines('y', outputs)];
  yield `.subckt ${name} ${[...inputs.map((_, k) => `u${k + 1}`), ...outputs.map((_, k) => `y${k + 1}`)].join(' ')} ref`;
  yield* (
    delays?.inputs.flatMap((delay, k) => follower(`U${k + 1}`, `${stem}u${k + 1}`, `u${k + 1}`, delay)) ?? []
  );
  yield* systemLines(system, 'ref', stem);
  for (let k = 1; k <= outputs.length; k++)
    yield* [
      `R${k} ${stem}s${k} ref 1`,
      ...follower(`Y${k}`, `y${k}`, `${stem}s${k}`, delays?.outputs[k - 1]),
    ];
  yield `.ends ${name}`;
}
