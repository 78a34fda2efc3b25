// A candidate's error and properties, found from its transfer function alone.
import { bandErrors } from '../../analysis/band.ts';
import { passivity } from '../../analysis/passivity.ts';
import type { ErrorFigure } from '../../analysis/results.ts';
import { stability } from '../../analysis/stability.ts';
import { dcError } from '../../judge/dc.ts';
import { normError } from '../../judge/norm-errors.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Model, System } from '../../models/model.ts';
import type { ProperPart } from '../../models/proper-part.ts';
import type { Property, Request } from './request.ts';

/** A DC gain that is matched by construction agrees to rounding, which stiffness can swell to this. */
const SAME_DC_GAIN = 1e-8;

export interface Verdict {
  readonly error: ErrorFigure;
  /** The requested properties that it lacks. */
  readonly lacks: readonly Property[];
}

function errorOf(full: System, reduced: System, { norm, band, target }: Request): ErrorFigure {
  if (band) return bandErrors(full, reduced, band)[norm];
  return normError(full, reduced, norm, target);
}

export function judge(
  model: Model,
  { system, polynomial }: ProperPart,
  candidate: Model,
  request: Request,
): Verdict {
  const reduced = firstOrder(candidate);
  const holds: Record<Property, () => boolean> = {
    stability: () => stability(reduced).stable === true,
    passivity: () => passivity({ system: reduced, polynomial }).holds,
    structure: () => candidate.kind === model.kind,
    'DC gain': () => (dcError(system, reduced)?.relative ?? Infinity) <= SAME_DC_GAIN,
  };
  return {
    error: errorOf(system, reduced, request),
    lacks: request.keeps.filter((property) => !holds[property]()),
  };
}
