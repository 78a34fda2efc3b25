// The gauges that are norms of the error: between weights and scales, channel by channel, and in a window of time.
import { channelNorms } from '../../analysis/control/channels.ts';
import { handyForm } from '../../analysis/control/compact.ts';
import type { Measure } from '../../analysis/control/measures.ts';
import { gainOf, weighed, type Weighting } from '../../analysis/control/weights.ts';
import { windowFactor } from '../../analysis/control/window.ts';
import { bandError } from '../../analysis/norms/band.ts';
import { infiniteError, markFor, relativeTo, roundingNoise } from '../../analysis/norms/h2.ts';
import { errorGrid, hinfNorm } from '../../analysis/norms/hinf.ts';
import { errorResponse, searchPeak } from '../../analysis/norms/peak-gain.ts';
import { ascending, frequencyGrid } from '../../analysis/response/frequency.ts';
import { samplerOf } from '../../analysis/response/transfer.ts';
import type { Diagnostic, ErrorFigure } from '../../analysis/results.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { decayingPart } from '../../analysis/stability/unstable-part.ts';
import { unlessRefused } from '../../errors.ts';
import { complexMultiply, complexSpectralNorm } from '../../linalg/complex-matrix.ts';
import { multiply } from '../../linalg/dense.ts';
import { norm as frobenius } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { memoize } from '../../memo.ts';
import { difference } from '../../models/algebra.ts';
import { denseForm } from '../../models/dense-form.ts';
import { rescaledSample } from '../../models/interconnect.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { smallDifference } from '../../models/separate.ts';
import { NORM_WORDS } from '../marks.ts';
import { partsError } from '../norm-errors.ts';
import { partsOf } from '../parts.ts';
import type { Gauge } from './gauge.ts';

const UNLIKE = 'The two models differ in their modes that do not decay.';
const ON_AXIS =
  'The result is unstable, so this is only the peak over frequency, and bounds no response in time.';

/** The relative H2 error of each channel, without D, in the order of a matrix's entries. Null for a silent one. */
function channelErrors(full: System, reduced: System): (number | null)[] | undefined {
  const parts = partsOf(full, reduced);
  if (!parts || !stability(parts.reduced).stable) return undefined;
  const gaps = channelNorms(smallDifference(parts.full, parts.reduced)).data;
  return Array.from(ownNorms(parts.full).data, (size, k) => (size > 0 ? gaps[k] / size : null));
}

const ownNorms = memoize(channelNorms);

const MOST_ROWS = 36;

function channelTable(full: System, reduced: System, plain: System | undefined): Diagnostic[] {
  const [ours, theirs] = [reduced, plain].map((each) => each && channelErrors(full, each));
  if (!ours || ours.length === 1) return [];
  const outputs = full.C.rows;
  const worstFirst = range(ours.length).sort((a, b) => (ours[b] ?? 0) - (ours[a] ?? 0));
  return [
    {
      type: 'table',
      title: 'Errors by channel',
      note: `Each channel’s H2 error over its own H2 norm, without D, the worst ${ours.length > MOST_ROWS ? `${MOST_ROWS} only` : 'first'}.`,
      columns: ['Input', 'Output', 'This run', 'Plain truncation'],
      rows: worstFirst
        .slice(0, MOST_ROWS)
        .map((k) => [Math.floor(k / outputs) + 1, (k % outputs) + 1, ours[k], theirs?.[k] ?? null]),
    },
  ];
}

export function channelGauge(full: System): Gauge {
  const heard = ownNorms(decayingPart(full)).data.filter(Boolean);
  return {
    name: 'Worst channel’s H2 error',
    norm: 'h2',
    error(reduced) {
      const errors = channelErrors(full, reduced);
      if (!errors) return infiniteError('The result is unstable.');
      const value = Math.max(...errors.map((error) => error ?? 0));
      const note = 'Over that channel’s own norm, both without D.';
      return {
        value,
        relative: value,
        note,
        ...markFor(value, roundingNoise(decayingPart(full)) * (Math.max(...heard) / Math.min(...heard))),
      };
    },
    sensitivity: () => 1 / Math.min(...heard),
    details: (reduced, plain) => ({ diagnostics: channelTable(full, reduced, plain) }),
  };
}

function peakOnAxis(full: System, reduced: System): ErrorFigure {
  const peak = searchPeak(
    errorResponse(samplerOf(full).at, samplerOf(reduced).at),
    ascending([0, ...errorGrid(full, reduced)]),
  );
  return {
    ...peak,
    relative: relativeTo(peak.value, hinfNorm(full).value),
    quality: 'estimate',
    note: ON_AXIS,
  };
}

/** Of the parts that decay. */
export function weightedGauge(
  full: System,
  weighting: Weighting,
  { norm = 'hinf', band }: Pick<Measure, 'norm' | 'band'>,
): Gauge {
  const { input, output, scales } = weighting;
  const ours = memoize((part: System) => weighed(part, weighting));
  return {
    name: `${(input ?? output) ? 'Weighted' : 'Scaled'} ${NORM_WORDS[norm]} error${band ? ' in the band' : ''}`,
    norm,
    error(reduced) {
      const parts = partsOf(full, reduced);
      if (!parts) return infiniteError(UNLIKE);
      const pair = { full: ours(parts.full), reduced: weighed(parts.reduced, weighting) };
      if (band) return bandError(pair.full, pair.reduced, band, norm);
      const grows = stability(parts.reduced).verdict === 'unstable';
      return grows && norm === 'hinf' ? peakOnAxis(pair.full, pair.reduced) : partsError(pair, norm);
    },
    at(omega, _, error) {
      const scaled = rescaledSample(error, scales);
      const [Wi, Wo] = [input, output].map((W) => W && samplerOf(W).at([omega])[0]);
      const inner = Wi ? complexMultiply(scaled, Wi) : scaled;
      const isInside = !band || (omega >= band.low && omega <= band.high);
      return isInside ? complexSpectralNorm(Wo ? complexMultiply(Wo, inner) : inner) : 0;
    },
    sensitivity: (omega) => gainOf(weighting, omega),
    grid: [input, output].flatMap((W) => (W ? frequencyGrid(W).omega : [])),
    details: (reduced, plain) => ({ diagnostics: scales ? channelTable(full, reduced, plain) : [] }),
  };
}

/** What the doublings, and the states that a compact form leaves out, may add to a norm, as a share of the model's. */
const WINDOW_NOISE = 1e-11;

export function windowGauge(full: System, { window, scales }: Measure): Gauge {
  const sizeOf = (system: DenseSystem): number =>
    frobenius(multiply(system.C, windowFactor(system, window!)));
  const own = handyForm(full, scales);
  const size = sizeOf(own);
  return {
    name: 'Error in the window',
    norm: 'h2',
    error: (reduced) =>
      unlessRefused<ErrorFigure>(
        () => {
          const value = sizeOf(denseForm(difference(own, handyForm(reduced, scales))));
          const note = `The L2 norm of the impulse response’s error from ${window![0]} to ${window![1]} s, without D.`;
          return { value, relative: relativeTo(value, size), note, ...markFor(value, WINDOW_NOISE * size) };
        },
        () => infiniteError('The result grows beyond all numbers within the window.'),
      ),
    sensitivity: (omega) => gainOf({ scales }, omega),
  };
}
