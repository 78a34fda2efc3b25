// Whether a circuit can only take up energy, from its elements alone.
import { complexScale, complexSubtract, toComplex } from '../../linalg/complex-matrix.ts';
import { complex, modulus } from '../../linalg/complex.ts';
import { isPositiveDefinite } from '../../linalg/definite.ts';
import { identity } from '../../linalg/matrix.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import { assemble, diagonalOf, forEachEntry, toDense } from '../../linalg/sparse.ts';
import type { Complex, SparseMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { conductances, orderOf, storages } from '../../models/circuit/equations.ts';
import { type Elements, type Netlist, NO_BRANCHES } from '../../models/circuit/netlist.ts';
import { USUAL_REFERENCE } from '../../models/circuit/parameters.ts';
import { bestStorage } from '../../models/state-space.ts';
import type { PropertyCheck, Stability } from '../results.ts';
import { gainOf } from './measure.ts';
import { finitePoles, MOST_DENSE, POLE_NOISE, shiftedPoles } from './resonances.ts';
import { terminatedResponse } from './solves.ts';

/** An eigenvalue of a matrix with unit diagonal that is negative by less than this is zero, as that of k = 1. */
const ROUNDING = 1e-10;

function isSemidefinite(M: SparseMatrix): boolean {
  const scales = diagonalOf(M).map((value) => 1 / Math.sqrt(Math.abs(value) || Number.MIN_VALUE));
  const scaled = assemble(M.rows, M.rows, (put) =>
    forEachEntry(M, (i, j, value) => put(i, j, scales[i] * value * scales[j])),
  );
  return (
    scaled.values.every((value) => Math.abs(value) < 2) &&
    isPositiveDefinite(bestStorage(scaled), ROUNDING) === true
  );
}

/** The kind of element that can give out energy, taken as a whole, if there is one. */
export const activeKind = memoize(
  (elements: Elements): 'resistors' | 'capacitors' | 'inductors' | undefined => {
    const { resistors, capacitors, inductors, couplings } = elements;
    const none = {
      nodes: elements.nodes,
      resistors: NO_BRANCHES,
      capacitors: NO_BRANCHES,
      inductors: NO_BRANCHES,
      couplings: NO_BRANCHES,
    };
    const hasNegative = ({ values }: typeof resistors): boolean => values.some((value) => value < 0);
    if (hasNegative(resistors) && !isSemidefinite(conductances({ ...none, resistors }))) return 'resistors';
    if (hasNegative(capacitors) && !isSemidefinite(storages({ ...none, capacitors }))) return 'capacitors';
    const isCoupled = couplings.values.length > 0;
    if (
      hasNegative(inductors) ||
      (isCoupled && !isSemidefinite(storages({ ...none, nodes: 1, inductors, couplings })))
    )
      return 'inductors';
    return undefined;
  },
);

/** A scattering matrix whose gain exceeds one by less is that of a lossless circuit, rounded. */
const GAIN_NOISE = 1e-7;
const SAMPLES = { spread: 24, resonant: 24 };

/** With negative elements: the poles when every pin has 50 Ω. */
const matchedPoles = memoize((netlist: Netlist): { isStable: boolean; poles: Complex[] } | undefined => {
  if (orderOf(netlist) > MOST_DENSE) return undefined;
  const [G, E] = [
    conductances(
      netlist,
      netlist.terminations.map(() => 1 / USUAL_REFERENCE),
    ),
    storages(netlist),
  ].map(toDense);
  const e = diagonalOf(E);
  const rates = diagonalOf(G)
    .map((value, k) => Math.abs(value / e[k]))
    .filter((rate) => rate > 0 && rate < Infinity)
    .sort();
  const σ = rates[rates.length >> 1] ?? 1;
  const shifted = shiftedPoles(G, E, σ);
  return {
    isStable: shifted.every(({ re, im }) => Math.hypot(re - 0.5, im) <= 0.5 + POLE_NOISE),
    poles: finitePoles(shifted, σ),
  };
});

const SEMIDEFINITE = 'Its conductance, capacitance and inductance matrices are semidefinite';

/** A circuit is judged with its pins terminated: left open, any net that floats would have a pole at zero. */
export function circuitStability(netlist: Netlist): Stability {
  if (!activeKind(netlist))
    return { stable: true, note: `${SEMIDEFINITE}, so no passive load makes it grow.` };
  const found = matchedPoles(netlist);
  if (!found)
    return {
      stable: null,
      note: 'It has negative elements, and too many nodes for all its poles to be found.',
    };
  return {
    stable: found.isStable,
    note: `With 50 Ω at each pin, ${found.isStable ? 'no' : 'a'} pole lies in the right half-plane.`,
  };
}

export function circuitPassivity(netlist: Netlist): PropertyCheck {
  const property = 'passivity';
  if (!activeKind(netlist)) return { property, holds: true, note: `${SEMIDEFINITE}.` };
  const found = matchedPoles(netlist);
  if (!found?.isStable) return { property, holds: false, note: circuitStability(netlist).note };
  const sizes = found.poles.map(modulus).filter((size) => size > 0);
  const [low, high] = sizes.length > 0 ? [Math.min(...sizes) / 10, Math.max(...sizes) * 10] : [1, 1];
  const sharpest = found.poles.filter(({ im }) => im > 0).sort((a, b) => b.re / b.im - a.re / a.im);
  const omega = [
    ...geometricSpace(low, high, SAMPLES.spread),
    ...sharpest.slice(0, SAMPLES.resonant).map(({ im }) => im),
  ];
  const response = terminatedResponse(
    netlist,
    netlist.terminations.map(() => 1 / USUAL_REFERENCE),
  );
  const unit = toComplex(identity(netlist.kept.length));
  const gain = Math.max(
    ...omega.map((w) =>
      gainOf(complexSubtract(complexScale(response(w), complex(2 / USUAL_REFERENCE)), unit)),
    ),
  );
  const holds = gain <= 1 + GAIN_NOISE;
  const where = `${omega.length} frequencies around and beyond its poles`;
  return {
    property,
    holds,
    note: holds
      ? `Its poles are stable, and it reflects no more than it receives at ${where}.`
      : `The gain of its scattering matrix reaches ${gain}.`,
  };
}
