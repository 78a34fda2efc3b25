// Poles that are on the stability boundary for all that the model's entries can tell. Rounding the entries moves a
// simple pole off it, and scatters a repeated one to both sides. Each is judged by its own sensitivity, and put back.
import { unlessBreakdown } from '../../errors.ts';
import { complex, distance, modulus, scaled } from '../../linalg/complex.ts';
import { inner, multiply, orthonormalize, product, inverse } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  beside,
  column,
  columns,
  combine,
  copy,
  dot,
  identity,
  magnitudes,
  maxAbs,
  norm,
  scale,
  scaleRows,
  tabulate,
  trace,
  transpose,
} from '../../linalg/matrix.ts';
import { directSum, type Framed, schurParts } from '../../linalg/schur-parts.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { isDiscrete } from '../state-space.ts';
import type { Attempt } from './check.ts';
import { clustersAt, FARTHEST, growth, isOnBoundary, realPoints } from './clusters.ts';
import { entrySizes } from './entries.ts';
import { type Refined, sides } from './refine.ts';
import { massSolver, reciprocals } from './scaled.ts';

/** What assembling a model may do to an entry, as a share of it. */
const ASSEMBLED = 32 * Number.EPSILON;
/** Less is allowed where a pole could as well be the slow one of a stiff model, whose entries are then barely enough. */
const STORED = 4 * Number.EPSILON;
/** Copies of an oscillating pole lie within this share of each other. */
const COPY_REACH = 1e-4;

/** How far each entry of a part's T moves if every entry of the model moves by its own size. */
function sensitivity({ given, scaled: { A: even, scales } }: Attempt, part: Framed): Matrix {
  const { A, E } = entrySizes(given);
  const [right, left] = [part.right, part.left].map((frame) => sides(frame, A.rows)[1]);
  const [V, W] = [right, massSolver(given)(left, true)].map(magnitudes);
  const F = inner(W, E ? add(multiply(A, V), product(E, V, magnitudes(part.T))) : multiply(A, V));
  // Even twofold precision leaves this much of a pole that the pattern of A puts at zero.
  const floor = FARTHEST * maxAbs(even);
  // It leaves as much of each coupling, in states of like size.
  const [v, w] = [scaleRows(right, reciprocals(scales)), scaleRows(left, scales)];
  const sizes = range(F.rows).map((k) => Math.sqrt(norm(column(v, k)) / norm(column(w, k))));
  return tabulate(F.rows, F.cols, (i, j) => at(F, i, j) + floor * (sizes[j] / sizes[i]));
}

/** Whether N is nilpotent but for changes of at most F: the trace of each power is then within its first variation. */
function isNilpotent(N: Matrix, F: Matrix): boolean {
  const unit = 1 / (Math.max(maxAbs(N), maxAbs(F)) || 1);
  const [step, change] = [scale(N, unit), transpose(scale(F, unit))];
  const widened = add(magnitudes(step), transpose(change));
  let [power, bound] = [step, identity(N.rows)];
  for (let m = 1; m <= N.rows; m++) {
    if (!(Math.abs(trace(power)) <= m * dot(bound, change))) return false;
    [power, bound] = [multiply(power, step), multiply(bound, widened)];
  }
  return true;
}

/** The part in the states z with x = V·z and z = Wᵀx. */
const moved = ({ T, right, left }: Framed, V: Matrix, W: Matrix): Omit<Framed, 'values'> => ({
  T: inner(W, multiply(T, V)),
  right: multiply(right, V),
  left: multiply(left, W),
});

/**
 * The part with all its poles at `centre`, by the staircase of Kublanovskaya (1966). In well-conditioned states that
 * changes T by as little as rounding did, whereas moving the scattered poles themselves would change it by far more.
 */
function gathered(part: Framed, V: Matrix, W: Matrix, centre: number): Framed {
  const k = V.cols;
  const N = moved({ ...part, T: combine(1, part.T, -centre, identity(part.T.rows)) }, V, W).T;
  let Q = identity(k);
  for (let j = 0; j < k - 1; j++) {
    const open = columns(Q, j);
    const nullVector = column(kernel().svd(inner(open, multiply(N, open))).V, k - j - 1);
    Q = beside([columns(Q, 0, j), multiply(open, orthonormalize(beside([nullVector, identity(k - j)])))]);
  }
  const upper = inner(Q, multiply(N, Q));
  return {
    ...moved(part, multiply(V, Q), multiply(W, Q)),
    T: tabulate(k, k, (i, j) => (i < j ? at(upper, i, j) : i === j ? centre : 0)),
    values: range(k).map(() => complex(centre)),
  };
}

