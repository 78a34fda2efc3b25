// The poles of a small circuit with its pins terminated. E may be singular.
import { complex, modulus, over } from '../../linalg/complex.ts';
import { solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { combine, pickColumns, pickRows, scale, scaleColumns, scaleRows } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { diagonalOf, toDense } from '../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { conductances, orderOf, storages, withSeriesMerged } from '../../models/circuit/equations.ts';
import type { Netlist } from '../../models/circuit/netlist.ts';

/** Up to the first order all poles take a moment, and up to the second some seconds. */
export const SMALL_ORDER = 500;
export const MOST_DENSE = 2000;

/** The eigenvalues σ/(σ − λ) for the poles λ of G + sE. A stable pole has one in the disc between 0 and 1. */
export function shiftedPoles(G: Matrix, E: Matrix, σ: number): Complex[] {
  const [g, e] = [diagonalOf(G), diagonalOf(E)];
  const scales = g.map((value, k) => 1 / Math.sqrt(Math.abs(value) + σ * Math.abs(e[k]) || 1));
  const even = (M: Matrix): Matrix => scaleRows(scaleColumns(M, scales), scales);
  return kernel().eigenvalues(solve(even(combine(1, G, σ, E)), even(scale(E, σ))));
}

/** Nearer to 0 or 1, a shifted pole is one at infinity or at zero, which rounding has moved. */
export const POLE_NOISE = 1e-7;

export const finitePoles = (shifted: readonly Complex[], σ: number): Complex[] =>
  shifted.filter((ν) => modulus(ν) > POLE_NOISE).map((ν) => over(complex(σ * (ν.re - 1), σ * ν.im), ν));

/** A resonance with more damping than this is wide enough for any grid to meet it. */
const SHARP = 0.1;

/** Up to this many operations are spent on the dips of each pin's impedance. */
const DIP_WORK = 3e7;

/**
 * The frequencies up to `high` at which G + sE changes quickly, the sharpest first. These are its peaks and, in a small
 * circuit, the dips at its first `pins` nodes, where an error is largest against the response.
 */
export function resonances(G: Matrix, E: Matrix, pins: number, high: number): number[] {
  const damping = (pole: Complex): number => Math.abs(pole.re) / modulus(pole);
  // A pin's dips are the peaks of the circuit in which it is grounded.
  const grounded = pins * G.rows ** 3 <= DIP_WORK ? range(pins) : [];
  const polesWithout = (pin: number): Complex[] => {
    const others = range(G.rows).filter((k) => k !== pin);
    const [g, e] = [G, E].map((M) => pickColumns(pickRows(M, others), others));
    return finitePoles(shiftedPoles(g, e, high), high);
  };
  const found: number[] = [];
  const sharp = [-1, ...grounded]
    .flatMap(polesWithout)
    .filter((pole) => pole.im > POLE_NOISE * high && pole.im < high && damping(pole) < SHARP)
    .sort((a, b) => damping(a) - damping(b));
  for (const { re, im } of sharp)
    if (found.every((omega) => Math.abs(omega - im) > Math.abs(re) / 2)) found.push(im);
  return found;
}

/** Those of a netlist, unless it has more states than `most`. */
export function ownResonances(netlist: Netlist, high: number, most: number): number[] {
  const circuit = withSeriesMerged(netlist, netlist.kept.length);
  if (orderOf(circuit) > most) return [];
  return resonances(
    toDense(conductances(circuit, netlist.terminations)),
    toDense(storages(circuit)),
    netlist.kept.length,
    high,
  );
}
