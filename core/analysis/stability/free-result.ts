// A reduced model of a free structure, in any form: whether it has the same rigid-body motion, and what is left.
import { complex, modulus } from '../../linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../linalg/complex-matrix.ts';
import { column, isZero, pickColumns, pickRows, scale, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { connectedParts } from '../../linalg/sparse-algebra.ts';
import { combineAny, sparseIdentity, toSparse } from '../../linalg/sparse.ts';
import { denseModel, joined, type ReducedModel } from '../../models/algebra.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { systemResponse } from '../../models/response.ts';
import { submatrix } from '../../models/structure/coordinates.ts';
import { originOf } from '../../models/structure/first-order.ts';
import type { Stability } from '../results.ts';
import { stability } from './stability.ts';
import { freeSplit, freeStability } from './structure.ts';

/** The states that are coupled with a position, on which nothing depends; and the others, with D. */
function byDrift(system: System): { drifting: ReducedModel; others: ReducedModel; positions: number } {
  const { A, B, C, D } = denseForm(system);
  const positions = range(A.rows).filter((j) => isZero(column(A, j)));
  const links = toSparse({ ...A, data: A.data.map(Math.abs) });
  const drifting = connectedParts(toSparse(combineAny(1, links, 1, sparseIdentity(A.rows))))
    .flatMap(({ rows }) => (rows.some((state) => positions.includes(state)) ? rows : []))
    .sort((a, b) => a - b);
  const part = (set: number[], feedthrough: typeof D): ReducedModel =>
    denseModel({ A: submatrix(A, set), B: pickRows(B, set), C: pickColumns(C, set), D: feedthrough });
  const others = range(A.rows).filter((state) => !drifting.includes(state));
  return {
    drifting: part(drifting, zeros(D.rows, D.cols)),
    others: part(others, D),
    positions: positions.length,
  };
}

/** Two rigid-body motions are one if their responses agree this well. */
const SAME_MOTION = 1e-8;

function sameResponse(first: System, second: System, resonance: number): boolean {
  if (first.A.rows === 0 || second.A.rows === 0) return first.A.rows === second.A.rows;
  const rates = [resonance, ...allPoles(first).map(modulus).filter(Boolean)];
  const points = rates.map((rate) => complex(rate, rate));
  const [ours, theirs] = [first, second].map((system) => systemResponse(system, points));
  return ours.every((G, k) => complexNorm(complexSubtract(G, theirs[k])) <= SAME_MOTION * complexNorm(G));
}

/** Without a second part the first stays the same system, with all that is known of it. */
const plus = (first: System, second: System): System => (second.A.rows > 0 ? joined(first, second) : first);

export interface FreeResult {
  /** `free`, unless the ports see no rigid-body motion and the result is stable. */
  readonly stability: Stability;
  /** The elastic part of the structure, and the result less the structure's rigid part. Their difference is the error. */
  readonly parts: [System, System];
}

/**
 * Undefined unless `full` is a small free structure, and `reduced` has its rigid-body motion and otherwise decays. The
 * result is split by its own matrices alone.
 */
export function freeResult(full: System, reduced: System): FreeResult | undefined {
  const split = freeSplit(full);
  if (!split) return undefined;
  const { rates, coordinates } = originOf(full)!.states!;
  const resonance = rates[coordinates.rigid[0]];
  const own = freeSplit(reduced);
  const [ours, theirs] = [byDrift(split.rigid), byDrift(own?.rigid ?? reduced)];
  if (!sameResponse(ours.drifting, theirs.drifting, resonance)) return undefined;
  if (!own && theirs.others.A.rows > 0 && !stability(theirs.others).stable) return undefined;
  // Rigid motions that only decay need not be kept exactly: what differs in them is error.
  const decaying = own ? plus(own.elastic, theirs.others) : theirs.others;
  return {
    stability: own || theirs.positions === 0 ? stability(reduced) : freeStability(theirs.positions),
    parts: [split.elastic, plus(decaying, { ...ours.others, C: scale(ours.others.C, -1) })],
  };
}
