// A large model's overview is its stand-in's, with each figure marked by how far that may be off.
import { EXACT_WITHIN } from '../analysis/norms/h2.ts';
import type { AnalysisPart, AnalysisParts, Figure, Roots } from '../analysis/results.ts';
import { significant } from '../significant.ts';
import { summarize } from '../models/kinds.ts';
import { differenceAt } from './gap.ts';
import type { StandIn } from './types.ts';

export function statesOf({ model }: StandIn): number {
  const { order, states = order } = summarize(model);
  return states;
}

const sentences = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(' ');

function marked<Found extends Figure>(
  figure: Found,
  standIn: StandIn,
  doubt: number,
  isExact: boolean,
): Found {
  if (!Number.isFinite(figure.value)) return figure;
  const source = `From a stand-in of ${statesOf(standIn)} states, which differs from the model by about ${significant(doubt, 1)} in this norm.`;
  const undecided = standIn.stability.stable === null ? 'It holds only if the model is stable.' : undefined;
  const quality = isExact && !undecided ? figure.quality : 'estimate';
  return { ...figure, quality, note: sentences(figure.note, source, undecided) };
}

const partial = (roots: Roots): Roots => ({ ...roots, complete: false });

type Marks = {
  readonly [Part in AnalysisPart]?: (found: AnalysisParts[Part], standIn: StandIn) => AnalysisParts[Part];
};

/** The parts that come from the stand-in, and what is then to be said of each. */
export const FROM_STAND_IN: Marks = {
  h2: (figure, standIn) =>
    marked(figure, standIn, standIn.distance.h2, standIn.distance.h2 <= 0.1 * EXACT_WITHIN * figure.value),
  // A resonance that no round has shown could be higher, however unlikely that is.
  hinf: (figure, standIn) => marked(figure, standIn, standIn.distance.hinf, false),
  // No Hankel value moves by more than the H∞ distance.
  hankel: ({ values }, { distance }) => ({
    values: values.filter((value, k) => k === 0 || value > distance.hinf),
    quality: 'estimate',
  }),
  poles: partial,
  zeros: partial,
  response: (response, { distance, gap }) => ({
    ...response,
    quality: 'estimate',
    floor: response.floor + distance.hinf,
    floors: response.omega.map((omega) => response.floor + Math.min(distance.hinf, differenceAt(gap, omega))),
  }),
  step: (response) => ({ ...response, quality: 'estimate' }),
  impulse: (response) => ({ ...response, quality: 'estimate' }),
};
