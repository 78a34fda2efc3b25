// The verdict on a result's stability, which may take the model into account.
import { circuitStability } from '../analysis/circuit/passivity.ts';
import { freeResult } from '../analysis/stability/free-result.ts';
import { type Stability, verdictOf } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { sequenceStability } from '../analysis/time-varying/stability.ts';
import { modulus } from '../linalg/complex.ts';
import { allPoles } from '../models/dense-form.ts';
import type { Model, System } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';
import { properPart } from '../models/proper-part.ts';
import { schurOf } from '../models/size.ts';
import { denseForms } from '../models/structure/first-order.ts';
import { SAME_PART } from './norm-errors.ts';
import { partsOf } from './parts.ts';

/** Rounding leaves a result's rigid-body poles within this share of its largest. */
const NEAR_ZERO = 1e-4;

function hasPoleNearZero(system: System): boolean {
  const sizes = allPoles(system).map(modulus);
  return Math.min(...sizes) <= NEAR_ZERO * Math.max(...sizes);
}

/**
 * A first-order result does not know that its poles at zero are rigid-body modes, and rounding scatters them to
 * either side. So a result that keeps the undamped modes of a free or marginal model, and no others, has its verdict.
 */
export function resultStability(model: Model, reduced: Model): Stability {
  if (reduced.attached?.netlist && model.attached?.netlist) return circuitStability(reduced.attached.netlist);
  if (reduced.kind === 'time-varying') return sequenceStability(reduced);
  const { system } = properPart(reduced);
  const own = stability(system);
  if (model.kind === 'time-varying' || model.kind === 'sampled' || verdictOf(own) === 'free') return own;
  if (own.stable && !(secondOrderOf(model) && hasPoleNearZero(system))) return own;
  // The verdict on a large model is dear, and an unstable step of an iteration is no reason to ask for it.
  const full = (model.kind === 'second-order' ? denseForms(model)?.proper : properPart(model))?.system;
  if (!full || !schurOf(full)) return own;
  const given = stability(full);
  if (!['free', 'marginal'].includes(verdictOf(given))) return own;
  const free = freeResult(full, system);
  if (free) return free.stability;
  const parts = partsOf(full, system);
  return parts?.kept && parts.kept.mismatch <= SAME_PART && stability(parts.reduced).stable ? given : own;
}
