// Takes a pole that does not decay out of a large model, which stays sparse.
import { explainBreakdown, InputError } from '../../errors.ts';
import { complex, distance, minus, modulus, plus, reciprocal } from '../../linalg/complex.ts';
import { complexAdd, complexScale, mapParts, toComplex } from '../../linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize, outer, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { combine, identity, subtract, transpose, zeros } from '../../linalg/matrix.ts';
import { seededRandom } from '../../linalg/random.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { atShift, type Pencil, pencilOf, withPencil } from '../../models/pencil.ts';
import { separate } from '../../models/separate.ts';
import { searchModes } from '../modes/modes.ts';
import { LEAST_SCATTER, MOST_SCATTER, scatteredWith } from './scatter.ts';
import { extremeMagnitudes } from './spectrum.ts';

export interface StableSplit {
  /** With the model's D. */
  readonly stable: System;
  readonly unstable: ReducedModel;
}

/** Enough starting vectors for the six rigid-body motions of a free structure. */
const BLOCK = 6;
/** Their twelve poles, and a few beyond, which show where the cluster ends. */
const WATCHED = 2 * BLOCK + 4;
/** A cluster ends where the next pole is this many times as far away. */
const CLEAR_GAP = 4;
/** Across a clear gap, each step of inverse iteration gains a factor of two or more. */
const SHARPENINGS = 40;
/** Each round of it takes its shift from the poles that the last one found. */
const ZOOMS = 3;
/** Solves cannot part a second cluster from the first if it lies within this share of the largest pole. */
const BLURRED = 1e5 * Number.EPSILON;
/** A solve at a moved shift is corrected this often. Each time gains a factor of four or more. */
const CORRECTIONS = 20;

export const INSEPARABLE =
  'The stable poles lie too close to the unstable ones for the two parts to be separated.';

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
      // The matrices themselves are still singular at a deflated pole, so a shift near zero is moved off it.
      for (const resolvent of pencil.resolvents(
        shifts.map((s) => (modulus(s) < least ? complex(least) : s)),
      )) {
        const shift = shifts[k++];
        yield {
          shift,
          solve(B, transposed = false) {
            const { own, dual, image, coimage } = sides[Number(transposed)];
            const solveRest = (R: ComplexMatrix): ComplexMatrix =>
              mapParts(
                resolvent.solve(
                  mapParts(R, (part) => without(part, image, dual)),
                  transposed,
                ),
                (part) => without(part, own, coimage),
              );
            let rest = solveRest(toComplex(B));
            for (let step = 0; step < CORRECTIONS && modulus(shift) < least; step++) {
              const Ex = mapParts(rest, (part) => pencil.applyE(part, transposed));
              rest = solveRest(complexAdd(toComplex(B), complexScale(Ex, minus(complex(least), shift))));
            }
            const moved = mapParts(toComplex(B), (part) => multiply(own, inner(dual, part)));
            return complexAdd(rest, complexScale(moved, reciprocal(plus(shift, complex(-parked)))));
          },
        };
      }
    },
  };
}

/** The distance from the nearer of a pole and its conjugate. */
const distanceFrom =
  (pole: Complex) =>
  ({ re, im }: Complex): number =>
    distance(complex(re, Math.abs(im)), complex(pole.re, Math.abs(pole.im)));

/** Right and left bases, and the projection of the pencil between them, in which WᵀEV = I. */
interface Section {
  readonly V: Matrix;
  readonly W: Matrix;
  readonly A: Matrix;
}

function sectionBetween(pencil: Pencil, [V, left]: Matrix[]): Section {
  const W = transpose(solve(inner(left, pencil.applyE(V)), transpose(left)));
  return { V, W, A: inner(W, pencil.applyA(V)) };
}

/** A section's poles within `widest`, nearest first, and the right and left bases for the first few of them. */
function nearestPoles(
  { V, W, A }: Section,
  away: (pole: Complex) => number,
  widest: number,
): { near: Complex[]; basesOf(count: number): Matrix[] } {
  const states = { A, B: identity(A.rows), C: identity(A.rows), D: zeros(A.rows, A.rows) };
  const poles = allPoles(states);
  const near = poles.filter((pole) => away(pole) <= widest).sort((a, b) => away(a) - away(b));
  if (near.length === 0) throw new InputError(INSEPARABLE);
  return {
    near,
    basesOf(count) {
      const { B, C } = separate(
        states,
        poles.map((pole) => away(pole) <= away(near[count - 1])),
      ).chosen;
      return [multiply(V, C), outer(W, B)];
    },
  };
}

