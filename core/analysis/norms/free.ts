// The norms of a free structure, which are infinite only if its outputs see it drift.
import type { System } from '../../models/model.ts';
import { significant } from '../../significant.ts';
import { infinite } from './h2.ts';
import type { Figure, PeakFigure } from '../results.ts';
import { decayingResponse, freeSplit } from '../stability/structure.ts';

const UNSEEN = 'Of the part that decays: the outputs do not see where the structure drifts to.';

/** `normOf(system)`, unless the system is a free structure. */
export function allowingFree(normOf: (system: System) => Figure, system: System): PeakFigure {
  const split = freeSplit(system);
  if (!split) return normOf(system);
  const response = decayingResponse(split);
  if (response && response.A.rows > 0) {
    const found = normOf(response);
    return { ...found, note: [UNSEEN, found.note].filter(Boolean).join(' ') };
  }
  const elastic = split.elastic.A.rows > 0 ? normOf(split.elastic).value : Infinity;
  const without = Number.isFinite(elastic)
    ? ` Without that motion it is about ${significant(elastic, 4)}.`
    : '';
  return infinite(`The structure is free to move as a rigid body.${without}`);
}
