// Prescribed poles, zeros and closed-loop poles of a single-channel interpolant. Each is linear in G: Ionescu, Iftime
// and Necoara (2020), (13) and (18); Ionescu, Iftime and Ștefan (2023), (22).
import { plural } from '../../../counts.ts';
import { sylvester } from '../../../equations/dense.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { orthogonalComplement } from '../../../linalg/basis.ts';
import { complex, formatComplex, modulus } from '../../../linalg/complex.ts';
import { sharedValue } from '../../../linalg/conjugates.ts';
import { multiply, solve } from '../../../linalg/dense.ts';
import {
  add,
  block,
  blockDiagonal,
  columns,
  fromRows,
  identity,
  norm,
  scale,
  scaleRows,
  stacked,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import type { Polynomial } from '../../../models/descriptor/polynomial.ts';
import { fromZeroPoleGain } from '../../../models/transfer-function.ts';
import { type Family, inputNormalPair, type Member, memberWith, moveMember, type Pair } from './family.ts';

export interface Targets {
  readonly poles: readonly Complex[];
  readonly zeros: readonly Complex[];
  /** Under unit negative feedback. */
  readonly closedLoopPoles: readonly Complex[];
}

/** The targets by their nouns, for messages. */
export const named = ({ poles, zeros, closedLoopPoles }: Targets): Record<string, readonly Complex[]> => ({
  pole: poles,
  zero: zeros,
  'closed-loop pole': closedLoopPoles,
});

export const countOf = ({ poles, zeros, closedLoopPoles }: Targets): number =>
  poles.length + zeros.length + closedLoopPoles.length;

/** Refuses a value that stands in two of these lists, which go by their nouns. */
export function checkApart(lists: Readonly<Record<string, readonly Complex[]>>): void {
  const entries = Object.entries(lists);
  entries.forEach(([noun, values], k) => {
    for (const [other, others] of entries.slice(k + 1)) {
      const shared = sharedValue(values, others);
      if (shared)
        throw new InputError(`The ${noun} ${formatComplex(shared)} is also a ${other}: move one of them.`);
    }
  });
}

/** Refuses targets that no interpolant of this order can have. `direct` is what is added to its strictly proper part. */
export function checkTargets(targets: Targets, order: number, direct: Polynomial): void {
  if (countOf(targets) > order) {
    const counts = Object.entries(named(targets))
      .filter(([, { length }]) => length > 0)
      .map(([noun, { length }]) => plural(length, noun));
    throw new InputError(
      `Too many constraints: ${counts.join(' and ')} are prescribed, but a model of order ${order} has room for ${order} in all.`,
    );
  }
  if (targets.zeros.length === order && direct.every((term) => norm(term) === 0)) {
    throw new InputError(
      `Too many zeros: a strictly proper model of order ${order} has at most ${order - 1}.`,
    );
  }
}

/** A controllable pair with these roots. It is block lower triangular, and its last states have the last stable roots. */
export function pairWithRoots(roots: readonly Complex[]): Pair {
  const [stable, others] = [roots.filter(({ re }) => re < 0), roots.filter(({ re }) => re >= 0)];
  const parts = [
    ...(others.length > 0 ? [fromZeroPoleGain({ zeros: [], poles: others, gain: 1 }) as Pair] : []),
    ...(stable.length > 0 ? [inputNormalPair(stable, 1)] : []),
  ];
  return { A: blockDiagonal(parts.map(({ A }) => A)), B: stacked(parts.map(({ B }) => B)) };
}

/** Rows·ΔG = gaps. */
interface Constraints {
  readonly rows: Matrix;
  readonly gaps: Matrix;
}

/**
 * The moves of G after which P(s) + H(sI − F)⁻¹G vanishes at these roots. The papers' rows (H + P(z)L)(zI − S)⁻¹ come
 * from one Sylvester equation, so that close or repeated roots need no special care.
 */
function vanishingAt({ model, L }: Member, roots: readonly Complex[], polynomial: Polynomial): Constraints {
  const { A: Q, B: e } = pairWithRoots(roots);
  const Pe = polynomial.reduceRight(
    (sum, term) => add(multiply(Q, sum), multiply(e, term)),
    zeros(e.rows, 1),
  );
  const S = add(model.A, multiply(model.B, L));
  const rows = sylvester(scale(Q, -1), S, add(multiply(e, model.C), multiply(Pe, L)));
  const gaps = scale(add(multiply(rows, model.B), Pe), -1);
  const sizes = range(rows.rows).map((i) => 1 / (norm(block(rows, i, 0, 1, rows.cols)) || 1));
  return { rows: scaleRows(rows, sizes), gaps: scaleRows(gaps, sizes) };
}

export const plusOne = ([constant, ...powers]: Polynomial): Polynomial => [
  add(constant, fromRows([[1]])),
  ...powers,
];

function constraintsOn(member: Member, targets: Targets, direct: Polynomial): Constraints {
  const parts = [
    ...(targets.zeros.length > 0 ? [vanishingAt(member, targets.zeros, direct)] : []),
    ...(targets.closedLoopPoles.length > 0
      ? [vanishingAt(member, targets.closedLoopPoles, plusOne(direct))]
      : []),
  ];
  return { rows: stacked(parts.map(({ rows }) => rows)), gaps: stacked(parts.map(({ gaps }) => gaps)) };
}

/** Stable poles of the size of these roots, and off any round number, to hold the place of poles yet to be found. */
function placeholders(roots: readonly Complex[], rate: number): Complex[] {
  return roots.map((root) => complex(-Math.SQRT1_2 * (modulus(root) || rate), Math.SQRT1_2 * root.im));
}

const INCONSISTENT = 'The constraints are inconsistent: no interpolant at these points meets them all.';

/**
 * The member that meets as many targets as it has states. Prescribed poles are built into the first states of a
 * triangular F, and only the other rows of G move, so those poles are exact however badly the rest is conditioned.
 */
export function place(family: Family, targets: Targets, D: Matrix, direct: Polynomial): Member {
  const roots = [...targets.zeros, ...targets.closedLoopPoles];
  const order = family.S.rows;
  const pair = pairWithRoots([...targets.poles, ...placeholders(roots, norm(family.S) / order || 1)]);
  const base = memberWith(family, pair, D);
  if (roots.length === 0) return base;
  const moves = columns(identity(order), targets.poles.length);
  return explainBreakdown(() => {
    const { rows, gaps } = constraintsOn(base, targets, direct);
    return moveMember(base, multiply(moves, solve(multiply(rows, moves), gaps)));
  }, INCONSISTENT);
}

/** A placed member that is free to move as long as it keeps these of its targets, whose poles were listed first. */
export function keeping(member: Member, targets: Targets, direct: Polynomial): Member {
  const moves = columns(identity(member.L.cols), targets.poles.length);
  if (countOf(targets) === targets.poles.length) return { ...member, freedom: moves };
  const rows = multiply(constraintsOn(member, targets, direct).rows, moves);
  return { ...member, freedom: multiply(moves, orthogonalComplement(transpose(rows))) };
}
