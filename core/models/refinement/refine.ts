// A Schur form errs by some roundings of the largest entry. That can be all there is to a slow pole of a stiff model,
// or to the poles of a companion form. Here the model is moved into the Schur form's states in twofold precision,
// which loses nothing. There its time scales come apart and its states can be evened out, and it is decomposed again.
import { NumericalError } from '../../errors.ts';
import { complex, distance } from '../../linalg/complex.ts';
import { schurByParts } from '../../linalg/decoupled.ts';
import { inner, multiply, product } from '../../linalg/dense.ts';
import { kernel, type RealSchur } from '../../linalg/kernel.ts';
import {
  add,
  block,
  columns,
  fromBlocks,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  stacked,
  subtract,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import type { Framed } from '../../linalg/schur-parts.ts';
import { toDense } from '../../linalg/sparse.ts';
import {
  exactly,
  type Twofold,
  twofoldDifference,
  twofoldProduct,
  twofoldTimes,
} from '../../linalg/twofold.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { checkCancelled } from '../../progress.ts';
import type { DenseSystem, System } from '../model.ts';
import { isDiscrete } from '../state-space.ts';
import { type Attempt, checked, type Doubt, type Whole } from './check.ts';
import { massSolver, reciprocals, scaledForm } from './scaled.ts';

/** A Schur form in states z with x = V·z and z = Wᵀx. `right` is C above V, and `left` is Bᵀ above W. */
export interface Refined extends Framed {
  readonly doubts: readonly Doubt[];
}

/** Each level at least halves the decades of a stiff model, or gains some digits on a companion form. */
const MOST_LEVELS = 5;
const MOST_RESCALINGS = 3;
/** New scales are tried if they promise, and kept if they bring, an error smaller by this factor. */
const WORTHWHILE = 8;
/** Time scales are parted if the poles' sizes span this ratio. */
const STIFF = 100;
/** The cut lies no lower than this share of the fastest pole, where the poles still have half their digits. */
const LOWEST_CUT = 1e-7;
/** It is made at the widest gap within this factor of the middle. */
const CUT_WINDOW = 10;
const DECOUPLING_STEPS = 6;
/** An error this large is no longer measured, only seen: it says nothing of whether a step has helped. */
const LOST = 1e-2;

/** A nearly triangular A is not evened out: its rounding errors would set the scales. */
function attempt(given: System, whole: Whole, sizes?: Float64Array, evens: boolean = false): Attempt {
  checkCancelled();
  const scaled = scaledForm(given, sizes, evens);
  return checked(given, scaled, schurByParts(scaled.A), whole);
}

/** For another try at the same model. A poor form's peak may be far too high. */
const afresh = ({ whole, excess }: Attempt): Whole => ({ ...whole, peak: whole.peak / excess });

/** The attempt as it stands. */
function unrefined({ scaled: { B, C, scales }, schur: { U, T, values }, doubts }: Attempt): Refined {
  return {
    T,
    values,
    doubts,
    right: stacked([multiply(C, U), scaleRows(U, scales)]),
    left: stacked([inner(B, U), scaleRows(U, reciprocals(scales))]),
  };
}

/** Evening out A alone leaves slow drifts along a chain, and sees nothing of B and C. The response sees both. */
function rescaled(first: Attempt): Attempt {
  let best = first;
  for (let k = 0; k < MOST_RESCALINGS && best.excess > 1; k++) {
    const { sizes, benefit } = best.evenSizes('scaled');
    if (!(benefit > WORTHWHILE)) break;
    const scales = sizes.map((size, i) => size * best.scaled.scales[i]);
    const wanted = benefit > WORTHWHILE ** 2 ? best.excess : best.excess / WORTHWHILE;
    let next = attempt(best.given, afresh(best), scales);
    if (!(next.excess < wanted)) next = attempt(best.given, afresh(best), scales, true);
    if (!(next.excess < wanted)) break;
    best = next;
  }
  return best;
}

/** The given model in the states of a Schur form, with each entry right to its own last digits. */
function turned({ given, scaled }: Attempt, { U, T }: RealSchur): DenseSystem {
  const { scales, D, sampleTime } = scaled;
  const [A, E] = [given.A, given.E].map((M) => M && scaleColumns(toDense(M), scales));
  const correction = (wanted: Twofold, found: Matrix): Matrix => {
    const states = twofoldProduct(U, found);
    const image = E
      ? twofoldTimes(E, states)
      : { high: scaleRows(states.high, scales), low: scaleRows(states.low, scales) };
    return inner(U, scaleRows(massSolver(given)(twofoldDifference(wanted, image)), reciprocals(scales)));
  };
  const [B, C] = [inner(U, scaled.B), twofoldProduct(scaled.C, U)];
  return {
    A: add(T, correction(twofoldProduct(A!, U), T)),
    B: add(B, correction(exactly(given.B), B)),
    C: add(C.high, C.low),
    D,
    sampleTime,
  };
}

/** Marks the fast poles, if there are fast and slow ones. */
function fastPoles({ given, schur, suspects }: Attempt): boolean[] | undefined {
  const speedOf = (pole: Complex): number => distance(pole, complex(Number(isDiscrete(given))));
  const scatter = Math.max(...suspects.map(speedOf));
  const speeds = schur.values.map((pole) => (suspects.includes(pole) ? scatter : speedOf(pole)));
  const sorted = speeds.toSorted((a, b) => b - a);
  if (!(sorted[0] > STIFF * sorted.at(-1)!)) return undefined;
  const middle = sorted[0] * Math.max(Math.sqrt(sorted.at(-1)! / sorted[0]), CUT_WINDOW * LOWEST_CUT);
  const gaps = sorted.map((speed, k) =>
    speed >= middle / CUT_WINDOW && sorted[k + 1] <= middle * CUT_WINDOW ? speed / sorted[k + 1] : 0,
  );
  const cut = sorted[gaps.indexOf(Math.max(...gaps))];
  return speeds.map((speed) => speed >= cut);
}

/** X such that [I; X] spans the invariant subspace of A's first k poles, where A is T but for rounding. */
function decoupling(A: Matrix, T: Matrix, k: number): Matrix {
  const rest = A.rows - k;
  const [A11, A12, A21, A22] = [
    block(A, 0, 0, k, k),
    block(A, 0, k, k, rest),
    block(A, k, 0, rest, k),
    block(A, k, k, rest, rest),
  ];
  const [fast, slow] = [block(T, 0, 0, k, k), scale(block(T, k, k, rest, rest), -1)];
  let X = zeros(rest, k);
  for (let step = 0; step < DECOUPLING_STEPS; step++) {
    const residual =
      step === 0 ? A21 : subtract(add(A21, multiply(A22, X)), multiply(X, add(A11, multiply(A12, X))));
    const change = kernel().triangularSylvester(slow, fast, residual);
    X = add(X, change);
    if (norm(change) <= Math.sqrt(Number.EPSILON) * norm(X)) return X;
  }
  throw new NumericalError('The fast poles could not be parted from the slow ones.');
}

/** A form's C or Bᵀ, and its basis. */
export function sides(frame: Matrix, order: number): [Matrix, Matrix] {
  const channels = frame.rows - order;
  return [block(frame, 0, 0, channels, frame.cols), block(frame, channels, 0, order, frame.cols)];
}

/** A form of the `turned` model, as one of the given model. */
function turnedBack(form: Refined, U: Matrix, scales: Float64Array): Refined {
  const back = (frame: Matrix, factors: Float64Array): Matrix => {
    const [channels, basis] = sides(frame, U.rows);
    return stacked([channels, scaleRows(multiply(U, basis), factors)]);
  };
  return { ...form, right: back(form.right, scales), left: back(form.left, reciprocals(scales)) };
}

/** Each time scale by itself, so that the rounding of the fast poles does not reach the slow ones. */
function byTimeScales(found: Attempt, isFast: readonly boolean[], level: number): Refined {
  const schur = kernel().reorderSchur(found.schur, isFast);
  const { A, B, C, D, sampleTime } = turned(found, schur);
  const [n, k] = [A.rows, isFast.filter(Boolean).length];
  const [X, coupling] = [decoupling(A, schur.T, k), block(A, 0, k, k, n - k)];
  const [B1, C2] = [block(B, 0, 0, k, B.cols), columns(C, k)];
  const [fast, slow] = [
    { A: add(block(A, 0, 0, k, k), multiply(coupling, X)), B: B1, C: add(columns(C, 0, k), multiply(C2, X)) },
    {
      A: subtract(block(A, k, k, n - k, n - k), multiply(X, coupling)),
      B: subtract(block(B, k, 0, n - k, B.cols), multiply(X, B1)),
      C: C2,
    },
  ].map((part) => refine(attempt({ ...part, D, sampleTime }, found.whole), level + 1));
  const [[Cf, Vf], [Bf, Wf]] = [sides(fast.right, k), sides(fast.left, k)];
  const [[Cs, Vs], [Bs, Ws]] = [sides(slow.right, n - k), sides(slow.left, n - k)];
  const [above, below] = [zeros(k, n - k), zeros(n - k, k)];
  const form = {
    T: fromBlocks([
      [fast.T, product(transpose(Wf), coupling, Vs)],
      [below, slow.T],
    ]),
    values: [...fast.values, ...slow.values],
    doubts: [...fast.doubts, ...slow.doubts],
    right: fromBlocks([
      [Cf, Cs],
      [Vf, above],
      [multiply(X, Vf), Vs],
    ]),
    left: fromBlocks([
      [Bf, Bs],
      [Wf, scale(inner(X, Ws), -1)],
      [below, Ws],
    ]),
  };
  return turnedBack(form, schur.U, found.scaled.scales);
}

/** The best Schur form that can be had, from a first one. */
export function refine(first: Attempt, level: number = 0): Refined {
  const found = rescaled(first);
  if (found.excess <= 1 || level === MOST_LEVELS || found.schur.T.rows === 1) return unrefined(found);
  const isFast = fastPoles(found);
  try {
    if (isFast) return byTimeScales(found, isFast, level);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
  }
  const next = attempt(turned(found, found.schur), afresh(found), found.evenSizes('schur').sizes);
  const isLost = found.doubts.some(({ rate }) => rate > LOST && rate < Infinity);
  if (!isLost && !(next.excess < found.excess / WORTHWHILE)) return unrefined(found);
  return turnedBack(refine(next, level + 1), found.schur.U, found.scaled.scales);
}
