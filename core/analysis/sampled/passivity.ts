// Whether samples are themselves passive.
import { complexNorm } from '../../linalg/complex-matrix.ts';
import { memoize } from '../../memo.ts';
import type { Model, Sampled } from '../../models/model.ts';
import { samplesOf } from '../../models/sampled/samples.ts';
import { significant } from '../../significant.ts';
import { type Law, lawOf, violationOf } from '../passivity/ports.ts';

/** Files have six digits or more, and rounding them makes a lossless network active by this share. */
const PRINTED = 1e-5;

/** The violation of each sample, where the samples are a network's. */
export const sampleViolations = memoize((model: Sampled & Model): number[] | undefined => {
  const law = lawOf(model);
  return law && samplesOf(model).map((H) => violationOf(law, H));
});

export function describeViolation(law: Law, violation: number, omega: number): string {
  const where = omega === Infinity ? 'infinite frequency' : `${significant(omega / (2 * Math.PI), 5)} Hz`;
  const digits = Math.min(15, Math.max(4, 2 - Math.floor(Math.log10(violation))));
  return law === 'bounded'
    ? `the largest singular value is ${significant(1 + violation, digits)} at ${where}`
    : `the Hermitian part has the eigenvalue ${significant(-violation, 4)} at ${where}`;
}

/** A warning, where the samples are a network's and are not passive. */
export function dataViolation(model: Sampled & Model): string | undefined {
  const [law, violations = [], samples] = [lawOf(model), sampleViolations(model), samplesOf(model)];
  const size = (k: number): number => (law === 'bounded' ? 1 : complexNorm(samples[k]));
  const active = violations.flatMap((violation, k) => (violation > PRINTED * size(k) ? [k] : []));
  if (active.length === 0) return undefined;
  const worst = active.reduce((a, b) => (violations[b] > violations[a] ? b : a));
  return `The data are not passive at ${active.length} of ${violations.length} frequencies: ${describeViolation(law!, violations[worst], model.axis[worst])}. No passive model can follow them there.`;
}
