// How far a loop is from instability, and from another loop around the same plant.
import { complex, modulus } from '../../linalg/complex.ts';
import { complexAt, complexSpectralNorm, complexSubtract } from '../../linalg/complex-matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import { allPoles } from '../../models/dense-form.ts';
import { unwarped } from '../../models/interconnect.ts';
import type { Peak } from '../norms/peak-gain.ts';
import { ascending } from '../response/frequency.ts';
import { type Loop, sensitivityOf } from './loop.ts';
import type { LoopFigures } from './measures.ts';
import { crossings, peakOver } from './peaks.ts';

/** A gain below this, at a crossing of the negative real axis, is a pole on the axis but for rounding. */
const NO_GAIN = 1e-8;
/** A delay crosses the real axis without end, so only those crossings are refined whose gain is nearest to one. */
const MOST_CROSSINGS = 8;

/** The factors on the gain at which a closed-loop pole reaches the axis. */
function criticalGains({ grid, L, plant, controller }: Loop, at: (omega: number) => Complex): number[] {
  const values = L(grid).map((sample) => complexAt(sample, 0, 0));
  const intervals = range(grid.length - 1)
    .filter((k) => values[k].im * values[k + 1].im <= 0 && Math.min(values[k].re, values[k + 1].re) < 0)
    .map((k) => ({ ends: [grid[k], grid[k + 1]], level: Math.log(modulus(values[k])) }))
    .sort((a, b) => Math.abs(a.level) - Math.abs(b.level));
  const nearest = [true, false].flatMap((isAbove) =>
    intervals.filter(({ level }) => level > 0 === isAbove).slice(0, MOST_CROSSINGS),
  );
  const integrates = [plant.system, controller].flatMap(allPoles).some((pole) => modulus(pole) < grid[0]);
  const direct = plant.system.D.data[0] * controller.D.data[0];
  return [
    ...(integrates ? [] : [at(0)]),
    ...nearest.flatMap(({ ends }) => crossings(ends, (omega) => at(omega).im)).map(at),
    complex(plant.delays ? -Math.abs(direct) : direct),
  ]
    .map(({ re }) => -1 / re)
    .filter((gain) => gain > NO_GAIN && gain < 1 / Number.EPSILON);
}

/** The worst over all crossings. */
function marginsOf(loop: Loop): Omit<LoopFigures, 'stable'> {
  const at = (omega: number): Complex => complexAt(loop.L([omega])[0], 0, 0);
  const gains = criticalGains(loop, at);
  // The further lag that takes each crossover to −1, from 0 to 2π.
  const lags = crossings(loop.grid, (omega) => modulus(at(omega)) - 1).map((omega) => ({
    lag: Math.PI + Math.atan2(at(omega).im, at(omega).re),
    omega: unwarped(omega, loop.plant.sampleTime),
  }));
  const staysHigh = !loop.plant.sampleTime && modulus(at(loop.grid.at(-1)!)) >= 1;
  const found = {
    gainUp: Math.min(...gains.filter((gain) => gain > 1)),
    gainDown: Math.max(...gains.filter((gain) => gain < 1)),
    phase: (180 / Math.PI) * Math.min(...lags.map(({ lag }) => Math.min(lag, 2 * Math.PI - lag))),
    delay: staysHigh ? 0 : Math.min(...lags.map(({ lag, omega }) => lag / omega)),
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => Number.isFinite(value)));
}

export function loopFigures(loop: Loop): LoopFigures {
  if (!loop.isStable) return { stable: false };
  const { value } = peakOver(loop.grid, (omega) =>
    loop.L(omega).map((L) => complexSpectralNorm(sensitivityOf(L))),
  );
  const isSingle = loop.controller.D.data.length === 1;
  return { stable: true, peakSensitivity: value, ...(isSingle && marginsOf(loop)) };
}

/** The peak of S − Sr, which is infinite if the second loop is unstable. */
export function sensitivityChange(before: Loop, after: Loop): Peak {
  if (!after.isStable) return { value: Infinity, frequency: Infinity };
  return peakOver(ascending([...before.grid, ...after.grid]), (omega) => {
    const theirs = after.L(omega).map(sensitivityOf);
    return before.L(omega).map((L, k) => complexSpectralNorm(complexSubtract(sensitivityOf(L), theirs[k])));
  });
}
