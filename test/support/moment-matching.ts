// What the tests of moment matching and placement share.
import { expect } from 'vitest';
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexMultiply, complexTabulate } from '../../core/linalg/complex-matrix.ts';
import { columnVector } from '../../core/linalg/matrix.ts';
import { gainsOf, memberAt, modalFamily } from '../../core/methods/interpolation/moment-matching/family.ts';
import { errorGradient } from '../../core/methods/h2-optimal/moment-matching/objective.ts';
import { evenTangents } from '../../core/methods/common/krylov/tangents.ts';
import { relativeGap, transferValue } from './models.ts';

export const squaredError = (full, { model }) => h2Error(full, model).value ** 2;
export const familyAt = (model, at) => modalFamily(model, evenTangents(model, at));
export const gains = (full, { model, shifts }) => gainsOf(familyAt(full, shifts), model).data;
export const gradientAt = (full, at, G) =>
  errorGradient(full, memberAt(familyAt(full, at), columnVector(G), full.D)).data;

export function expectInterpolates(
  full,
  reduced,
  at,
  { derivative = false, direction = [1].map((x) => complex(x)) } = {},
) {
  const b = complexTabulate(direction.length, 1, (i) => direction[i]);
  for (const s of at) {
    const [own, wanted] = [reduced, full].map((model) =>
      complexMultiply(transferValue(model, s, derivative), b),
    );
    expect(relativeGap(own, wanted)).toBeLessThan(1e-8);
  }
}
