// Rational Krylov bases that are orthonormal in the energy xᵀEx, so that Galerkin models of all orders are nested.
import { solveEnergy } from '../../../analysis/bounds/dissipativity.ts';
import type { DissipativeForm } from '../../../analysis/bounds/norm-bounds.ts';
import { Basis } from '../../../linalg/basis.ts';
import { complex, modulus } from '../../../linalg/complex.ts';
import { upperHalf } from '../../../linalg/conjugates.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { column, columns, subtract, transpose } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { pencilOf, type Resolvent } from '../../../models/pencil.ts';
import { progress } from '../../../progress.ts';

export interface KrylovRequest {
  /** Closed under conjugation. They are taken in turn, again and again, until the order is reached. */
  readonly shifts: readonly Complex[];
  readonly order: number;
  readonly space: 'block' | 'tangential' | 'output';
}

export interface KrylovSpace {
  readonly V: Matrix;
  /** The orders at which the leading columns span a Krylov space too. */
  readonly stops: readonly number[];
  /** Where a whole block, or a direction, is interpolated: one of each conjugate pair, with repeats. */
  readonly shifts: readonly Complex[];
}

/** The shifts of all steps, each with the columns that it solves for. A last single place goes to a real shift. */
function schedule({ shifts, order }: KrylovRequest, width: number): { shift: Complex; count: number }[] {
  const [cycle, steps] = [upperHalf(shifts), [] as { shift: Complex; count: number }[]];
  for (let left = order; left > 0;) {
    const wanted = cycle[steps.length % cycle.length];
    const shift = left === 1 && wanted.im !== 0 ? complex(modulus(wanted)) : wanted;
    const size = shift.im === 0 ? 1 : 2;
    steps.push({ shift, count: Math.min(width, Math.floor(left / size)) });
    left -= size * steps.at(-1)!.count;
  }
  return steps;
}

/** B⊥ in the equations of `source`, along the input direction in which it holds the most energy. */
function leadingResidual({ system, source, factors }: DissipativeForm, V: Matrix): Matrix {
  const reached = multiply(V, inner(V, system.B));
  const energy = factors.E.whiten(subtract(system.B, pencilOf(system).applyE(reached)));
  const direction = column(kernel().svd(energy).V, 0);
  return multiply(subtract(source.B, pencilOf(source).applyE(reached)), direction);
}

/** Block rational Arnoldi. All solves are with `source`, whose pencil may know a cheaper way. */
export function energyKrylov(form: DissipativeForm, request: KrylovRequest): KrylovSpace {
  const { system, source } = form;
  const { order, space } = request;
  const [energy, pencil] = [pencilOf(system), pencilOf(source)];
  const basis = new Basis(pencil.order, order, (x) => energy.applyE(x));
  const first = space === 'output' ? transpose(source.C) : source.B;
  const width = space === 'tangential' ? 1 : first.cols;
  // The realisation's equations are T times those of the source, with T⁻ᵀ = E⁻¹·(the source's E)ᵀ.
  const state = (X: Matrix): Matrix =>
    space === 'output' && system !== source ? solveEnergy(form, pencil.applyE(X, true)) : X;
  const [stops, used]: [number[], Complex[]] = [[], []];
  let newest = first.cols;

  function nextBlock(): Matrix {
    const V = basis.matrix;
    if (space === 'tangential') return leadingResidual(form, V);
    if (V.cols === 0) return first;
    return (space === 'output' ? energy : pencil).applyE(columns(V, V.cols - newest));
  }

  function step(resolvent: Resolvent, count: number): void {
    const [before, rhs] = [basis.matrix.cols, nextBlock()];
    const { re, im } = resolvent.solve(columns(rhs, 0, Math.min(count, rhs.cols)), space === 'output');
    const parts = resolvent.shift.im === 0 ? [re] : [re, im];
    for (const part of parts.map(state)) for (const j of range(part.cols)) basis.add(column(part, j));
    newest = Math.ceil((basis.matrix.cols - before) / parts.length);
    if (newest > 0) stops.push(basis.matrix.cols);
    if (count === width) used.push(resolvent.shift);
    progress('Building a Krylov space', basis.matrix.cols / order);
  }

  // Dependent columns leave places free, which another round fills. Equal neighbours share one factorisation.
  while (newest > 0 && basis.matrix.cols < Math.min(order, pencil.order)) {
    const steps = schedule({ ...request, order: order - basis.matrix.cols }, width);
    const fresh = steps.filter(({ shift }, k) => shift !== steps[k - 1]?.shift);
    for (const resolvent of pencil.resolvents(fresh.map(({ shift }) => shift))) {
      while (steps[0]?.shift === resolvent.shift && newest > 0) step(resolvent, steps.shift()!.count);
    }
  }
  return { V: basis.matrix, stops, shifts: used };
}
