// Automatic ADI shifts: Ritz values on the newest columns (Benner, Kürschner and Saak, 2014), taken greedily by
// how much of the residual each would remove.
import { NumericalError } from '../errors.ts';
import { complex, modulus, scaled } from '../linalg/complex.ts';
import { complexAt } from '../linalg/complex-matrix.ts';
import { upperHalf } from '../linalg/conjugates.ts';
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { columns, dot, scaleColumns, scaleRows } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { diagonalOf } from '../linalg/sparse.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import type { Pencil } from '../models/pencil.ts';

/** A real shift does nearly as well as a pair this close to the real axis, at a third of the cost. */
const NEARLY_REAL = 0.3;
/** Keeps a shift off the imaginary axis, where it would do nothing. */
const LEAST_DAMPING = 1e-8;

interface Mode {
  readonly pole: Complex;
  readonly weight: number;
}

/** A Gram matrix cannot resolve directions whose squared share of the space is below this. */
const UNRESOLVED = 1e-14;

/** T such that space·T is orthonormal. Shifts need little accuracy, and this takes a fraction of the time of QR. */
function whitening(gram: Matrix): Matrix {
  const scales = diagonalOf(gram).map((square) => 1 / Math.sqrt(square || 1));
  const { values, vectors } = kernel().symmetricEigen(scaleRows(scaleColumns(gram, scales), scales));
  const kept = values.filter((value) => value > UNRESOLVED * values.at(-1)!);
  const weights = kept.map((value) => 1 / Math.sqrt(value));
  return scaleRows(scaleColumns(columns(vectors, values.length - kept.length), weights), scales);
}

/** The Ritz values on the span of `space`, each with the squared share of the residual that lies along it. */
function residualModes(pencil: Pencil, space: Matrix, residual: Matrix, transposed: boolean): Mode[] {
  const gram = inner(space, space);
  const T = whitening(gram);
  const projected = (image: Matrix): Matrix =>
    inner(T, multiply(image === space ? gram : inner(space, image), T));
  const mass = kernel().lu(projected(pencil.applyE(space, transposed)));
  const { values, vectors } = kernel().eigen(mass.solve(projected(pencil.applyA(space, transposed))));
  const shares = kernel()
    .complexLu(vectors)
    .solve(mass.solve(inner(T, inner(space, residual))));
  return values.map((pole, k) => ({
    pole,
    weight: range(residual.cols).reduce((sum, c) => sum + modulus(complexAt(shares, k, c)) ** 2, 0),
  }));
}

function mirror({ re, im }: Complex): Complex {
  const size = Math.hypot(re, im);
  return im < NEARLY_REAL * Math.abs(re)
    ? complex(size)
    : complex(Math.max(Math.abs(re), LEAST_DAMPING * size), im);
}

/** The factor by which a shift, with its conjugate, scales the squared residual along a mode. */
export function damping(shift: Complex, { re, im }: Complex): number {
  const [near, far] = [(shift.re - Math.abs(re)) ** 2, (shift.re + Math.abs(re)) ** 2];
  const single = (gap: number): number => (near + gap * gap) / (far + gap * gap);
  return shift.im === 0 ? single(im) : single(im - shift.im) * single(im + shift.im);
}

/** A well damped Ritz value stands for a band of poles: these multiples of it, with these shares of its weight. */
const BAND = [
  [0.6, 0.1],
  [1, 0.6],
  [1.7, 0.25],
  [3, 0.05],
];

/** A shift that is used many times would remove a single Ritz value to no purpose, and miss the poles around it. */
const blurred = ({ pole, weight }: Mode): Mode[] =>
  BAND.map(([factor, share]) => ({ pole: scaled(pole, factor), weight: share * weight }));

/** A mode rings if its imaginary part is this many times its real part. Then only a shift right on it does much. */
const RINGING = 2;
const MOST_RINGING_WEIGHT = 0.1;

const weightOf = (modes: readonly Mode[]): number => modes.reduce((sum, { weight }) => sum + weight, 0);

const mostlyDamped = (modes: readonly Mode[]): boolean =>
  weightOf(modes.filter(({ pole }) => Math.abs(pole.im) > RINGING * Math.abs(pole.re))) <=
  MOST_RINGING_WEIGHT * weightOf(modes);

/** Rounds in which each shift is chosen again, given the others. */
const REVISIONS = 2;

/** The `count` rows of `effects` whose product leaves least of the weights: greedily, and then revised. */
function mostEffective(
  effects: readonly Float64Array[],
  weights: Float64Array,
  count: number,
  revisions: number,
): number[] {
  const chosen: number[] = [];
  for (let turn = 0; turn < count * (1 + revisions); turn++) {
    const others = chosen.filter((_, place) => place !== turn % count);
    const left = others.reduce((rest, k) => rest.map((weight, mode) => weight * effects[k][mode]), weights);
    const sums = effects.map((effect, k) =>
      others.includes(k) ? Infinity : dot({ data: left }, { data: effect }),
    );
    const best = sums.indexOf(Math.min(...sums));
    chosen[turn % count] = best < 0 ? sums.findIndex((sum) => sum !== Infinity) : best;
  }
  return chosen;
}

export interface Batch {
  /** One of each conjugate pair. */
  readonly shifts: Complex[];
  /** Whether the poles are well damped, so that each shift acts on a wide band of them. */
  readonly isDamped: boolean;
}

/** Up to `count` shifts, each to be used as often as `repeatsOf` says; none if the projection breaks down. */
export function projectionShifts(
  pencil: Pencil,
  { space, residual, transposed }: { space: Matrix; residual: Matrix; transposed: boolean },
  count: number,
  repeatsOf: (shift: Complex, isDamped: boolean) => number,
): Batch {
  let modes: Mode[];
  try {
    modes = residualModes(pencil, space, residual, transposed).filter(({ pole }) => modulus(pole) > 0);
  } catch (error) {
    if (error instanceof NumericalError) return { shifts: [], isDamped: false };
    throw error;
  }
  const isDamped = mostlyDamped(modes);
  const spreads = isDamped && modes.length > 1 && repeatsOf(complex(1), true) > 1;
  if (spreads) modes = modes.flatMap(blurred);
  const candidates = upperHalf(modes.map(({ pole }) => pole)).map(mirror);
  const effects = candidates.map((shift) => {
    const repeats = repeatsOf(shift, isDamped);
    return Float64Array.from(modes, ({ pole }) => damping(shift, pole) ** repeats);
  });
  const weights = Float64Array.from(modes, ({ weight }) => weight);
  const chosen = mostEffective(effects, weights, Math.min(count, candidates.length), spreads ? REVISIONS : 0);
  const shifts = chosen.map((k) => candidates[k]);
  // The slow modes matter most to the transfer function, for a caller that stops early.
  return { shifts: spreads ? shifts.sort((a, b) => modulus(a) - modulus(b)) : shifts, isDamped };
}
