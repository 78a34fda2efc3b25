// What the tests of interpolation methods share.
import { expect } from 'vitest';
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { complexMultiply } from '../../core/linalg/complex-matrix.ts';
import { matchingDistance } from '../../core/linalg/conjugates.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { points, relativeGap, transferValue } from './models.ts';

export const logSpaced = (from: number, to: number, count: number) =>
  points(...geometricSpace(10 ** from, 10 ** to, count));

/** Runs IRKA, which must converge on a stable model. */
export function converged(model, options) {
  const result = reduce(model, 'irka', options);
  expect([result.status, result.stable]).toEqual(['converged', true]);
  return { ...result, error: h2Error(model, result.model).relative };
}

export const expectValues = (actual, expected, tolerance: number) =>
  expect(matchingDistance(actual, expected)).toBeLessThan(tolerance);

/** The relative error of G(s), or of G′(s), in a right direction or a left one. */
export function interpolationError(
  full,
  reduced,
  s,
  { derivative = false, right = undefined, left = undefined } = {},
) {
  const [own, exact] = [reduced, full].map((model) => {
    const value = transferValue(model, s, derivative);
    const directed = right ? complexMultiply(value, right) : value;
    return left ? complexMultiply(left, directed, true) : directed;
  });
  return relativeGap(own, exact);
}

export const diagnostic = ({ diagnostics }, title: string) => diagnostics.find((own) => own.title === title);

export const diagnosticStarting = ({ diagnostics }, start: string) =>
  diagnostics.find(({ title }) => title.startsWith(start));
