// What inexact solves do to an interpolant: Beattie and Gugercin, Lemmas 3.1 to 3.3.
import type { Diagnostic } from '../../../analysis/results.ts';
import { hinfError } from '../../../analysis/norms/hinf.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { distance, modulus } from '../../../linalg/complex.ts';
import {
  complexAt,
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
  mapParts,
} from '../../../linalg/complex-matrix.ts';
import { inner, solve } from '../../../linalg/dense.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import { project, type ReducedModel } from '../../../models/algebra.ts';
import type { InexactSolve } from '../../../models/iterative-pencil.ts';
import type { System } from '../../../models/model.ts';
import { atShift, type Pencil, pencilOf, type Resolvent } from '../../../models/pencil.ts';
import { type InexactSolver, TIGHTEST } from './solver.ts';
import type { Tangent } from './tangents.ts';

export interface Bases {
  readonly V: Matrix;
  readonly W: Matrix;
}

/** (σE − A)·x. */
const shifted = (pencil: Pencil, shift: Complex, x: ComplexMatrix): ComplexMatrix =>
  complexSubtract(
    complexScale(
      mapParts(x, (part) => pencil.applyE(part)),
      shift,
    ),
    mapParts(x, (part) => pencil.applyA(part)),
  );

/** Δb of (14): at this shift, the reduced model responds exactly as the full one would to b + Δb. */
export function equivalentInput(
  system: System,
  { V, W }: Bases,
  { shift, x, rhs }: Pick<InexactSolve, 'shift' | 'x' | 'rhs'>,
): ComplexMatrix {
  const pencil = pencilOf(system);
  const residual = complexSubtract(shifted(pencil, shift, x), rhs);
  const reduced = mapParts(residual, (part) => solve(inner(W, pencil.applyE(V)), inner(W, part)));
  const response = atShift(pencilOf(project(system, { V, W })), shift, (small) => small.solve(reduced));
  return complexSubtract(residual, shifted(pencil, shift, complexMultiply(V, response)));
}

/** cᵀG(σ)b without D, and −cᵀG′(σ)b. */
function moments(system: System, resolvent: Resolvent, { right, left }: Tangent): Complex[] {
  const [b, c] = [complexMultiply(system.B, right), complexMultiply(system.C, left, true)];
  const [v, w] = [resolvent.solve(b), resolvent.solve(c, true)];
  const Ev = mapParts(v, (part) => pencilOf(system).applyE(part));
  return [complexMultiply(c, v, true), complexMultiply(w, Ev, true)].map((value) => complexAt(value, 0, 0));
}

function distanceNote(exact: ReducedModel, model: ReducedModel): string {
  if (!stability(exact).stable || !stability(model).stable)
    return 'This model or the accurately solved one is unstable, so there is no H∞ distance between them.';
  return `The H∞ distance from the accurately solved model is ${hinfError(exact, model).value.toPrecision(3)}.`;
}

/** The latest round of solves, shift by shift. `basesBy` makes the same bases with another pencil. */
export function inexactErrorTable(
  solver: InexactSolver,
  tangents: readonly Tangent[],
  bases: Bases,
  basesBy: (pencil: Pencil) => Bases,
): Diagnostic {
  const { system, latest } = solver;
  const accurate = solver.pencil(TIGHTEST);
  const model = project(system, bases);
  const distinct = tangents.filter(
    (own, k) => tangents.findIndex(({ shift }) => distance(shift, own.shift) === 0) === k,
  );
  const rows = distinct.map((tangent) => {
    const { shift } = tangent;
    const [right, left] = [false, true].map((side) =>
      latest.find((other) => other.transposed === side && distance(other.shift, shift) === 0),
    );
    const full = atShift(accurate, shift, (resolvent) => moments(system, resolvent, tangent));
    const own = atShift(pencilOf(model), shift, (resolvent) => moments(model, resolvent, tangent));
    return [
      shift,
      right!.steps + (left?.steps ?? 0),
      right!.residual,
      left?.residual ?? null,
      complexNorm(equivalentInput(system, bases, right!)) / complexNorm(right!.rhs),
      ...full.map((value, k) => distance(value, own[k]) / (modulus(value) || 1)),
    ];
  });
  return {
    type: 'table',
    title: 'Effect of the inexact solves',
    note: `All figures are relative. At each shift the result responds exactly as the full model would with b changed by Δb. Errors are measured against GMRES at ${TIGHTEST}. ${distanceNote(project(system, basesBy(accurate)), model)}`,
    columns: ['Shift', 'Steps', 'Right residual', 'Left residual', '‖Δb‖', 'Error of G', 'Error of G′'],
    rows,
  };
}
