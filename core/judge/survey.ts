// Samples of a result's error over all frequencies, and what they say of where it holds.
import { ascending, sampleTrust } from '../analysis/response/frequency.ts';
import { errorGrid, hinfNorm } from '../analysis/norms/hinf.ts';
import type { Assessment, ErrorFigure } from '../analysis/results.ts';
import { samplerOf } from '../analysis/response/transfer.ts';
import { unlessRefused } from '../errors.ts';
import { complexNorm, complexSubtract, toComplex } from '../linalg/complex-matrix.ts';
import type { System } from '../models/model.ts';
import { type Comparable, type Sample, type Sampling, samplingOf } from './comparable.ts';
import { isNearAxisPole, type Parts } from './parts.ts';
import { validBand } from './valid-band.ts';
import { worstChannel } from './worst-channel.ts';

/** Beside a kept pole, samples are taken at these shares of its neighbourhood. */
const APPROACH = [0.01, 0.03, 0.1, 0.3];
/** A channel is measured only if it is this far above what the samples resolve. */
const RESOLVED = 100;

/** Samples of the reference model, which is `doubt` away from the original. A grid that hits a pole gives none. */
export function referenceSampling(pair: Comparable, doubt: (omega: number) => number): Sampling {
  const sampling = samplingOf(pair);
  return (omega) =>
    unlessRefused(
      () => sampling(omega).map((sample) => ({ ...sample, doubt: doubt(sample.omega) })),
      () => [],
    );
}

/** The grid of the parts that decay, whose poles rounding has not scattered, with their peaks and the kept poles. */
export function surveyGrid(
  { full, reduced }: Comparable,
  parts: Parts | undefined,
  hinf?: ErrorFigure,
): number[] {
  if (!parts) return errorGrid(full.system, reduced.system);
  const { sampleTime } = full.system;
  const top = sampleTime === undefined ? Number.MAX_VALUE : Math.PI / sampleTime;
  const kept = (parts.kept?.poles ?? []).flatMap(({ pole, reach, beside }) => [
    beside,
    ...APPROACH.flatMap((share) => [-1, 1].map((side) => Math.abs(pole.im) + side * share * reach)),
  ]);
  const more = [hinf?.frequency ?? 0, hinfNorm(parts.full).frequency ?? 0, ...kept];
  return ascending([...errorGrid(parts.full, parts.reduced), ...more.filter((w) => w > 0 && w <= top)]);
}

/** The size of a response without its feedthrough, by which one valid band is weighed against another. */
export const dynamicGainOf =
  (system: System) =>
  (omega: readonly number[]): number[] =>
    samplerOf(system)
      .at(omega)
      .map((G) => complexNorm(complexSubtract(G, toComplex(system.D))));

/** `samples` ascend, and `sampling` gives more. */
export function coverage(
  { full }: Comparable,
  parts: Parts | undefined,
  samples: readonly Sample[],
  sampling: Sampling,
  hinf: ErrorFigure | undefined,
): Pick<Assessment, 'validBand' | 'worstChannel'> {
  if (samples.length === 0) return {};
  const measured = parts?.full ?? full.system;
  const responseOf = samplerOf(measured).at;
  const band = validBand(samples, sampling, dynamicGainOf(measured));
  if (!parts || !hinf || !Number.isFinite(hinf.value)) return { validBand: band };
  if (measured.D.data.length === 1)
    return { validBand: band, worstChannel: { input: 1, output: 1, relative: hinf.relative } };
  const usable = samples.filter(({ omega }) => !isNearAxisPole(parts.kept, omega));
  const floor = RESOLVED * sampleTrust(measured).floor;
  const responses = responseOf(usable.map(({ omega }) => omega));
  const errors = usable.map(({ error }) => error);
  return { validBand: band, worstChannel: worstChannel(responses, errors, floor) };
}
