// How far a model is from the interpolation conditions that an H2-optimal one meets at its mirrored poles.
import type { Diagnostic } from '../../analysis/results.ts';
import { NumericalError } from '../../errors.ts';
import { complexMultiply, complexNorm, complexSubtract, mapParts } from '../../linalg/complex-matrix.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import { denseForm } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { pencilOf, ShiftOnPole } from '../../models/pencil.ts';
import { mirroredPoles, type Tangent } from './tangents.ts';

/** Each is relative to the full model's value, without D. */
export interface InterpolationResiduals {
  readonly shift: Complex;
  /** Of G(σ)b. */
  readonly right: number;
  /** Of cᵀG(σ). */
  readonly left: number;
  /** Of cᵀG′(σ)b. */
  readonly derivative: number;
}

function tangentialValues(system: System, tangents: readonly Tangent[]): ComplexMatrix[][] {
  const { B, C } = system;
  const pencil = pencilOf(system);
  return Array.from(pencil.resolvents(tangents.map(({ shift }) => shift)), (resolvent, k) => {
    const v = resolvent.solve(complexMultiply(B, tangents[k].right));
    const w = resolvent.solve(complexMultiply(C, tangents[k].left, true), true);
    const Ev = mapParts(v, (part) => pencil.applyE(part));
    return [complexMultiply(C, v), complexMultiply(B, w, true), complexMultiply(w, Ev, true)];
  });
}

/** At one mirrored pole of each conjugate pair: Gugercin, Polyuga, Beattie and van der Schaft (2012), (10) to (12). */
export function interpolationResiduals(system: System, reduced: System): InterpolationResiduals[] {
  const tangents = mirroredPoles(denseForm(reduced));
  const [full, own] = [system, reduced].map((model) => tangentialValues(model, tangents));
  return tangents.map(({ shift }, k) => {
    const [right, left, derivative] = full[k].map(
      (value, j) => complexNorm(complexSubtract(value, own[k][j])) / (complexNorm(value) || 1),
    );
    return { shift, right, left, derivative };
  });
}

/** None where the reduced model has a defective or an undamped pole. */
export function optimalityTable(system: System, reduced: System): Diagnostic[] {
  try {
    const residuals = interpolationResiduals(system, reduced);
    return [
      {
        type: 'table',
        title: 'H2 optimality conditions',
        note: 'Relative residuals at the mirrored poles, one of each conjugate pair. All three vanish for an H2-optimal model.',
        columns: ['Mirrored pole', 'Right, G·b', 'Left, cᵀG', 'Derivative, cᵀG′b'],
        rows: residuals.map(({ shift, right, left, derivative }) => [shift, right, left, derivative]),
      },
    ];
  } catch (error) {
    if (error instanceof NumericalError || error instanceof ShiftOnPole) return [];
    throw error;
  }
}
