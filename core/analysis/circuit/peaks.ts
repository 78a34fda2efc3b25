// The peaks of a reduced circuit's error. Where a circuit rings they are as narrow as its resonances, so no fixed grid
// finds them. The reduced circuit's own resonances say where to look.
import { range } from '../../linalg/spacing.ts';
import type { Netlist } from '../../models/circuit/netlist.ts';
import { progress } from '../../progress.ts';
import { circuitError } from './measure.ts';
import { affordableSolves, terminatedResponse } from './solves.ts';

/** As many frequencies as fit into this, at the elements times the pins each. */
const WORK = 1e7;
/** How many of the highest peaks are climbed, and by how many golden sections each. */
const CLIMB = { peaks: 8, steps: 6 };
const SECTION = (3 - Math.sqrt(5)) / 2;

export interface Peak {
  readonly omega: number;
  readonly value: number;
}

export interface PeakSearch {
  /** The sharp resonances of the reduced circuit, the sharpest first, and the band's end. */
  readonly sharp: readonly number[];
  readonly high: number;
  /** Where to look between each two of them, as shares of the gap. */
  readonly between: readonly number[];
  readonly pins: readonly number[];
}

function climbed(bracket: readonly Peak[], at: (omega: number) => Peak): Peak {
  let [left, top, right] = bracket;
  for (let step = 0; step < CLIMB.steps; step++) {
    const far = right.omega - top.omega > top.omega - left.omega ? right : left;
    const trial = at(top.omega + SECTION * (far.omega - top.omega));
    const [lower, higher] = trial.value > top.value ? [top, trial] : [trial, top];
    top = higher;
    if (lower.omega < top.omega) left = lower;
    else right = lower;
  }
  return top;
}

/** The peaks, the highest first, how many frequencies were solved, and how many resonances were too dear to visit. */
export function errorPeaks(
  original: Netlist,
  reduced: Netlist,
  { sharp, high, between, pins }: PeakSearch,
): { peaks: Peak[]; solves: number; passedOver: number } {
  const spare = affordableSolves(original, pins.length, WORK) - CLIMB.peaks * CLIMB.steps;
  const visited = sharp.slice(0, Math.max(0, Math.floor(spare / (1 + between.length))));
  const passedOver = sharp.length - visited.length;
  if (visited.length === 0) return { peaks: [], solves: 0, passedOver };
  const [full, small] = [original, reduced].map((each) =>
    terminatedResponse(each, original.terminations, pins),
  );
  let solves = 0;
  const at = (omega: number): Peak => {
    progress('Looking for the peaks of the error');
    solves++;
    return { omega, value: circuitError(full(omega), small(omega)).value };
  };
  const ends = [0, ...visited.toSorted((a, b) => a - b), high];
  const swept = ends
    .slice(1)
    .flatMap((end, k) => [...between.map((share) => ends[k] + share * (end - ends[k])), end])
    .map(at);
  const peaks = range(swept.length)
    .map((k) => [swept[k - 1] ?? swept[k], swept[k], swept[k + 1] ?? swept[k]])
    .filter(([left, top, right]) => top.value >= Math.max(left.value, right.value))
    .sort(([, a], [, b]) => b.value - a.value)
    .map((bracket, rank) => (rank < CLIMB.peaks ? climbed(bracket, at) : bracket[1]))
    .sort((a, b) => b.value - a.value);
  return { peaks, solves, passedOver };
}
