// A network with a given spectrum and without given edges: Yu, Cheng, Scherpen and Xiong (2022), (19).
import { InputError } from '../../../errors.ts';
import { inner, multiply, solve } from '../../../linalg/dense.ts';
import { exponential } from '../../../linalg/exponential.ts';
import {
  at,
  columnVector,
  combine,
  identity,
  maxAbs,
  norm,
  scale,
  tabulate,
} from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { range } from '../../../linalg/spacing.ts';
import { assemble, toDense } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { progress } from '../../../progress.ts';
import { helmert, PRINTED, stiffnessIn } from './reconstruction.ts';

/** Two nodes, counted from 0, the lower first. */
export type Pair = readonly [number, number];

/** A step costs O(r⁶). */
const MOST_NODES = 30;
const STARTS = 20;
const MOST_STEPS = 200;
/** Of the largest eigenvalue: the residual that the iteration aims at, and the one that is accepted. */
const [AIM, ACCEPTED] = [1e-15, 1e-9];
/** Levenberg–Marquardt's weight on the step, relative to the residual: above this, a start has failed. */
const MOST_WEIGHT = 1e6;

/** From text such as "1-4, 3-4". */
export function parsePairs(text: string, nodes: number): Pair[] {
  if (nodes > MOST_NODES)
    throw new InputError(`Missing edges can be prescribed for at most ${MOST_NODES} nodes.`);
  return text.split(/[,;]/).map((item) => {
    const [low, high] = (/^\s*(\d+)\s*[-–]\s*(\d+)\s*$/.exec(item)?.slice(1) ?? [])
      .map(Number)
      .sort((a, b) => a - b);
    if (!(low >= 1 && low < high && high <= nodes)) {
      throw new InputError(
        `The missing edge "${item.trim()}" must join two different nodes from 1 to ${nodes}, as in 1-2.`,
      );
    }
    return [low - 1, high - 1];
  });
}

const nameOf = ([i, j]: Pair): string => `${i + 1}–${j + 1}`;

const pairsFrom = (first: number, count: number): Pair[] =>
  range(count).flatMap((j) =>
    range(j)
      .slice(first)
      .map((i): Pair => [i, j]),
  );

/** V·exp(S), for the skew S with these entries, which leaves V's constant column alone. */
function rotated(V: Matrix, planes: readonly Pair[], angles: Matrix): Matrix {
  const S = assemble(V.rows, V.rows, (put) =>
    planes.forEach(([a, b], k) => {
      put(a, b, angles.data[k]);
      put(b, a, -angles.data[k]);
    }),
  );
  return multiply(V, exponential(toDense(S)));
}

/** Levenberg–Marquardt on the entries that are to vanish and those that have the wrong sign. */
function descend(
  start: Matrix,
  values: readonly number[],
  missing: readonly Pair[],
): { V: Matrix; miss: number } {
  const planes = pairsFrom(1, start.rows);
  const free = pairsFrom(0, start.rows).filter(([i, j]) => !missing.some(([a, b]) => a === i && b === j));
  const faultsOf = (V: Matrix): { V: Matrix; entries: Pair[]; residual: Matrix } => {
    const K = stiffnessIn(V, values);
    const entries = [...missing, ...free.filter(([i, j]) => at(K, i, j) > 0)];
    return { V, entries, residual: columnVector(entries.map(([i, j]) => at(K, i, j))) };
  };
  let [current, weight] = [faultsOf(start), 1];
  for (let step = 0; step < MOST_STEPS && weight < MOST_WEIGHT && maxAbs(current.residual) > AIM; step++) {
    const { V, entries, residual } = current;
    const Jt = tabulate(planes.length, entries.length, (p, e) => {
      const [[a, b], [i, j]] = [planes[p], entries[e]];
      return (values[b] - values[a]) * (at(V, i, a) * at(V, j, b) + at(V, i, b) * at(V, j, a));
    });
    const damped = combine(
      1,
      inner(Jt, Jt),
      Math.max(weight * norm(residual), AIM),
      identity(entries.length),
    );
    const next = faultsOf(rotated(V, planes, scale(multiply(Jt, solve(damped, residual)), -1)));
    if (norm(next.residual) < norm(residual)) [current, weight] = [next, weight / 2];
    else weight *= 8;
  }
  return { V: current.V, miss: maxAbs(current.residual) };
}

/** Condition (14) makes V orthogonal, but says nothing of the signs. Those that the rounding of T spoilt are mended. */
export function withRightSigns(V: Matrix, values: readonly number[]): Matrix {
  const [K, largest] = [stiffnessIn(V, values), Math.max(...values)];
  const [worst] = pairsFrom(0, V.rows).sort((a, b) => at(K, ...b) - at(K, ...a));
  const entry = at(K, ...worst);
  const mended =
    entry <= PRINTED * largest &&
    descend(
      V,
      values.map((value) => value / largest),
      [],
    );
  if (mended && mended.miss <= ACCEPTED) return mended.V;
  throw new InputError(
    `This T gives no network: the edge ${nameOf(worst)} would have the weight −${entry.toPrecision(4)}.`,
  );
}

/** The V of (15). `values` are those of a `Spectrum`. */
export function withoutEdges(values: readonly number[], missing: readonly Pair[], seed: number): Matrix {
  const [r, largest, random] = [values.length, Math.max(...values), seededRandom(seed)];
  const [planes, scaled] = [pairsFrom(1, r), values.map((value) => value / largest)];
  let least = Infinity;
  for (const attempt of range(STARTS)) {
    progress('Removing edges', attempt / STARTS);
    const start = rotated(helmert(r), planes, scale(random.matrix(planes.length, 1), Math.min(attempt, 1)));
    const { V, miss } = descend(start, scaled, missing);
    if (miss <= ACCEPTED) return V;
    least = Math.min(least, miss);
  }
  const named = missing.map(nameOf).join(', ');
  throw new InputError(
    `No network without the edge${missing.length > 1 ? 's' : ''} ${named} has the reduced model’s spectrum, as far as ${STARTS} starts can tell: ` +
      `the best misses by ${least.toPrecision(2)} of the largest eigenvalue. Leave out fewer edges, or try another order.`,
  );
}
