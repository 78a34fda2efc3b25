// The stability of a loop with delays, by the argument principle on its exact response.
import { complex, minus, modulus, over, plus, times } from '../../linalg/complex.ts';
import { complexAt, complexNorm } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import type { Response } from '../norms/peak-gain.ts';

const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** The phase of det(I + L), by elimination with pivoting. */
function determinantPhase(L: ComplexMatrix): number {
  const indices = range(L.re.rows);
  const rows = indices.map((i) => indices.map((j) => plus(complexAt(L, i, j), complex(Number(i === j)))));
  let phase = 0;
  for (const k of indices) {
    const best = indices.slice(k).reduce((a, b) => (modulus(rows[b][k]) > modulus(rows[a][k]) ? b : a));
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k];
    phase += Math.atan2(pivot[k].im, pivot[k].re) + (best === k ? 0 : Math.PI);
    for (const i of indices.slice(k + 1)) {
      const factor = over(rows[i][k], pivot[k]);
      rows[i] = rows[i].map((entry, j) => minus(entry, times(factor, pivot[j])));
    }
  }
  return wrapped(phase);
}

/** An interval is halved while the phase turns by more than this across it. */
const STEP = Math.PI / 4;
/** A jump that stays within this share of its frequency is a closed-loop pole on the axis. */
const NARROWEST = 1e-12;
/** Where the eigenvalues of L sum to less than one in size, the phase of det(I + L) needs no following. */
const TAME = 0.8;

interface Node {
  readonly omega: number;
  /** A bound on that sum. */
  readonly size: number;
  readonly determinant: number;
  readonly poles: number;
}

/**
 * det(I + L(s))·∏(s − p)/(s + a), over the open loop's poles p that do not decay, has no pole in the right half-plane
 * and tends to one. Its phase falls by π along the axis for each unstable pole of the closed loop. `delay` is the sum
 * of all delays. A loop whose gain does not fall below one is taken as unstable, which with one channel it is.
 */
export function isStableWithDelays(
  L: Response,
  poles: readonly Complex[],
  grid: readonly number[],
  delay: number,
): boolean {
  const kept = poles.filter(({ re }) => re >= 0);
  const corner = Math.sqrt(grid[0] * grid.at(-1)!);
  const nodesAt = (omega: readonly number[]): Node[] =>
    L(omega).map((sample, k) => ({
      omega: omega[k],
      size: Math.sqrt(sample.re.rows) * complexNorm(sample),
      determinant: determinantPhase(sample),
      poles: kept.reduce(
        (sum, { re, im }) => sum + Math.atan2(omega[k] - im, -re) - Math.atan2(omega[k], corner),
        0,
      ),
    }));
  const nodes = nodesAt(grid);
  const last = nodes.at(-1)!;
  if (!(last.size < 1)) return false;
  const tame = Math.max(TAME, (1 + last.size) / 2);
  function turn(a: Node, b: Node): number {
    const [own, others] = [b.determinant - a.determinant, wrapped(b.poles - a.poles)];
    const isTame = Math.max(a.size, b.size) < tame;
    if (isTame && Math.abs(others) <= STEP) return own + others;
    const isResolved = (b.omega - a.omega) * delay <= STEP;
    if (!isTame && isResolved && Math.abs(wrapped(own + others)) <= STEP) return wrapped(own + others);
    // The grid follows many turns wherever the gain is high, and a loop that has more has encircled −1.
    const hasCircled =
      Math.min(a.size, b.size) > Math.sqrt(L([a.omega])[0].re.rows) &&
      (b.omega - a.omega) * delay > 2 * Math.PI;
    if (hasCircled || b.omega - a.omega < NARROWEST * b.omega) return NaN;
    const [middle] = nodesAt([(a.omega + b.omega) / 2]);
    const first = turn(a, middle);
    return Number.isNaN(first) ? first : first + turn(middle, b);
  }
  let total = -last.determinant - wrapped(last.poles);
  for (let k = 1; k < nodes.length && !Number.isNaN(total); k++) total += turn(nodes[k - 1], nodes[k]);
  return Math.abs(total) < STEP;
}
