// Where a result holds, and where it is wholly wrong.
import { type Span, VALID_WITHIN } from '../analysis/results.ts';
import { complexNorm, complexSpectralNorm } from '../linalg/complex-matrix.ts';
import type { Sample, Sampling } from './comparable.ts';

/** Each of these halves the doubt about an end of the band, which starts at about 15%. */
const BISECTIONS = 8;
/** Each of these steps towards the bottom of a notch about squares the distance from it. */
const NOTCH_STEPS = 5;
/** A notch is followed while the response may fall below this share of what its neighbours have. */
const NOTCH = 0.9;
/** Without a turn to 180°, the response between two samples is no lower than this share of the straight line. */
const BULGE = 0.5;

/** Whether the error is within this share of the response. Frobenius norms settle most samples of many ports. */
export function isWithin({ G, error, doubt = 0 }: Sample, share: number): boolean {
  const [size, gap, spread] = [complexNorm(G), complexNorm(error), Math.sqrt(Math.min(G.re.rows, G.re.cols))];
  if (gap + doubt <= (share * size) / spread) return true;
  if (gap / spread + doubt > share * size) return false;
  return complexSpectralNorm(error) + doubt <= share * complexSpectralNorm(G);
}

/** Ascending. Of two samples at one frequency the later counts. */
export const merged = (...lists: (readonly Sample[])[]): Sample[] =>
  [...new Map(lists.flat().map((sample) => [sample.omega, sample])).values()].sort(
    (a, b) => a.omega - b.omega,
  );

/** The frequency between two samples at which the response dips so far that the error may exceed its share. */
function notchBetween(a: Sample, b: Sample): number[] {
  let [squared, along] = [0, 0];
  for (const part of ['re', 'im'] as const) {
    const [from, to] = [a.G[part].data, b.G[part].data];
    for (let k = 0; k < from.length; k++) {
      squared += (to[k] - from[k]) ** 2;
      along += from[k] * (to[k] - from[k]);
    }
  }
  const [length, t] = [Math.sqrt(squared), -along / squared];
  if (!(t > 0 && t < 1)) return [];
  const [first, last] = [a.G, b.G].map(complexNorm);
  const least = Math.sqrt(Math.max(0, first ** 2 - (t * length) ** 2));
  const gap = Math.max(...[a, b].map(({ error, doubt = 0 }) => complexNorm(error) + doubt));
  const matters =
    least < NOTCH * Math.min(first, last) &&
    gap > (VALID_WITHIN * BULGE * least ** 2) / Math.min(first, last);
  return matters ? [a.omega + t * (b.omega - a.omega)] : [];
}

/** The runs of neighbours that pass a test, each as its first and last index. */
export function stretches(passes: readonly boolean[]): [first: number, last: number][] {
  const runs: [number, number][] = [];
  passes.forEach((ok, k) => {
    if (ok && passes[k - 1]) runs[runs.length - 1][1] = k;
    else if (ok) runs.push([k, k]);
  });
  return runs;
}

/** The last frequency from a valid sample towards one that is not, at which the result is still valid. */
function edge(sampling: Sampling, inside: Sample, outside: Sample | undefined): number {
  let [good, bad] = [inside.omega, outside?.omega];
  for (let k = 0; k < BISECTIONS && bad !== undefined && good * bad > 0; k++) {
    const middle: number = Math.sqrt(good * bad);
    const sample = sampling([middle]).find(({ omega }) => omega === middle);
    if (sample && isWithin(sample, VALID_WITHIN)) good = middle;
    else bad = middle;
  }
  return good;
}

/**
 * The band over which the error is within `VALID_WITHIN` of the response, from these ascending samples and more at
 * its ends and notches. Of several it is the one with the most area under `weight`, on a logarithmic frequency axis.
 */
export function validBand(
  given: readonly Sample[],
  sampling: Sampling,
  weight: (omega: readonly number[]) => number[],
): Span | null {
  const verdicts = new Map<Sample, boolean>();
  const isValid = (sample: Sample): boolean =>
    verdicts.get(sample) ?? verdicts.set(sample, isWithin(sample, VALID_WITHIN)).get(sample)!;
  let samples = given;
  let fresh = new Set(given);
  for (let step = 0; step < NOTCH_STEPS && fresh.size > 0; step++) {
    const notches = samples.slice(1).flatMap((b, k) => {
      const a = samples[k];
      return (fresh.has(a) || fresh.has(b)) && isValid(a) && isValid(b) ? notchBetween(a, b) : [];
    });
    fresh = new Set(notches.length > 0 ? sampling(notches) : []);
    samples = merged([...fresh], samples);
  }
  const omega = samples.map((sample) => sample.omega);
  const runs = stretches(samples.map(isValid)).filter(([first, last]) => last > first);
  if (runs.length === 0) return null;
  const heights = runs.length > 1 ? weight(omega) : omega;
  const area = ([first, last]: [number, number]): number => {
    let sum = 0;
    for (let k = first; k < last; k++)
      if (omega[k] > 0) sum += Math.log(omega[k + 1] / omega[k]) * Math.min(heights[k], heights[k + 1]);
    return sum;
  };
  const [first, last] = runs.reduce((best, run) => (area(run) > area(best) ? run : best));
  return [
    edge(sampling, samples[first], samples[first - 1]),
    edge(sampling, samples[last], samples[last + 1]),
  ];
}
