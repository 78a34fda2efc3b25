// What `analyze` means for a sampled response, which is known only at its samples.
import { InputError } from '../../errors.ts';
import { complexNorm, complexSpectralNorm } from '../../linalg/complex-matrix.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import type { Sampled } from '../../models/model.ts';
import { samplesOf, widthsOf } from '../../models/sampled/samples.ts';
import { significant } from '../../significant.ts';
import { packResponse } from '../response/frequency.ts';
import type { AnalysisPart, AnalysisParts, PeakFigure } from '../results.ts';

export const WITHIN_SAMPLES = 'Over the samples only.';

/** The weight of each sample's square in the square of the H2 norm. */
export function h2Weights({ axis, domain, sampleTime }: Sampled): Float64Array {
  if (sampleTime !== undefined) return axis.map(() => 1);
  return widthsOf(axis).map((width) => (domain === 'time' ? width : width / Math.PI));
}

/** The H2 norm, by quadrature, of something that has a value at each of the model's samples. */
export function sampledH2(model: Sampled, values: readonly ComplexMatrix[]): number {
  return Math.sqrt(
    h2Weights(model).reduce((sum, weight, k) => sum + weight * complexNorm(values[k]) ** 2, 0),
  );
}

/** Likewise its largest singular value. The Frobenius norm, which is never less, rules out most samples. */
export function sampledPeak(
  omega: ArrayLike<number>,
  values: readonly ComplexMatrix[],
): Required<Pick<PeakFigure, 'value' | 'frequency'>> {
  let peak = { value: 0, frequency: omega[0] };
  values.forEach((G, k) => {
    const value = complexNorm(G) > peak.value ? complexSpectralNorm(G) : 0;
    if (value > peak.value) peak = { value, frequency: omega[k] };
  });
  return peak;
}

type Parts = { readonly [Part in AnalysisPart]?: (model: Sampled) => AnalysisParts[Part] };

const COMMON: Parts = {
  sparsity: () => [],
  h2: (model) => ({ value: sampledH2(model, samplesOf(model)), quality: 'estimate', note: WITHIN_SAMPLES }),
};

const PARTS: Readonly<Record<Sampled['domain'], Parts>> = {
  frequency: {
    ...COMMON,
    response: (model) => ({
      ...packResponse([...model.axis], samplesOf(model), { floor: 0, quality: 'exact' }),
      isData: true,
    }),
    hinf: (model) => ({
      ...sampledPeak(model.axis, samplesOf(model)),
      quality: 'estimate',
      note: WITHIN_SAMPLES,
    }),
  },
  time: {
    ...COMMON,
    impulse: ({ inputs, outputs, axis, re }) => ({
      inputs,
      outputs,
      time: axis,
      values: re,
      quality: 'exact',
      isData: true,
    }),
  },
};

export function sampledPart<Part extends AnalysisPart>(model: Sampled, part: Part): AnalysisParts[Part] {
  const compute = PARTS[model.domain][part];
  if (!compute) throw new InputError('Samples do not tell this. A model that is fitted to them does.');
  return compute(model);
}

/** A frequency that was typed names a sample if it agrees to the six digits that instruments print. */
const SAME_FREQUENCY = 1e-5;

/** The sample at a frequency in rad/s. Nothing is made up between samples. */
export function sampleAt(model: Sampled, omega: number): ComplexMatrix {
  const { axis, domain } = model;
  if (domain === 'time')
    throw new InputError('An impulse response has no samples in frequency. Fit a model to it first.');
  const gap = (k: number): number => Math.abs(axis[k] - omega);
  const nearest = axis.reduce((best, _, k) => (gap(k) < gap(best) ? k : best), 0);
  if (gap(nearest) <= SAME_FREQUENCY * omega) return samplesOf(model)[nearest];
  const both = (w: number): string => `${significant(w, 7)} rad/s (${significant(w / (2 * Math.PI), 7)} Hz)`;
  throw new InputError(
    `There is no sample at ${both(omega)}. The nearest is at ${both(axis[nearest])}. For values between the samples, fit a model to them.`,
  );
}
