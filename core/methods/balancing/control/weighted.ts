// Frequency-weighted balanced truncation: Enns (1984), and the stable variant of Varga and Anderson (2003).
import { compactForm } from '../../../analysis/control/compact.ts';
import type { Weighting } from '../../../analysis/control/weights.ts';
import { denseGramians } from '../../../analysis/gramians/gramians.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { lyapunovFactor } from '../../../equations/dense.ts';
import { semidefiniteFactor } from '../../../linalg/definite.ts';
import { multiply, outer } from '../../../linalg/dense.ts';
import { block, scale } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { cascade, inContinuousTime, soundModel, withSampleTime } from '../../../models/interconnect.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import { dual } from '../../../models/state-space.ts';
import { progress } from '../../../progress.ts';
import { withDcGain } from '../residualize.ts';
import { requireStates, type Truncations, truncationsOf, unscaled } from './truncation.ts';

const transposed = (system: DenseSystem): DenseSystem => dual(system) as ReducedModel;

/** G's block of the controllability Gramian of G·W, as a factor. */
function ennsFactor(G: DenseSystem, W: DenseSystem | undefined): Matrix {
  progress('Computing the weighted Gramians');
  const { R } = denseGramians(cascade(W, G));
  return block(R, R.rows - G.A.rows, 0, G.A.rows, R.cols);
}

/** That of the least Gramian above it which some input matrix gives: −AP − PAᵀ loses its negative eigenvalues. */
const stableFactor = ({ A }: DenseSystem, R: Matrix): Matrix =>
  lyapunovFactor(A, semidefiniteFactor(scale(outer(multiply(A, R), R), -2)));

export type Variant = 'auto' | 'enns' | 'stable';

export interface WeightedTruncation {
  readonly model: ReducedModel;
  readonly values: Float64Array;
  readonly variant: Exclude<Variant, 'auto'>;
}

/** Of a small stable system. `auto` takes Enns's result unless that is unstable. */
export function weightedTruncations(
  system: System,
  { input, output, scales }: Weighting,
): (order: number, matchDc: boolean, variant: Variant) => WeightedTruncation {
  // The stable variant depends on the states, and is meant for balanced ones.
  const G = requireStates(
    compactForm(system.sampleTime ? inContinuousTime(soundModel(system)) : system, scales),
  );
  const [Wi, Wo] = [input, output].map((W) => W && inContinuousTime(W));
  const [R, L] = [ennsFactor(G, Wi), ennsFactor(transposed(G), Wo && transposed(Wo))];
  const known: Partial<Record<Variant, Truncations>> = {};
  const families = {
    enns: () => truncationsOf(G, R, L),
    stable: () => truncationsOf(G, Wi ? stableFactor(G, R) : R, Wo ? stableFactor(transposed(G), L) : L),
  };
  function truncation(order: number, matchDc: boolean, variant: Variant): WeightedTruncation {
    const tried = variant === 'auto' ? 'enns' : variant;
    const { at, values } = (known[tried] ??= families[tried]());
    const own = at(order, matchDc);
    if (variant === 'auto' && !stability(own).stable) return truncation(order, matchDc, 'stable');
    const model = unscaled(withSampleTime(own, system.sampleTime), scales);
    // The way there and back leaves rounding in a D that should be the model's own.
    const isSame = !system.sampleTime && !matchDc;
    return {
      model: isSame ? { ...model, D: system.D } : matchDc ? withDcGain(system, model) : model,
      values,
      variant: tried,
    };
  }
  return truncation;
}
