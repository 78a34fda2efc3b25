// Takes a pole that does not decay out of a large model, which stays sparse.
import { InputError } from '../errors.ts';
import { complex, distance, minus, modulus, plus, reciprocal } from '../linalg/complex.ts';
import { complexAdd, complexScale, mapParts, toComplex } from '../linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize, outer, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { columns, combine, subtract, transpose, zeros } from '../linalg/matrix.ts';
import { seededRandom } from '../linalg/random.ts';
import { range } from '../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { denseModel, type ReducedModel } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { atShift, type Pencil, pencilOf, withPencil } from '../models/pencil.ts';
import { searchModes } from './modes.ts';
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

/** The leading columns of an ordered Schur form of M, which span the invariant subspace of the `count` nearest poles. */
function invariantBasis(M: Matrix, away: (pole: Complex) => number, count: number): Matrix {
  const schur = kernel().schur(M);
  const reach = schur.values.map(away).sort((a, b) => a - b)[count - 1];
  const selected = schur.values.map((pole) => away(pole) <= reach);
  return columns(kernel().reorderSchur(schur, selected).U, 0, selected.filter(Boolean).length);
}

/** How many of these poles, nearest first, stand for the one that was sought: its copies, up to a clear gap. */
function clusterSize(near: readonly Complex[], away: (pole: Complex) => number, largest: number): number {
  const isCopy = scatteredWith([near[0], ...near.filter(({ re }) => re >= 0)], largest, false);
  let count = near.findLastIndex(isCopy) + 1;
  while (count < near.length && away(near[count]) < CLEAR_GAP * away(near[count - 1])) count++;
  return count;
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

/** Right and left bases for `pole` and its scattered copies, and an offset from it at which solves are safe. */
function clusterAt(system: System, pole: Complex, largest: number): { bases: Matrix[]; offset: number } {
  const pencil = pencilOf(system);
  const widest = MOST_SCATTER * largest;
  const away = distanceFrom(pole);
  const nearest = <T>(items: readonly T[], poleOf: (item: T) => Complex): T[] =>
    items.filter((item) => away(poleOf(item)) <= widest).sort((a, b) => away(poleOf(a)) - away(poleOf(b)));
  const beside = (offset: number): Complex => complex(pole.re + offset, Math.abs(pole.im));
  const random = seededRandom(0).matrix(pencil.order, BLOCK);
  const { basis, projection } = searchModes(system, {
    shifts: [beside(10 * widest)],
    start: { right: random, left: random },
    wanted: (modes) => nearest(modes, (mode) => mode.pole).slice(0, WATCHED),
    floor: LEAST_SCATTER * largest,
  });
  const near = nearest(allPoles(projection), (other) => other);
  if (near.length === 0) throw new InputError(INSEPARABLE);
  const count = clusterSize(near, away, largest);
  const mass = inner(basis, pencil.applyE(basis));
  const bases = [
    multiply(basis, invariantBasis(projection.A, away, count)),
    multiply(basis, solve(mass, invariantBasis(transpose(projection.A), away, count), true)),
  ];
  if (bases[0].cols !== bases[1].cols) throw new InputError(INSEPARABLE);
  if (count === near.length) return { bases, offset: widest };
  const offset = away(near[count]) / (2 * CLEAR_GAP);
  return { bases: sharpened(pencil, beside(offset), bases), offset };
}

/** Takes `pole` and its scattered copies out of a large continuous system. */
export function deflate(system: System, pole: Complex): StableSplit {
  const pencil = pencilOf(system);
  const largest = Math.max(modulus(pole), extremeMagnitudes(system).high);
  const { bases, offset } = clusterAt(system, pole, largest);
  const [V, left] = bases;
  const W = transpose(solve(inner(left, pencil.applyE(V)), transpose(left)));
  const [B, C] = [inner(W, system.B), multiply(system.C, V)];
  const stable = {
    ...system,
    B: subtract(system.B, multiply(pencil.applyE(V), B)),
    C: subtract(system.C, outer(C, pencil.applyE(W, true))),
  };
  const unstable = denseModel({ A: inner(W, pencil.applyA(V)), B, C, D: zeros(C.rows, B.cols) });
  // Only zero is asked for among the deflated poles, so only there do shifts have to be moved.
  const least = modulus(pole) < offset ? offset : 0;
  return { stable: withPencil(stable, deflatedPencil(pencil, V, W, -largest, least)), unstable };
}
