// Phase in degrees, without the jumps of atan2, and on the same turn of the circle for every model.
import { nearestIndex } from './sampling.ts';

const TURN = 360;

/** One channel of a frequency response. */
export interface Trace {
  readonly omega: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly floor: number;
  readonly floors?: Float64Array;
}

/** NaN where the response is too small to have a phase. */
export function unwrappedPhase({ re, im, floor, floors }: Trace): Float64Array {
  let previous: number | undefined;
  return re.map((real, k) => {
    const size = Math.hypot(real, im[k]);
    if (!(size > (floors?.[k] ?? floor) && size < Infinity)) return NaN;
    const angle = (Math.atan2(im[k], real) * TURN) / (2 * Math.PI);
    previous = angle + TURN * Math.round(((previous ?? angle) - angle) / TURN);
    return previous;
  });
}

/**
 * Gives the phase of other traces, moved by whole turns to lie on that of `reference`. A model that leaves out some
 * resonances may differ by different turns in different bands, so each sample votes, with the weight of how well
 * and how strongly the two responses agree there.
 */
export function phaseAlignedTo(reference: Trace): (trace: Trace) => Float64Array {
  const target = unwrappedPhase(reference);
  return (trace) => {
    const phase = unwrappedPhase(trace);
    const votes = new Map<number, number>();
    phase.forEach((angle, k) => {
      const j = nearestIndex(reference.omega, trace.omega[k]);
      const turns = Math.round((target[j] - angle) / TURN);
      if (Number.isNaN(turns)) return;
      const size = Math.hypot(reference.re[j], reference.im[j]);
      const miss = Math.hypot(trace.re[k] - reference.re[j], trace.im[k] - reference.im[j]);
      votes.set(turns, (votes.get(turns) ?? 0) + Math.sqrt(size) * (size / (size + miss)) ** 4);
    });
    const [turns] = [...votes].reduce((best, vote) => (vote[1] > best[1] ? vote : best), [0, 0]);
    return phase.map((angle) => angle + TURN * turns);
  };
}

/** A delay's lag grows without bound, and is followed for this many turns. */
const TURNS_IN_VIEW = 2;

function advanced(trace: Trace, delay: number): Trace {
  const { omega, re, im } = trace;
  return {
    ...trace,
    re: omega.map((w, k) => re[k] * Math.cos(w * delay) - im[k] * Math.sin(w * delay)),
    im: omega.map((w, k) => im[k] * Math.cos(w * delay) + re[k] * Math.sin(w * delay)),
  };
}

/**
 * The phases of traces that share a delay, on the turn of the first. A delay turns faster than a grid follows, so it is
 * taken out while they are unwrapped. Beyond `limit` there is only the delay to see.
 */
export function delayedPhases(
  traces: readonly Trace[],
  delay: number,
): { phases: Float64Array[]; limit?: number } {
  if (traces.length === 0) return { phases: [] };
  if (delay === 0) return { phases: traces.map(phaseAlignedTo(traces[0])) };
  const bare = traces.map((trace) => advanced(trace, delay));
  const own = bare.map(phaseAlignedTo(bare[0]));
  const lag = (omega: number): number => (omega * delay * TURN) / (2 * Math.PI);
  return {
    phases: own.map((phase, at) => phase.map((angle, k) => angle - lag(traces[at].omega[k]))),
    limit:
      Math.max(...own[0].map((angle) => Math.abs(angle) || 0)) +
      lag(traces[0].omega[0]) +
      TURNS_IN_VIEW * TURN,
  };
}

/** Each of these phases, moved by whole turns to lie nearest to a curve. Beyond the curve they keep its last turn. */
export function onTurnOf(
  along: Float64Array,
  curve: Float64Array,
  omega: Float64Array,
  phases: Float64Array,
): Float64Array {
  let turns = 0;
  return phases.map((phase, k) => {
    const nearest = Math.round((curve[nearestIndex(along, omega[k])] - phase) / 360);
    if (omega[k] <= along.at(-1)! && Number.isFinite(nearest)) turns = nearest;
    return phase + 360 * turns;
  });
}
