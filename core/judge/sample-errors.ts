// The errors of a model against samples, from its matrices alone.
import { samplerOf } from '../analysis/response/transfer.ts';
import type { ErrorFigure, Target } from '../analysis/results.ts';
import { sampledH2, sampledPeak, WITHIN_SAMPLES } from '../analysis/sampled/analysis.ts';
import { relativeTo } from '../analysis/norms/h2.ts';
import { complexNorm, complexSpectralNorm, complexSubtract, toComplex } from '../linalg/complex-matrix.ts';
import { multiply } from '../linalg/dense.ts';
import { exponential } from '../linalg/exponential.ts';
import { scale } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { denseForm } from '../models/dense-form.ts';
import type { Sampled, System } from '../models/model.ts';
import { samplesOf, timeStepOf } from '../models/sampled/samples.ts';
import { isDiscrete } from '../models/state-space.ts';

/** The first `count` samples of the impulse response: D, CB, CAB and so on, or C·exp(At)·B at even steps. */
export function impulseTerms(system: System, count: number, step: number): ComplexMatrix[] {
  const { A, B, C, D } = denseForm(system);
  const advance = isDiscrete(system) ? A : exponential(scale(A, step));
  let state = B;
  return range(count).map((k) => {
    if (k === 0 && isDiscrete(system)) return toComplex(D);
    const output = multiply(C, state);
    state = multiply(advance, state);
    return toComplex(output);
  });
}

/** The model's values where the data have their samples. */
export const valuesBeside = (data: Sampled, system: System): ComplexMatrix[] =>
  data.domain === 'time'
    ? impulseTerms(system, data.axis.length, timeStepOf(data))
    : samplerOf(system).at([...data.axis]);

export const gapsFrom = (data: Sampled, values: readonly ComplexMatrix[]): ComplexMatrix[] =>
  samplesOf(data).map((H, k) => complexSubtract(H, values[k]));

/** Over all entries of all samples. */
export const rmsOf = (values: readonly ComplexMatrix[]): number =>
  Math.sqrt(
    values.reduce((sum, H) => sum + complexNorm(H) ** 2, 0) / (values.length * values[0].re.data.length),
  );

/** A result that overflows is infinitely wrong. */
function figureOf(value: number, size: number, rest: Omit<ErrorFigure, 'value' | 'relative'>): ErrorFigure {
  const error = Number.isNaN(value) ? Infinity : value;
  return { value: error, relative: relativeTo(error, size), ...rest };
}

const ESTIMATE = { quality: 'estimate', note: WITHIN_SAMPLES } as const;

export type SampleNorm = Target['norm'] | 'rms';

/** Each kind of error, from the differences at the samples. */
export const SAMPLE_ERRORS: {
  readonly [Norm in SampleNorm]: (data: Sampled, gaps: readonly ComplexMatrix[]) => ErrorFigure;
} = {
  rms: (data, gaps) => figureOf(rmsOf(gaps), rmsOf(samplesOf(data)), { quality: 'exact' }),
  h2: (data, gaps) => figureOf(sampledH2(data, gaps), sampledH2(data, samplesOf(data)), ESTIMATE),
  hinf(data, gaps) {
    const { value, frequency } = sampledPeak(data.axis, gaps);
    return figureOf(value, sampledPeak(data.axis, samplesOf(data)).value, { ...ESTIMATE, frequency });
  },
  relative(data, gaps) {
    const shares = samplesOf(data).map((H, k) =>
      relativeTo(complexSpectralNorm(gaps[k]), complexSpectralNorm(H)),
    );
    return figureOf(
      shares.reduce((most, share) => Math.max(most, share)),
      1,
      ESTIMATE,
    );
  },
};

/** What a target is compared with: an RMS error is absolute, and the others are relative. */
export function errorAgainst(norm: SampleNorm, data: Sampled, gaps: readonly ComplexMatrix[]): number {
  const { value, relative } = SAMPLE_ERRORS[norm](data, gaps);
  return norm === 'rms' ? value : relative;
}