function partsAt(form: Framed, states: readonly number[]): ReturnType<typeof schurParts> | undefined {
  return unlessBreakdown(() =>
    schurParts(
      form,
      form.values.map((_, k) => states.includes(k)),
    ),
  );
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

/** Puts the largest set of poles that stands for one at a real point of the boundary at that point. */
function atRealPoint(first: Attempt, form: Framed, centre: number): Framed {
  for (const { states, offset } of clustersAt(form.values, centre, FARTHEST * maxAbs(first.scaled.A))) {
    const k = states.length;
    if (states.every((state) => distance(form.values[state], complex(centre)) === 0)) break;
    const parts = partsAt(form, states);
    if (!parts) continue;
    const N = combine(1, parts.chosen.T, -centre, identity(k));
    const F = sensitivity(first, parts.chosen);
    if (k * offset > STORED * trace(F) || !isNilpotent(N, scale(F, ASSEMBLED))) continue;
    const { scales } = first.scaled;
    const { R } = kernel().qr(scaleRows(sides(parts.chosen.right, scales.length)[1], reciprocals(scales)));
    return directSum([parts.rest(), gathered(parts.chosen, inverse(R), transpose(R), centre)]);
  }
  return form;
}

/** The places of the oscillating poles, above the real axis, that stand for undamped ones. */
function undamped(first: Attempt, form: Framed): number[] {
  const [discrete, reach] = [isDiscrete(first.given), FARTHEST * maxAbs(first.scaled.A)];
  const { values } = form;
  const rates = values.map((pole) => growth(pole, discrete));
  const open = new Set(
    range(values.length).filter((k) => values[k].im > 0 && !isOnBoundary(values[k], discrete)),
  );
  const found: number[] = [];
  for (const seed of [...open].filter((k) => rates[k] >= -reach).sort((a, b) => rates[b] - rates[a])) {
    const [pole, spread] = [values[seed], Math.abs(rates[seed])];
    if (!open.has(seed) || spread > COPY_REACH * pole.im) continue;
    const copies = [...open].filter(
      (k) => Math.abs(rates[k]) <= 3 * spread && distance(values[k], pole) <= COPY_REACH * pole.im,
    );
    copies.forEach((k) => open.delete(k));
    const offset = Math.abs(mean(copies.map((k) => rates[k])));
    const part = offset <= reach ? partsAt(form, copies)?.chosen : undefined;
    if (!part) continue;
    const radius = (ASSEMBLED * trace(sensitivity(first, part))) / part.T.rows;
    // A pole of multiplicity k scatters by the k-th root of the change; beyond three, none is taken to.
    const scatter = pole.im * (radius / pole.im) ** (1 / Math.min(copies.length, 3));
    if (offset <= radius && spread <= scatter) found.push(...copies);
  }
  return found;
}

function withUndamped(form: Framed, places: readonly number[], discrete: boolean): Framed {
  if (places.length === 0) return form;
  const [T, values] = [copy(form.T), [...form.values]];
  for (const k of places) {
    const factor = discrete ? 1 / modulus(values[k]) : 1;
    for (const i of [k, k + 1]) {
      for (const j of [k, k + 1]) T.data[i + j * T.rows] *= discrete || i !== j ? factor : 0;
      values[i] = discrete ? scaled(values[i], factor) : complex(0, values[i].im);
    }
  }
  return { ...form, T, values };
}

/** The form with such poles exactly on the boundary, and with only the doubts about the others. */
export function onBoundary(first: Attempt, refined: Refined): Refined {
  const discrete = isDiscrete(first.given);
  const centred = realPoints(discrete).reduce<Framed>(
    (form, centre) => atRealPoint(first, form, centre),
    refined,
  );
  const form = withUndamped(centred, undamped(first, centred), discrete);
  const unmoved = new Set(form.values);
  return {
    ...form,
    doubts: refined.doubts.filter(({ pole }) => unmoved.has(pole)),
  };
}

/** A projection of a part whose poles are all copies of `pole`. If that is on the boundary, they stay on it. */
export function projected(
  part: Framed,
  { V, W }: { V: Matrix; W: Matrix },
  pole: Complex,
  discrete: boolean,
): Framed {
  const stays = isOnBoundary(pole, discrete);
  if (stays && pole.im === 0) return gathered(part, V, W, pole.re);
  const { U, T, values } = kernel().schur(moved(part, V, W).T);
  const form = { ...moved(part, multiply(V, U), multiply(W, U)), T, values };
  return withUndamped(
    form,
    range(T.rows).filter((k) => stays && values[k].im > 0),
    discrete,
  );
}
