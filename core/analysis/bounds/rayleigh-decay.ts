// The rate of decay of a structure with Rayleigh damping, whose dissipative realisation falls apart into its modes.
import { definiteFamily, safeLeastEigenvalue } from '../../linalg/definite.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { SecondOrder } from '../../models/model.ts';
import type { Rayleigh } from '../../models/structure/rayleigh.ts';

/** Modes this many times above the first in ω² decay as an infinitely fast one does. */
const WIDEST = 1e16;
const SAMPLES = 2000;

/**
 * μ of Panzer, Wolf and Lohmann (2013), (3), at half of α*, as the worst of all modes that the structure could have.
 * Undefined unless M and K are definite. It takes three factorisations of the model's own size.
 */
export function rayleighDecay(
  { M, K }: SecondOrder,
  rayleigh: Rayleigh,
  mostWork: number,
): number | undefined {
  const family = definiteFamily([K, M], mostWork);
  const stiffness = family(0, 1) && family(1, 0);
  const least = stiffness && safeLeastEigenvalue(family, stiffness, M);
  if (!least) return undefined;
  const damping = (square: number): number => rayleigh.alpha + rayleigh.beta * square;
  // α* of a single mode grows with its frequency, so the first mode sets it.
  const alpha = 0.5 / (1 / damping(least) + damping(least) / (4 * least));
  // The lesser root of det(S − tE), with S = [2αk αd; αd 2(d − α)] and E = [k α; α 1], divided by k.
  const rate = (k: number): number => {
    const d = damping(k);
    const a = 1 - (alpha * alpha) / k;
    const c = 4 * alpha * (d - alpha) - (alpha * alpha * d * d) / k;
    return c / (d * a + Math.sqrt(Math.max(0, d * d * a * a - a * c))) / 2;
  };
  return -Math.min(...geometricSpace(least, WIDEST * least, SAMPLES).map(rate));
}
