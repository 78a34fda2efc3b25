// The pair of an input and an output that a result serves worst, which a norm of the whole matrix can hide.
import type { WorstChannel } from '../analysis/results.ts';
import { range } from '../linalg/spacing.ts';
import type { ComplexMatrix } from '../linalg/types.ts';

/** A channel is silent if it is below this share of what its input and its output do in their other channels. */
const SILENT = 1e-9;

/** The largest magnitude of each entry. */
function entryPeaks(samples: readonly ComplexMatrix[]): Float64Array {
  const squares = new Float64Array(samples[0].re.data.length);
  for (const { re, im } of samples) {
    for (let k = 0; k < squares.length; k++)
      squares[k] = Math.max(squares[k], re.data[k] * re.data[k] + im.data[k] * im.data[k]);
  }
  return squares.map(Math.sqrt);
}

/** From samples of a response and of its error. Channels whose response is not above `floor` are passed over. */
export function worstChannel(
  responses: readonly ComplexMatrix[],
  errors: readonly ComplexMatrix[],
  floor: number,
): WorstChannel | undefined {
  const { rows, cols } = responses[0].re;
  const [gains, gaps] = [responses, errors].map(entryPeaks);
  const ofOutput = range(rows).map((i) => Math.max(...range(cols).map((j) => gains[i + j * rows])));
  const ofInput = range(cols).map((j) => Math.max(...gains.subarray(j * rows, (j + 1) * rows)));
  const peak = Math.max(...ofInput);
  let worst: WorstChannel | undefined;
  gains.forEach((gain, k) => {
    const [i, j] = [k % rows, Math.floor(k / rows)];
    const isHeard = gain > Math.max(floor, (SILENT * ofOutput[i] * ofInput[j]) / peak);
    if (isHeard && gaps[k] / gain > (worst?.relative ?? -1))
      worst = { input: j + 1, output: i + 1, relative: gaps[k] / gain };
  });
  return worst;
}
