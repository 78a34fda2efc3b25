// Changes a projected circuit's states, so that few elements write it and a simulator can integrate it.
import { NumericalError } from '../../../errors.ts';
import { complex, distance, modulus, polar } from '../../../linalg/complex.ts';
import { complexColumn, complexMultiply, complexScale } from '../../../linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  at,
  beside,
  block,
  blockDiagonal,
  combine,
  identity,
  pickColumns,
  pickRows,
  place,
  scale,
  symmetricPart,
  tabulate,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { congruent, type SmallCircuit, type SymmetricPair } from './small-circuit.ts';

/** With the pins' states as they are at DC: `currents` flow, and no resistor joins a pin to an inner state. */
export function atRest(small: SmallCircuit, currents: Matrix, admittance: Matrix | undefined): SymmetricPair {
  const [n, pins] = [small.G.rows, currents.cols];
  const T = identity(n);
  place(T, currents, n - small.currents, 0);
  const { G, E } = congruent(small, T);
  return { G: admittance ? blockDiagonal([admittance, block(G, pins, pins, n - pins, n - pins)]) : G, E };
}

/** Each column belongs to the pole ω(1 − 1/ν). */
interface Modes {
  readonly T: Matrix;
  readonly values: readonly Complex[];
}

/** Eigenvalues that are this near have no eigenvectors of their own to rely on, and stay coupled. */
const SAME_POLE = 1e-6;

function definiteModes(M: Matrix, E: Matrix): Modes | undefined {
  const L = kernel().cholesky(M);
  if (!L) return undefined;
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(solve(L, transpose(solve(L, E)))));
  return { T: solve(L, vectors, true), values: Array.from(values, (value) => complex(value)) };
}

function generalModes(M: Matrix, E: Matrix): Modes {
  const { values, vectors } = kernel().eigen(solve(M, E));
  const upper = range(values.length).filter((k) => values[k].im >= 0);
  const parts = (k: number): Matrix[] => {
    const v = complexColumn(vectors, k);
    if (values[k].im === 0) return [v.re];
    // In this phase no capacitor joins the two.
    const { re, im } = complexMultiply(v, complexMultiply(E, v), true);
    const turned = complexScale(v, polar(1, -Math.atan2(im.data[0], re.data[0]) / 2));
    return [turned.re, turned.im];
  };
  const clusters: number[][] = [];
  for (const k of upper) {
    const near = clusters.find((members) => members.some((j) => distance(values[j], values[k]) < SAME_POLE));
    if (near) near.push(k);
    else clusters.push([k]);
  }
  const spans = clusters.map((members) => {
    const V = beside(members.flatMap(parts));
    if (members.length === 1 && !(values[members[0]].im > 0 && values[members[0]].im < SAME_POLE)) return V;
    const Q = orthonormalize(V);
    return multiply(Q, kernel().symmetricEigen(symmetricPart(inner(Q, multiply(M, Q)))).vectors);
  });
  return {
    T: beside(spans),
    values: spans.flatMap(({ cols }, k) => range(cols).map(() => values[clusters[k][0]])),
  };
}

/** Against the largest entries of its two states: what is left of a coupling between modes, and of a pole at zero. */
const LEFT_OVER = { coupling: 1e-10, diagonal: 1e-13 };

/** Rounding goes before the shift, which would spread it over the pins, where DC is to stay exact. */
function cleaned({ G, E }: SymmetricPair, pins: number, omega: number): SymmetricPair {
  const n = G.rows;
  const entry = (a: number, b: number): number =>
    b < pins ? 0 : Math.abs(at(G, a, b)) + omega * Math.abs(at(E, a, b));
  const roots = range(n).map((a) =>
    a < pins ? 0 : Math.sqrt(Math.max(...range(n).map((b) => entry(a, b)))),
  );
  const without = (M: Matrix, unit: number): Matrix =>
    tabulate(n, n, (a, b) => {
      const noise = (a === b ? LEFT_OVER.diagonal : LEFT_OVER.coupling) * roots[a] * roots[b];
      return unit * Math.abs(at(M, a, b)) < noise ? 0 : at(M, a, b);
    });
  return { G: without(G, 1), E: without(E, omega) };
}

/** A pole below this share of the band is at zero. */
const AT_ZERO = 1e-9;

/**
 * The inner states as modes, alone or in pairs. Capacitors join the fast ones to the pins. With inductors, resistors
 * join the slow ones: their capacitors would be huge and cancel, and a transient would stall on that.
 */
export function decoupled(
  pair: SymmetricPair,
  pins: number,
  omega: number,
  hasCurrents: boolean,
): SymmetricPair {
  const r = pair.G.rows - pins;
  if (r === 0) return pair;
  const E = scale(block(pair.E, pins, pins, r, r), omega);
  const M = combine(1, block(pair.G, pins, pins, r, r), 1, E);
  try {
    const { T, values } = (hasCurrents ? undefined : definiteModes(M, E)) ?? generalModes(M, E);
    const modal = cleaned(congruent(pair, blockDiagonal([identity(pins), T])), pins, omega);
    const isSlow = (ν: Complex): boolean =>
      distance(ν, complex(1)) < (hasCurrents ? 1 : AT_ZERO) * modulus(ν);
    const slow = range(r)
      .filter((k) => isSlow(values[k]))
      .map((k) => pins + k);
    if (slow.length === 0) return modal;
    const rows = pickRows(modal.E, slow);
    const [shift, lifted] = [
      solve(pickColumns(rows, slow), pickColumns(rows, range(pins))),
      identity(pins + r),
    ];
    slow.forEach((state, k) => place(lifted, scale(pickRows(shift, [k]), -1), state, 0));
    const shifted = congruent(modal, lifted);
    for (const state of slow) {
      place(shifted.E, zeros(1, pins), state, 0);
      place(shifted.E, zeros(pins, 1), 0, state);
    }
    return shifted;
  } catch (error) {
    if (error instanceof NumericalError) return pair;
    throw error;
  }
}
