// The error as a share of the response, frequency by frequency within a band.
import { complex, modulus } from '../../linalg/complex.ts';
import {
  complexNorm,
  complexScale,
  complexSpectralNorm,
  complexSubtract,
} from '../../linalg/complex-matrix.ts';
import { subtract } from '../../linalg/matrix.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import type { ProperPart } from '../../models/descriptor/polynomial.ts';
import type { System } from '../../models/model.ts';
import { significant } from '../../significant.ts';
import { ascending, frequencyGrid, plusPolynomial, resonances } from '../response/frequency.ts';
import { errorResponse, type Peak, type Response, searchPeak } from './peak-gain.ts';
import { between } from './peak-proof.ts';
import { poles } from '../modes/roots.ts';
import { type Band, bandOf, continuousPole } from '../stability/spectrum.ts';
import { stability } from '../stability/stability.ts';
import { samplerOf } from '../response/transfer.ts';
import { stableSplit } from '../stability/unstable-part.ts';

const POINTS_PER_DECADE = 12;
/** From zero to this share of the slowest pole's frequency, nothing happens. */
const STATIC = 1e-2;
/** An interval is halved while the response changes across it by more than this share, as it does beside a notch. */
const STEP = 0.5;
/** A notch that is narrower than this share of its frequency is a zero on the axis, which no grid resolves. */
const NARROWEST = 1e-8;
const MOST_POINTS = 20_000;
/** Stands for a gain of zero, against which any error is too large. */
const TINY = 1e-100;

/** A band's frequencies, with every resonance and notch of the model resolved. */
export interface BandSurvey {
  readonly band: Band;
  /** Ascending. */
  readonly omega: readonly number[];
  /** The largest singular value of the whole response, at any frequency. */
  gains(omega: readonly number[]): number[];
}

const resonancesIn = ({ low, high }: Band, system: System): number[] =>
  resonances(poles(system).values, system.sampleTime).filter((w) => w > low && w < high);

function resolved(response: Response, start: readonly number[]): number[] {
  type Node = { readonly omega: number; readonly G: ComplexMatrix };
  const nodesAt = (omega: readonly number[]): Node[] =>
    response(omega).map((G, k) => ({ omega: omega[k], G }));
  const isCoarse = ([a, b]: Node[]): boolean =>
    a.omega > 0 &&
    b.omega - a.omega > NARROWEST * b.omega &&
    complexNorm(complexSubtract(a.G, b.G)) > STEP * Math.min(complexNorm(a.G), complexNorm(b.G));
  const [omega, nodes] = [[...start], nodesAt(start)];
  let open = nodes.slice(1).map((node, k) => [nodes[k], node]);
  while ((open = open.filter(isCoarse).slice(0, Math.max(0, MOST_POINTS - omega.length))).length > 0) {
    const middles = nodesAt(open.map(([a, b]) => between(a.omega, b.omega)));
    for (const middle of middles) omega.push(middle.omega);
    open = open.flatMap(([a, b], k) => [
      [a, middles[k]],
      [middles[k], b],
    ]);
  }
  return ascending(omega);
}

export function surveyBand(part: ProperPart, band: Band): BandSurvey {
  const { system } = part;
  const { low, high } = band;
  const response: Response = (omega) => [...plusPolynomial(part, omega, samplerOf(system).at(omega))];
  const first = low || STATIC * Math.min(high, bandOf(poles(system).values, system.sampleTime).low);
  const even = geometricSpace(first, high, 8 + Math.ceil(POINTS_PER_DECADE * Math.log10(high / first)));
  const known = new Map<number, number>();
  return {
    band,
    omega: resolved(
      response,
      ascending([low, first, ...even.slice(1, -1), high, ...resonancesIn(band, system)]),
    ),
    gains(omega) {
      const missing = omega.filter((w) => !known.has(w));
      response(missing).forEach((G, k) => known.set(missing[k], complexSpectralNorm(G)));
      return omega.map((w) => known.get(w)!);
    },
  };
}

/** The largest ‖G − Gr‖/‖G‖ in the band, for systems that have the same polynomial part split off. */
export function relativeError(
  survey: BandSurvey,
  full: System,
  reduced: System,
  roughly: boolean = false,
): Peak {
  const error = errorResponse(samplerOf(full).at, samplerOf(reduced).at);
  const share: Response = (omega) => {
    const gains = survey.gains(omega);
    return error(omega).map((E, k) => complexScale(E, complex(1 / Math.max(gains[k], TINY))));
  };
  return searchPeak(share, ascending([...survey.omega, ...resonancesIn(survey.band, reduced)]), roughly);
}

/** The usual band ends this far above the first peak or corner, and so holds a structure's first several modes. */
const REACH = 30;
/** A DC gain below this share of that peak is too small to measure an error by. */
const NO_DC_GAIN = 1e-6;

/** A band for those who name none, to well above where the gain first falls. It starts at zero if the DC gain allows. */
export function usualBand({ system, polynomial }: ProperPart): Band {
  const split = stability(system).stable === false ? stableSplit(system) : undefined;
  const decaying = split?.stable ?? system;
  const { omega } = frequencyGrid(decaying);
  const gains = samplerOf(decaying)
    .at(omega)
    .map((G) => complexNorm({ ...G, re: subtract(G.re, decaying.D) }));
  let highest = 0;
  const corner =
    omega.find((_, k) => gains[k] < Math.SQRT1_2 * (highest = Math.max(highest, gains[k]))) ?? omega.at(-1)!;
  const integrates = (split ? poles(split.unstable).values : []).some(
    (pole) => modulus(continuousPole(pole, system.sampleTime)) < STATIC * corner,
  );
  const dcGain = (): number =>
    complexNorm(plusPolynomial({ system, polynomial }, [0], samplerOf(system).at([0]))[0]);
  return {
    low: !integrates && dcGain() > NO_DC_GAIN * highest ? 0 : significant(corner / REACH, 1),
    high: Math.min(significant(REACH * corner, 2), Math.PI / (system.sampleTime ?? 0)),
  };
}
