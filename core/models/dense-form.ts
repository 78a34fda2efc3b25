// The forms in which small models are computed with. Each is made once per model.
import { complexConjugate, complexMultiply, complexTranspose, toComplex } from '../linalg/complex-matrix.ts';
import { type ComplexSchur, toComplexSchur } from '../linalg/complex-schur.ts';
import { schurByParts } from '../linalg/decoupled.ts';
import type { RealSchur } from '../linalg/kernel.ts';
import { identity, scaleRows, transpose } from '../linalg/matrix.ts';
import type { Complex, ComplexMatrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { progress } from '../progress.ts';
import { denseModel, type ReducedModel } from './algebra.ts';
import type { DenseSystem, System } from './model.ts';
import type { Doubt } from './refinement/check.ts';
import { asScaled, massSolver, reciprocals, type ScaledSystem, scaledForm } from './refinement/scaled.ts';
import { type Bases, settle } from './refinement/settle.ts';

/** Models whose A is a Schur form already, with what was doubtful in the computation that it came from. */
const triangularModels = new WeakMap<System, { values: Complex[]; doubts: readonly Doubt[] }>();

export function triangularModel(
  parts: DenseSystem,
  values: readonly Complex[],
  doubts: readonly Doubt[],
): ReducedModel {
  const model = denseModel(parts);
  triangularModels.set(model, { values: [...values], doubts });
  return model;
}

/** The same transfer function without E, in the states diag(scales)⁻¹x, which even out badly scaled models. */
export const denseForm = memoize((system: System): ScaledSystem =>
  triangularModels.has(system) ? asScaled(system as DenseSystem) : scaledForm(system, undefined, true),
);

/** Below this order a Schur form is over before it could be reported. */
const NOTICEABLE_ORDER = 300;

/** Right to some roundings of the largest entry. Take that of the `soundForm` where this may not be enough. */
export const schurForm = memoize((system: System): RealSchur => {
  const [{ A }, values] = [denseForm(system), triangularModels.get(system)?.values];
  if (values) return { U: identity(A.rows), T: A, values };
  if (A.rows >= NOTICEABLE_ORDER) progress('Computing all poles');
  return schurByParts(A);
});

export interface Soundness {
  /** The model itself, or one with the same transfer function whose A is an accurate Schur form. */
  readonly form: System;
  /** What errors remain in it, beside the poles that are not on the stability boundary. */
  readonly doubts: readonly Doubt[];
  /** Where it is another: the bases, with WᵀEV = I, between which it is the model's projection. */
  readonly bases?: Bases;
}

/** Checks a small model's Schur form against its matrices, and makes a better one if that falls short. */
export const soundness = memoize((system: System): Soundness => {
  const [order, known] = [system.A.rows, triangularModels.get(system)];
  if (known || order === 0) return { form: system, doubts: known?.doubts ?? [] };
  const { doubts, better } = settle(system, denseForm(system), schurForm(system));
  if (!better) return { form: system, doubts };
  return { form: triangularModel(better.form, better.values, doubts), doubts, bases: better.bases };
});

/** The realisation of a small model to compute with, however stiff or ill conditioned its own is. */
export const soundForm = (system: System): System => soundness(system).form;

/** V and W with WᵀEV = I, such that WᵀAV is the Schur form of the `soundForm`. */
export function schurBases(system: System): Bases {
  const { bases } = soundness(system);
  if (bases) return bases;
  const [{ scales }, { U }] = [denseForm(system), schurForm(system)];
  return { V: scaleRows(U, scales), W: massSolver(system)(scaleRows(U, reciprocals(scales)), true) };
}

/** Every pole of a small model, in the order of its `soundForm`'s Schur form. */
export const allPoles = (system: System): Complex[] => schurForm(soundForm(system)).values;

/** The `soundForm` in the coordinates that make A triangular. */
export interface TriangularForm {
  readonly T: ComplexMatrix;
  readonly B: ComplexMatrix;
  readonly C: ComplexMatrix;
}

/** The complex Schur form of `denseForm`. */
export const unitaryForm = memoize((system: System): ComplexSchur => toComplexSchur(schurForm(system)));

export const triangularForm = memoize((system: System): TriangularForm => {
  const form = soundForm(system);
  const [{ B, C }, { U, T }] = [denseForm(form), unitaryForm(form)];
  return {
    T,
    B: complexConjugate(complexMultiply(U, toComplex(B), true)),
    C: complexTranspose(complexMultiply(U, toComplex(transpose(C)), true)),
  };
});
