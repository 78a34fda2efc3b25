// Frequency responses on grids that adapt to resonances and notches.
import { complex, modulus } from '../../linalg/complex.ts';
import { complexAdd, complexNorm, complexScale, complexSubtract } from '../../linalg/complex-matrix.ts';
import { upperHalf } from '../../linalg/conjugates.ts';
import { kernel } from '../../linalg/kernel.ts';
import { beside, columnVector } from '../../linalg/matrix.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { polynomialAt, type ProperPart } from '../../models/descriptor/polynomial.ts';
import type { System } from '../../models/model.ts';
import { everyPole, schurOf } from '../../models/size.ts';
import type { FrequencyResponse } from '../results.ts';
import { poles } from '../modes/roots.ts';
import { bandOf, continuousPole, frequencyScale } from '../stability/spectrum.ts';
import { stability } from '../stability/stability.ts';
import { frequencyPoint, type Sampler, samplerOf } from './transfer.ts';

const POINTS_PER_DECADE = 16;
/** The grid reaches this far beyond the slowest and the fastest pole. */
const MARGIN = 10;
/** A pole with less damping than this makes a peak that an even grid could step over. */
const RESONANT = 0.15;
/** An undamped pole is sampled as if it had this damping, since its own frequency has no finite value. */
const UNDAMPED = 1e-7;
/** An interval is halved while its midpoint strays from the straight line by more than this share. */
const STRAIGHT = 0.03;
const HALVINGS = 5;
const MOST_POINTS = 2500;
const MOST_COSTLY_POINTS = 200;
/** Beyond the frequency at which the gain has fallen this far for good, there is nothing to see. */
const FADED = 1e-12;

export const ascending = (omega: Iterable<number>): number[] => [...new Set(omega)].sort((a, b) => a - b);

/** The centre and the half-power points of each resonance, the sharpest first. */
export function resonances(values: readonly Complex[], sampleTime: number | undefined): number[] {
  const damping = (pole: Complex): number => Math.abs(pole.re) / modulus(pole);
  const top = sampleTime === undefined ? Infinity : Math.PI / sampleTime;
  return upperHalf(values.map((pole) => continuousPole(pole, sampleTime)))
    .filter((pole) => damping(pole) < RESONANT)
    .sort((a, b) => damping(a) - damping(b))
    .flatMap((pole) => {
      const width = Math.max(Math.abs(pole.re), UNDAMPED * pole.im);
      return (damping(pole) < UNDAMPED ? [-1, 1] : [0, -1, 1]).map((k) => pole.im + k * width);
    })
    .filter((omega) => omega <= top);
}

function refine(sampler: Sampler, start: readonly number[], resolution: number): number[] {
  const omega = [...start];
  const samples = sampler.at(omega);
  let open = range(omega.length - 1).map((k): [number, number] => [k, k + 1]);
  for (let level = 0; level < HALVINGS && omega.length < MOST_POINTS; level++) {
    const middles = open.map(([a, b]) => Math.sqrt(omega[a] * omega[b]));
    const values = sampler.at(middles);
    open = open.flatMap(([a, b], k): [number, number][] => {
      const line = complexScale(complexAdd(samples[a], samples[b]), complex(0.5));
      const stray = complexNorm(complexSubtract(values[k], line));
      if (stray <= STRAIGHT * complexNorm(values[k]) + resolution || omega.length >= MOST_POINTS) return [];
      samples.push(values[k]);
      const middle = omega.push(middles[k]) - 1;
      return [
        [a, middle],
        [middle, b],
      ];
    });
  }
  return ascending(omega);
}

/** The frequencies at which a model is drawn and its peaks are looked for, with the largest gain among them. */
export const frequencyGrid = memoize((system: System): { omega: readonly number[]; peak: number } => {
  const sampler = samplerOf(system);
  const { sampleTime } = system;
  const known = everyPole(system) ?? (stability(system).stable ? poles(system).values : []);
  const { low, high } = known.length > 0 ? bandOf(known, sampleTime) : frequencyScale(system);
  const top = sampleTime === undefined ? high * MARGIN : Math.PI / sampleTime;
  const most = sampler.costly ? MOST_COSTLY_POINTS : MOST_POINTS;
  const count = Math.ceil(POINTS_PER_DECADE * Math.max(Math.log10((top * MARGIN) / low), 4));
  const even = geometricSpace(
    low / MARGIN,
    top,
    sampler.costly && known.length === 0 ? most : Math.min(count, most / 2),
  ).map((w) => Math.min(w, top));
  const coarse = ascending([...even, ...resonances(known, sampleTime).slice(0, most - even.length)]);
  const gains = sampler.at(coarse).map(complexNorm);
  const peak = Math.max(...gains);
  const resolution = peak * Math.max(sampler.accuracy, FADED);
  const visible = coarse.slice(0, gains.findLastIndex((gain) => gain >= resolution) + 2);
  return { omega: sampler.costly ? visible : refine(sampler, visible, resolution), peak };
});

function singularValuesOf(G: ComplexMatrix): Float64Array {
  if (Math.min(G.re.rows, G.re.cols) === 1) return Float64Array.of(complexNorm(G));
  return kernel().complexSingularValues(G);
}

/** Packs samples for storing and drawing. `floor` is the size of their errors. */
export function packResponse(
  omega: readonly number[],
  samples: readonly ComplexMatrix[],
  { floor, quality }: Pick<FrequencyResponse, 'floor' | 'quality'>,
): FrequencyResponse {
  return {
    inputs: samples[0].re.cols,
    outputs: samples[0].re.rows,
    quality,
    floor,
    omega: Float64Array.from(omega),
    re: beside(samples.map((G) => G.re)).data,
    im: beside(samples.map((G) => G.im)).data,
    singularValues: beside(samples.map((G) => columnVector(singularValuesOf(G)))).data,
  };
}

/** How far to trust the samples of a model. */
export function sampleTrust(system: System): Pick<FrequencyResponse, 'floor' | 'quality'> {
  const { accuracy } = samplerOf(system);
  const solved = accuracy === 0 || schurOf(system);
  return { floor: accuracy * frequencyGrid(system).peak, quality: solved ? 'exact' : 'estimate' };
}

/** Samples of the system, made samples of the whole model. */
export const plusPolynomial = (
  { system, polynomial }: ProperPart,
  omega: readonly number[],
  samples: readonly ComplexMatrix[],
): readonly ComplexMatrix[] =>
  polynomial
    ? samples.map((G, k) => complexAdd(G, polynomialAt(polynomial, frequencyPoint(system, omega[k]))))
    : samples;

export function frequencyResponse(part: ProperPart): FrequencyResponse {
  const { system } = part;
  const { omega } = frequencyGrid(system);
  return packResponse(omega, plusPolynomial(part, omega, samplerOf(system).at(omega)), sampleTrust(system));
}
