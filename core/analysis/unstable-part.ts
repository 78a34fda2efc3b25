// An unstable or marginal model as its stable part plus the few modes that do not decay.
import { explainBreakdown, InputError } from '../errors.ts';
import { complex, distance, modulus, plus, reciprocal } from '../linalg/complex.ts';
import {
  complexAdd,
  complexScale,
  complexSubtract,
  complexNorm,
  mapParts,
  toComplex,
} from '../linalg/complex-matrix.ts';
import { inner, multiply, outer, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { columns, combine, scale, subtract, transpose, zeros } from '../linalg/matrix.ts';
import { seededRandom } from '../linalg/random.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { denseModel, difference, type ReducedModel } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { isSmall, type Pencil, pencilOf, withPencil } from '../models/pencil.ts';
import { separate } from '../models/separate.ts';
import { isDiscrete } from '../models/state-space.ts';
import { searchModes } from './modes.ts';
import { extremeMagnitudes } from './spectrum.ts';
import { offendingPole, stability, unstablePoles } from './stability.ts';
import { transferAt } from './transfer.ts';

export interface StableSplit {
  /** With the model's D. */
  readonly stable: System;
  readonly unstable: ReducedModel;
}

/** Rounding scatters a double pole by √ε of the largest, so poles this near to an unstable one go with it. */
const SCATTER = 4 * Math.sqrt(Number.EPSILON);
const MOST_DEFLATIONS = 12;
/** Enough starting vectors for the six rigid-body motions of a free structure. */
const BLOCK = 6;

const INSEPARABLE = 'The stable poles lie too close to the unstable ones for the two parts to be separated.';

/** The sum of two systems. */
export const joined = (first: System, second: System): System =>
  difference(first, { ...second, C: scale(second.C, -1), D: scale(second.D, -1) });

function splitSmall(system: System): StableSplit {
  const poles = allPoles(system);
  const offending = unstablePoles(poles, isDiscrete(system));
  const reach = SCATTER * Math.max(...poles.map(modulus));
  const decays = poles.map((pole) => offending.every((other) => distance(pole, other) > reach));
  const { chosen, rest } = explainBreakdown(() => separate(system, decays), INSEPARABLE);
  return { stable: chosen, unstable: rest };
}

/** The pencil with the poles on the invariant subspaces V and W, where WᵀEV = I, moved to `parked`. */
function deflatedPencil(pencil: Pencil, V: Matrix, W: Matrix, parked: number, least: number): Pencil {
  const sides = [
    { own: V, dual: W, image: pencil.applyE(V), coimage: pencil.applyE(W, true) },
    { own: W, dual: V, image: pencil.applyE(W, true), coimage: pencil.applyE(V) },
  ];
  const without = (X: Matrix, along: Matrix, measure: Matrix): Matrix =>
    subtract(X, multiply(along, inner(measure, X)));
  return {
    ...pencil,
    applyA(X, transposed = false) {
      const { own, image, coimage } = sides[Number(transposed)];
      return combine(
        1,
        pencil.applyA(without(X, own, coimage), transposed),
        parked,
        multiply(image, inner(coimage, X)),
      );
    },
    *resolvents(shifts) {
      let k = 0;
      // The matrices themselves are still singular at a deflated pole, and zero is the one that is asked for.
      for (const resolvent of pencil.resolvents(
        shifts.map((s) => (modulus(s) < least ? complex(least) : s)),
      )) {
        const shift = shifts[k++];
        yield {
          shift,
          solve(B, transposed = false) {
            const { own, dual, image, coimage } = sides[Number(transposed)];
            const rest = resolvent.solve(
              mapParts(toComplex(B), (part) => without(part, image, dual)),
              transposed,
            );
            const moved = mapParts(toComplex(B), (part) => multiply(own, inner(dual, part)));
            return complexAdd(
              mapParts(rest, (part) => without(part, own, coimage)),
              complexScale(moved, reciprocal(plus(shift, complex(-parked)))),
            );
          },
        };
      }
    },
  };
}

/** The leading columns of an ordered Schur form of M, which span the chosen invariant subspace. */
function invariantBasis(M: Matrix, chosen: (pole: Complex) => boolean): Matrix {
  const schur = kernel().schur(M);
  const selected = schur.values.map(chosen);
  return columns(kernel().reorderSchur(schur, selected).U, 0, selected.filter(Boolean).length);
}

/** Takes the poles at and next to `pole` out of a large continuous system. */
function deflate(system: System, pole: Complex): StableSplit {
  const pencil = pencilOf(system);
  const { high } = extremeMagnitudes(system);
  const reach = SCATTER * Math.max(modulus(pole), high);
  const near = ({ re, im }: Complex): boolean =>
    distance(complex(re, Math.abs(im)), complex(pole.re, Math.abs(pole.im))) <= reach;
  const random = seededRandom(0).matrix(pencil.order, BLOCK);
  const { basis, projection } = searchModes(system, {
    shifts: [complex(pole.re + 10 * reach, Math.abs(pole.im))],
    start: { right: random, left: random },
    wanted: (modes) => modes.filter((mode) => near(mode.pole)),
    floor: Number.EPSILON * high * 100,
  });
  const V = multiply(basis, invariantBasis(projection.A, near));
  const mass = inner(basis, pencil.applyE(basis));
  const left = multiply(basis, solve(mass, invariantBasis(transpose(projection.A), near), true));
  if (V.cols === 0 || left.cols !== V.cols) throw new InputError(INSEPARABLE);
  const W = transpose(solve(inner(left, pencil.applyE(V)), transpose(left)));
  const [B, C] = [inner(W, system.B), multiply(system.C, V)];
  const stable = {
    ...system,
    B: subtract(system.B, multiply(pencil.applyE(V), B)),
    C: subtract(system.C, outer(C, pencil.applyE(W, true))),
  };
  return {
    stable: withPencil(stable, deflatedPencil(pencil, V, W, -high, reach)),
    unstable: denseModel({ A: inner(W, pencil.applyA(V)), B, C, D: zeros(C.rows, B.cols) }),
  };
}

function splitLarge(system: System): StableSplit {
  if (isDiscrete(system)) {
    throw new InputError(
      'The unstable part of a large discrete model cannot be split off. Reduce it in continuous time.',
    );
  }
  const parts: System[] = [];
  let stable = system;
  for (let pole = offendingPole(stable); pole; pole = offendingPole(stable)) {
    if (parts.length === MOST_DEFLATIONS) {
      throw new InputError(
        `The model has more than ${MOST_DEFLATIONS} unstable or undamped modes, too many to keep whole.`,
      );
    }
    const split = explainBreakdown(() => deflate(stable, pole), INSEPARABLE);
    parts.push(split.unstable);
    stable = split.stable;
  }
  return { stable, unstable: parts.reduce(joined) as ReducedModel };
}

/** For a model that `stability` finds unstable. */
export const stableSplit = memoize((system: System): StableSplit =>
  isSmall(system) ? splitSmall(system) : splitLarge(system),
);

/** Two unstable parts are one and the same if their responses agree this well. */
const SAME_PART = 1e-6;

/** Where two unstable models have the same unstable part, their stable parts, whose difference is the error. */
export function stableParts(full: System, reduced: System): [System, System] | undefined {
  if (stability(reduced).stable) return undefined;
  try {
    const [first, second] = [stableSplit(full), stableSplit(reduced)];
    const poles = allPoles(first.unstable);
    if (poles.length !== second.unstable.A.rows || first.stable.A.rows * second.stable.A.rows === 0)
      return undefined;
    const size = Math.max(...[...poles, ...allPoles(second.stable)].map(modulus));
    const radii = [...poles.map((pole) => Math.max(modulus(pole), Math.sqrt(SCATTER) * size)), size];
    const points = radii.map((radius) => complex(1.7 * radius, 1.3 * radius));
    const [ours, theirs] = [first, second].map(({ unstable }) => transferAt(unstable, points));
    const same = ours.every(
      (G, k) => complexNorm(complexSubtract(G, theirs[k])) <= SAME_PART * complexNorm(G),
    );
    return same ? [first.stable, second.stable] : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
