// What a glance at the norms would miss.
import { complexNorm } from '../linalg/complex-matrix.ts';
import type { Sample } from './comparable.ts';
import { NORM_WORDS, percentText, spanText } from './marks.ts';
import { isWithin, stretches } from './valid-band.ts';
import type { Figures } from './witness.ts';

/** A model that is zero has a relative error of one, and this is as good as that. */
const AS_ZERO = 0.999;
/** A norm error below this reads as a good result. */
const LOOKS_GOOD = 0.05;
/** An error above this share of the response leaves nothing of it. */
const WHOLLY = 0.5;
/** A band counts from this ratio of its ends on. Narrower ones are notches and single modes. */
const WIDE = 10;
/** Every reduced model is wrong where both responses have faded, which is below this share of the peak. */
const FADED = 0.03;
/** The steady state matters however quiet it is, down to this share of the peak. */
const NO_STEADY_STATE = 1e-6;

const NORMS = ['h2', 'hinf'] as const;

export function noBetterThanZero(figures: Figures): string[] {
  const poor = NORMS.flatMap((norm) => {
    const { relative = 0 } = figures[norm] ?? {};
    return relative >= AS_ZERO && Number.isFinite(relative)
      ? [`its ${NORM_WORDS[norm]} error is ${percentText(relative)}`]
      : [];
  });
  return poor.length > 0 ? [`The result is no better than a model that is zero: ${poor.join(' and ')}.`] : [];
}

/** Wide bands in which the result is wholly wrong, although a norm says that it is good. `samples` ascend. */
export function hiddenBands(figures: Figures, samples: readonly Sample[]): string[] {
  const norm = NORMS.find((each) => (figures[each]?.relative ?? Infinity) < LOOKS_GOOD);
  if (!norm || !figures.hinf) return [];
  const peak = figures.hinf.value / figures.hinf.relative;
  const least = FADED * peak;
  const hasDcGain = samples[0]?.omega === 0 && complexNorm(samples[0].G) > NO_STEADY_STATE * peak;
  const isWrong = (sample: Sample): boolean => !isWithin({ ...sample, doubt: -(sample.doubt ?? 0) }, WHOLLY);
  const matters = ({ G, error }: Sample): boolean => Math.max(complexNorm(G), complexNorm(error)) >= least;
  const isWide = (band: readonly Sample[]): boolean =>
    stretches(band.map(matters)).some(([from, to]) => to > from && band[to].omega >= WIDE * band[from].omega);
  const spans = stretches(samples.map(isWrong))
    .filter(([first, last]) => (first === 0 && hasDcGain) || isWide(samples.slice(first, last + 1)))
    .map(([first, last]) =>
      last === 0 ? 'in the steady state' : spanText([samples[first].omega, samples[last].omega]),
    );
  if (spans.length === 0) return [];
  const small = `The ${NORM_WORDS[norm]} error of ${percentText(figures[norm]!.relative)}`;
  return [
    `${small} hides that the result is wrong ${spans.join(' and ')}: there the error is over half of the response.`,
  ];
}
