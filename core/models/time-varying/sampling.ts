import { InputError } from '../../errors.ts';
import { maxAbs, scale } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { combineAny, sparseIdentity, toDense } from '../../linalg/sparse.ts';
import { checkCancelled } from '../../progress.ts';
import { holdStep } from '../discretize.ts';
import type { TimeVarying } from '../model.ts';
import { requireDense } from '../size.ts';
import { bestStorage } from '../state-space.ts';
import type { SamplingRule } from '../steps.ts';
import { cyclic, orderOf } from './sequence.ts';

function eulerSteps(samples: TimeVarying): Pick<TimeVarying, 'A' | 'B'> {
  const [h, I] = [samples.sampleTime, sparseIdentity(orderOf(samples))];
  return {
    A: samples.A.map((A) => bestStorage(combineAny(1, I, h, A))),
    B: samples.B.map((B) => scale(B, Math.sqrt(h))),
  };
}

function heldSteps(samples: TimeVarying): Pick<TimeVarying, 'A' | 'B'> {
  requireDense(samples.A, 'A zero-order hold', "Use Euler's rule.");
  const h = samples.sampleTime;
  const steps = range(Math.max(samples.A.length, samples.B.length)).map((k) => {
    checkCancelled();
    return holdStep({ A: toDense(cyclic(samples.A, k)), B: cyclic(samples.B, k) }, h);
  });
  if (steps.some(({ A }) => !Number.isFinite(maxAbs(A))))
    throw new InputError('The model grows beyond all numbers within one sample time.');
  return { A: steps.map(({ A }) => bestStorage(A)), B: steps.map(({ B }) => scale(B, 1 / Math.sqrt(h))) };
}

/**
 * The discrete model for samples of a continuous A(t), B(t), C(t) and D(t), one sample time h apart. B and C share
 * the factor h, so that the Gramians tend to the continuous ones (Chahlaoui and Van Dooren, 2002, §2).
 */
export const discretizeSamples = (samples: TimeVarying, rule: SamplingRule): TimeVarying => ({
  ...samples,
  ...(rule === 'euler' ? eulerSteps(samples) : heldSteps(samples)),
  C: samples.C.map((C) => scale(C, Math.sqrt(samples.sampleTime))),
});
