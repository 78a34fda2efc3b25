// A balancing from the first steps of ADI. Their columns span rational Krylov spaces, so its truncations interpolate
// the model long before the Gramians have converged: well enough for a start that the full model then has to confirm.
import type { LowRankFactors } from '../equations/adi.ts';
import { damping } from '../equations/adi-shifts.ts';
import type { Complex } from '../linalg/types.ts';
import { lyapunovForm } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { isSmall } from '../models/pencil.ts';
import { progress } from '../progress.ts';
import { balance, type Balancing, balancingFor } from './balancing.ts';
import { USUAL_RESIDUAL } from './gramians.ts';
import { gramianIteration, isProvedStable } from './stability.ts';

/** The interpolation error at a mirrored pole has the shifts' damping of that pole as a factor. This much is enough. */
const COVERED = 1e-4;
/** States beyond the order, which show that the spaces are no longer what limits the rank. */
const SPARE_STATES = 5;

/** Factorisations that are begun together. More would mostly be wasted, and keep a thread from the solves. */
const AT_ONCE = 2;

const worstDamping = ({ shifts }: LowRankFactors, poles: readonly Complex[]): number =>
  Math.max(0, ...poles.map((pole) => shifts.reduce((left, shift) => left * damping(shift, pole), 1)));

/** Only converged Gramians show that a model is stable, so this is `balancingFor` unless that has been proved. */
export function roughBalancing(system: System, order: number): Balancing {
  if (isSmall(system) || !isProvedStable(system)) return balancingFor(system, order);
  const iteration = gramianIteration(system);
  let poles: readonly Complex[] = [];
  for (const steps of iteration.stages(AT_ONCE)) {
    const factors = iteration.after(steps);
    progress('Building a stand-in');
    if (factors.residual <= USUAL_RESIDUAL) break;
    if (Math.min(factors.R.cols, factors.L.cols) < order + SPARE_STATES) continue;
    // The poles of the last attempt say, at no cost, whether another is worth making.
    if (worstDamping(factors, poles) > COVERED) continue;
    const balancing = balance(system, factors);
    if (balancing.rank < order + SPARE_STATES) continue;
    poles = allPoles(lyapunovForm(balancing.truncate(order)));
    if (worstDamping(factors, poles) <= COVERED) return balancing;
  }
  return balancingFor(system, order);
}
