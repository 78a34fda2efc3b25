// A proof from samples that no peak was missed. Bernstein's inequality for rational functions (Borwein, Erdélyi and
// Zhang, 1994) limits how fast a gain can fall from its peak M at ω*: it is at least M·cos(θ(ω) − θ(ω*)), where θ
// is the phase of the denominator. That takes only the poles, so it holds for the difference of two like models too.
import { complex, minus, over, plus } from '../../linalg/complex.ts';
import { complexSpectralNorm } from '../../linalg/complex-matrix.ts';
import { spectralNorm } from '../../linalg/dense.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import type { System } from '../../models/model.ts';
import { ascending } from '../response/frequency.ts';
import { CERTIFIED, highest, type Peak, type Response, searchPeak } from './peak-gain.ts';

/** θ at a frequency, for these poles. It rises, by π past each. */
export function denominatorPhase(poles: readonly Complex[], sampleTime?: number): (omega: number) => number {
  const one = complex(1);
  const mapped = sampleTime === undefined ? poles : poles.map((z) => over(minus(z, one), plus(z, one)));
  const [rates, centres] = [mapped.map(({ re }) => Math.abs(re)), mapped.map(({ im }) => im)];
  return (omega) => {
    const w = sampleTime === undefined ? omega : Math.tan(Math.min(omega * sampleTime, Math.PI) / 2);
    let sum = 0;
    for (let k = 0; k < rates.length; k++) sum += Math.atan((w - centres[k]) / rates[k]);
    return sum;
  };
}

/** Where to cut an interval that may start at zero or have no end. */
export const between = (low: number, high: number): number =>
  high === Infinity ? 4 * low || 1 : low === 0 ? high / 4 : Math.sqrt(low * high);

interface Node extends Peak {
  readonly phase: number;
}

/**
 * As many samples as take the time of level sets, whose work grows with the cube of the order. A gain that is flat
 * over many poles needs more.
 */
const sampleBudget = (order: number, { rows, cols }: Matrix): number =>
  100 + order ** 3 / (2000 + (order * (rows * cols + 100)) / 32);

/**
 * The peak of a stable response with these poles, to within `CERTIFIED`; undefined if that would take too many
 * samples. `start` is the highest gain known, which must be at least that at infinity.
 */
export function peakBySamples(
  response: Response,
  { poles, D, sampleTime }: Pick<System, 'D' | 'sampleTime'> & { readonly poles: readonly Complex[] },
  start: Peak,
): Peak | undefined {
  const phase = denominatorPhase(poles, sampleTime);
  const nodesAt = (omega: readonly number[]): Node[] =>
    response(omega).map((G, k) => ({
      frequency: omega[k],
      value: complexSpectralNorm(G),
      phase: phase(omega[k]),
    }));
  const top = sampleTime === undefined ? Infinity : Math.PI / sampleTime;
  const nodes = [
    ...nodesAt(ascending([0, start.frequency, top].filter(Number.isFinite))),
    ...(top === Infinity ? [{ frequency: top, value: spectralNorm(D), phase: phase(top) }] : []),
  ];
  let peak = highest([start, ...nodes]);
  let open = nodes.slice(1).map((node, k): [Node, Node] => [nodes[k], node]);
  for (let spent = 0; ;) {
    const fall = ({ value }: Node): number => Math.acos(value / (peak.value * (1 + CERTIFIED)));
    open = open.filter(([a, b]) => !(fall(a) + fall(b) > b.phase - a.phase));
    if (open.length === 0) return { value: peak.value, frequency: peak.frequency };
    if ((spent += open.length) > sampleBudget(poles.length, D)) return undefined;
    const middles = nodesAt(open.map(([a, b]) => between(a.frequency, b.frequency)));
    const best = highest(middles);
    if (best.value > peak.value) {
      const around = open[middles.indexOf(best as Node)].map(({ frequency }) => frequency);
      peak = highest([
        best,
        searchPeak(response, ascending([...around, best.frequency].filter(Number.isFinite))),
      ]);
    }
    open = open.flatMap(([a, b], k): [Node, Node][] => [
      [a, middles[k]],
      [middles[k], b],
    ]);
  }
}