/** How many of these poles, nearest first, stand for the one that was sought: its copies, up to a clear gap. */
function clusterSize(near: readonly Complex[], away: (pole: Complex) => number, largest: number): number {
  const isCopy = scatteredWith([near[0], ...near.filter(({ re }) => re >= 0)], largest, false);
  let count = near.findLastIndex(isCopy) + 1;
  while (count < near.length && away(near[count]) < CLEAR_GAP * away(near[count - 1])) count++;
  const endsBlur = (pole: Complex, k: number): boolean =>
    k + 1 < near.length && away(pole) <= BLURRED * largest && away(near[k + 1]) >= CLEAR_GAP * away(pole);
  return Math.max(count, near.findLastIndex(endsBlur) + 1);
}

/** Inverse iteration. It never applies A, whose rounding blurs the slow modes in a projection of a stiff model. */
function sharpened(pencil: Pencil, shift: Complex, bases: Matrix[]): Matrix[] {
  return atShift(pencil, shift, (at) =>
    bases.map((start, side) =>
      range(SHARPENINGS).reduce(
        (X) => orthonormalize(at.solve(pencil.applyE(X, side === 1), side === 1).re),
        start,
      ),
    ),
  );
}

/** The section for `pole` and its scattered copies, and an offset from it at which solves are safe. */
function clusterAt(system: System, pole: Complex, largest: number): { section: Section; offset: number } {
  const pencil = pencilOf(system);
  const [widest, away] = [MOST_SCATTER * largest, distanceFrom(pole)];
  const beside = (offset: number): Complex => complex(pole.re + offset, Math.abs(pole.im));
  const random = seededRandom(0).matrix(pencil.order, BLOCK);
  const { basis } = searchModes(system, {
    shifts: [beside(10 * widest)],
    start: { right: random, left: random },
    wanted(modes) {
      const near = modes.filter((mode) => away(mode.pole) <= widest);
      return near.length > WATCHED ? [] : near;
    },
    floor: LEAST_SCATTER * largest,
  });
  let found = nearestPoles(sectionBetween(pencil, [basis, basis]), away, widest);
  const sharpen = (count: number, gap: number): { section: Section; offset: number } => {
    const offset = gap / (2 * CLEAR_GAP);
    return {
      section: sectionBetween(pencil, sharpened(pencil, beside(offset), found.basesOf(count))),
      offset,
    };
  };
  // So many poles so near mean a stiff model. The search stops there, since only a sharper picture shows the cluster.
  for (let k = 0; k < ZOOMS && found.near.length >= WATCHED; k++)
    found = nearestPoles(
      sharpen(WATCHED, away(found.near[WATCHED] ?? found.near[WATCHED - 1])).section,
      away,
      widest,
    );
  const count = clusterSize(found.near, away, largest);
  // The search's one basis holds the left vectors only roughly, and with them the residues.
  return sharpen(count, count < found.near.length ? away(found.near[count]) : widest);
}

/** Takes `pole` and its scattered copies out of a large continuous system. */
export function deflate(system: System, pole: Complex): StableSplit {
  const pencil = pencilOf(system);
  const largest = Math.max(modulus(pole), extremeMagnitudes(system).high);
  const { section, offset } = clusterAt(system, pole, largest);
  // A double pole in any other form is rescaled by its rounding errors and then rotated, which loses digits.
  const { U, T: A } = kernel().schur(section.A);
  const [V, W] = [multiply(section.V, U), multiply(section.W, U)];
  const [B, C] = [inner(W, system.B), multiply(system.C, V)];
  const stable = {
    ...system,
    B: subtract(system.B, multiply(pencil.applyE(V), B)),
    C: subtract(system.C, outer(C, pencil.applyE(W, true))),
  };
  const unstable = denseModel({ A, B, C, D: zeros(C.rows, B.cols) });
  // Only zero is asked for among the deflated poles, so only there do shifts have to be moved.
  const least = modulus(pole) < offset ? offset : 0;
  return { stable: withPencil(stable, deflatedPencil(pencil, V, W, -largest, least)), unstable };
}

const MOST_DEFLATIONS = 12;

/** Takes out one pole after another, for as long as `find` has one. */
export function deflateAll(
  system: System,
  find: (rest: System) => Complex | undefined,
): { stable: System; found: ReducedModel[] } {
  const found: ReducedModel[] = [];
  let stable = system;
  for (let pole = find(stable); pole; pole = find(stable)) {
    if (found.length === MOST_DEFLATIONS)
      throw new InputError(
        `The model has more than ${MOST_DEFLATIONS} unstable or undamped modes, too many to keep whole.`,
      );
    const split = explainBreakdown(() => deflate(stable, pole), INSEPARABLE);
    found.push(split.unstable);
    stable = split.stable;
  }
  return { stable, found };
}
