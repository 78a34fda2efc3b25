// A run's error in every channel.
import type { FrequencyResponse, RunCurves } from '../../core/analysis/results.ts';
import { memoize } from '../../core/memo.ts';
import type { ModelRecord } from '../../db/records.ts';
import { indexBelow } from './sampling.ts';
import { type Channel, signalName } from './sources.ts';

export interface ChannelErrors {
  readonly inputs: number;
  readonly outputs: number;
  /** Each channel's peak error over its own peak gain, column by column. NaN where it has no response to speak of. */
  readonly shares: Float64Array;
  readonly worst: Channel;
}

export const CHANNEL_ERROR_MEANS = 'Each channel’s peak error, as a share of its own peak gain.';

/** A channel is measured only if it is this far above what the samples resolve. */
const RESOLVED = 100;

/** Each channel's largest magnitude over some samples of a response, or of its sum with another. */
function peaks(
  { inputs, outputs, re, im }: FrequencyResponse,
  from: number,
  to: number,
  plus?: FrequencyResponse,
): Float64Array {
  const squares = new Float64Array(inputs * outputs);
  for (let at = from * squares.length; at < to * squares.length;) {
    for (let k = 0; k < squares.length; k++, at++) {
      const real = plus ? re[at] + plus.re[at] : re[at];
      const imaginary = plus ? im[at] + plus.im[at] : im[at];
      squares[k] = Math.max(squares[k], real * real + imaginary * imaginary);
    }
  }
  return squares.map(Math.sqrt);
}

export const channelErrors = memoize(({ response, error }: RunCurves): ChannelErrors | undefined => {
  if (!response || !error) return undefined;
  const { inputs, outputs, omega } = error;
  const [first, last] = [omega[0], omega[omega.length - 1]].map((end) => indexBelow(response.omega, end));
  // A fit is drawn between its samples too. Its own peak over their band then stands for theirs.
  const gains =
    response.omega.length === omega.length
      ? peaks(response, 0, omega.length, error)
      : peaks(response, Math.max(0, first), last + 1);
  const gaps = peaks(error, 0, omega.length);
  const floor = error.quality === 'exact' ? RESOLVED * error.floor : error.floor;
  const shares = gaps.map((gap, k) => (gains[k] > floor ? gap / gains[k] : NaN));
  const top = shares.reduce(
    (best, share, k) => (share > shares[best] || Number.isNaN(shares[best]) ? k : best),
    0,
  );
  if (!Number.isFinite(shares[top])) return undefined;
  return { inputs, outputs, shares, worst: { input: Math.floor(top / outputs), output: top % outputs } };
});

export const shareIn = ({ shares, outputs }: ChannelErrors, { input, output }: Channel): number =>
  shares[output + outputs * input];

export const channelName = (model: ModelRecord, { input, output }: Channel): string =>
  `${signalName(model, 'inputs', input)} → ${signalName(model, 'outputs', output)}`;
