// What the energy of a small symmetric structure proves about its poles.
import { unlessBreakdown } from '../../errors.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, at, identity, scale, scaleColumns, scaleRows, symmetricPart } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { isDiagonal, isSymmetric } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { joined } from '../../models/algebra.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { type ModalCoordinates, submatrix } from '../../models/structure/coordinates.ts';
import { originOf } from '../../models/structure/first-order.ts';
import { type FreeParts, freeParts } from '../../models/structure/rigid-part.ts';
import type { Stability } from '../results.ts';

/** In modal damping that is scaled to a unit diagonal, an eigenvalue below this is a zero one. */
const SINGULAR = 1e-10;

/** Whether the symmetric part of D, scaled to a unit diagonal, has no eigenvalue below `least`. */
function exceeds(D: Matrix, least: number): boolean {
  if (!range(D.rows).every((j) => at(D, j, j) > 0)) return false;
  if (isDiagonal(D)) return true;
  const weights = range(D.rows).map((j) => at(D, j, j) ** -0.5);
  const unit = scaleRows(scaleColumns(symmetricPart(D), weights), weights);
  return kernel().cholesky(add(unit, scale(identity(D.rows), -least))) !== undefined;
}

/** Values of ω² this near, relatively, are one repeated value, so that any mixture of their modes is a mode. */
const REPEATED = 1e-12;

/** The elastic modes, in groups of one frequency. */
function resonances({ squares }: ModalCoordinates): number[][] {
  const groups: number[][] = [];
  squares.forEach((square, j) => {
    if (square === 0) return;
    if (square - squares[j - 1] <= REPEATED * square) groups.at(-1)!.push(j);
    else groups.push([j]);
  });
  return groups;
}

/** The ω² of the modes that lose no energy. Undefined if the energy can grow, or does not tell. */
function undampedSquares(coordinates: ModalCoordinates): number[] | undefined {
  const { D, squares } = coordinates;
  const all = range(D.rows);
  const touched = all.filter((j) => all.some((i) => at(D, i, j) !== 0 || at(D, j, i) !== 0));
  // Gyroscopic forces change the modes, so that only definite damping proves anything.
  if (squares[0] < 0 || !exceeds(submatrix(D, touched), isSymmetric(D, 0) ? -SINGULAR : SINGULAR))
    return undefined;
  return resonances(coordinates)
    .filter((group) => !exceeds(submatrix(D, group), SINGULAR))
    .map(([j]) => squares[j]);
}

/** Gramians need computed poles that decay too, and a decay can be too slow for rounding to leave it. */
const seenToDecay = (system: System, { D }: ModalCoordinates): boolean =>
  isDiagonal(D) || allPoles(system).every(({ re }) => re < 0);

/** The A of each system that is made of a structure's decaying modes. */
const decaying = new WeakSet<AnyMatrix>();

/** The two parts of a small structure that is free; undefined for any other model. */
export const freeSplit = memoize((system: System): FreeParts | undefined => {
  const states = originOf(system)?.states;
  if (!states || states.coordinates.rigid.length === 0) return undefined;
  if (undampedSquares(states.coordinates)?.length !== 0) return undefined;
  return unlessBreakdown(() => {
    const parts = freeParts(system, states);
    if (!seenToDecay(parts.elastic, states.coordinates)) return undefined;
    decaying.add(parts.elastic.A);
    return parts;
  });
});

/** A stable system with the response of a free structure, if its outputs do not see where its inputs move it. */
export const decayingResponse = memoize(({ elastic, rigid }: FreeParts): System | undefined => {
  if (!allPoles(rigid).every(({ re }) => re < 0)) return undefined;
  const whole = rigid.A.rows > 0 ? joined(elastic, rigid) : elastic;
  decaying.add(whole.A);
  return whole;
});

const STABLE: Stability = {
  stable: true,
  verdict: 'stable',
  note: 'Every pole lies left of the imaginary axis: springs hold every motion, and damping takes energy from each.',
};

const rigidCount = (count: number): string => `${count} rigid-body ${count === 1 ? 'mode' : 'modes'}`;

/** The verdict on a structure with this many rigid-body modes, all of whose other modes decay. */
export const freeStability = (rigid: number): Stability => ({
  stable: false,
  verdict: 'free',
  rigid,
  note: `It is free: it has ${rigidCount(rigid)}, and every other mode decays.`,
});

function marginal(undamped: readonly number[], rigid: number): Stability {
  const lowest = (unit: number): number => Number((Math.sqrt(undamped[0]) / unit).toPrecision(5));
  const frequency = `${lowest(1)} rad/s (${lowest(2 * Math.PI)} Hz)`;
  const which =
    undamped.length === 1
      ? `the resonance at ${frequency} is undamped`
      : `${undamped.length} resonances are undamped, from ${frequency} up`;
  const note = `It is marginal: ${which}${rigid > 0 ? `, and it has ${rigidCount(rigid)}` : ''}.`;
  return { stable: false, verdict: 'marginal', rigid, note };
}

/** Undefined unless the system is the first-order form of a small structure whose energy cannot grow. */
export const structureStability = memoize((system: System): Stability | undefined => {
  if (decaying.has(system.A)) return STABLE;
  const coordinates = originOf(system)?.coordinates;
  const undamped = coordinates && undampedSquares(coordinates);
  if (!undamped) return undefined;
  const rigid = coordinates.rigid.length;
  if (undamped.length > 0) return marginal(undamped, rigid);
  if (rigid > 0) return freeSplit(system) && freeStability(rigid);
  return seenToDecay(system, coordinates) ? STABLE : undefined;
});
