// Any system as x⁺ = A x + B u, y = C x + D u, known only by products with A and Aᵀ.
import { type Band, frequencyScale } from '../../../analysis/stability/spectrum.ts';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { complex, modulus } from '../../../linalg/complex.ts';
import { multiply } from '../../../linalg/dense.ts';
import { add, combine, norm, scale, transpose, zeros } from '../../../linalg/matrix.ts';
import { geometricSpace } from '../../../linalg/spacing.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { System } from '../../../models/model.ts';
import { atShift, pencilOf, withPencil } from '../../../models/pencil.ts';
import { everyPole } from '../../../models/size.ts';
import { progress } from '../../../progress.ts';

export interface DiscreteView {
  apply(X: Matrix, transposed?: boolean): Matrix;
  readonly B: Matrix;
  readonly C: Matrix;
  readonly D: Matrix;
  /** The view's observability factor as that of the system itself: E⁻ᵀR. */
  ownLeft(R: Matrix): Matrix;
}

/**
 * Lends the view to `use`. With ξ it is the bilinear image of a continuous system, which has the same Gramians: with
 * M = (ξE − A)⁻¹, that is (2ξME − I, √(2ξ)MB, √(2ξ)CME, D + CMB), all from one factorisation.
 */
export function withDiscreteView<T>(
  system: System,
  xi: number | undefined,
  use: (view: DiscreteView) => T,
): T {
  const [pencil, { B, C, D }] = [pencilOf(system), system];
  return pencil.withInverseE((solveE) => {
    const ownLeft = (R: Matrix): Matrix => solveE(R, true);
    if (xi === undefined) {
      const apply: DiscreteView['apply'] = (X, transposed) =>
        transposed ? pencil.applyA(ownLeft(X), true) : solveE(pencil.applyA(X));
      return use({ apply, B: solveE(B), C, D, ownLeft });
    }
    return atShift(pencil, complex(xi), (resolvent) => {
      const damped: DiscreteView['apply'] = (X, transposed) =>
        transposed ? pencil.applyE(resolvent.solve(X, true).re, true) : resolvent.solve(pencil.applyE(X)).re;
      const [MB, weight] = [resolvent.solve(B).re, Math.sqrt(2 * xi)];
      return use({
        apply: (X, transposed) => (X.cols > 0 ? combine(2 * xi, damped(X, transposed), -1, X) : X),
        B: scale(MB, weight),
        C: scale(transpose(damped(transpose(C), true)), weight),
        D: add(D, multiply(C, MB)),
        ownLeft,
      });
    });
  });
}

/** Poles beyond the frequency at which the gain has fallen to this share leave no trace in the response. */
const FADED = 1e-8;

/** From the slowest pole to the fastest that matters. Heeding all those of a fine grid would take ten times the steps. */
function bandThatMatters(system: System): Band {
  const { low, high } = frequencyScale(system);
  const points = geometricSpace(low, high, 2 + Math.floor(Math.log10(high / low)));
  const strictlyProper = withPencil({ ...system, D: zeros(system.D.rows, system.D.cols) }, pencilOf(system));
  const gains = transferAt(
    strictlyProper,
    points.map((s) => complex(s)),
  ).map(({ re }) => norm(re));
  const last = gains.findLastIndex((gain) => gain >= FADED * Math.max(...gains));
  return { low, high: points[last + 1] ?? high };
}

const CANDIDATES = 100;

/** The ξ under which the poles that matter decay fastest. Of a large model only the ends of their band are known. */
export function bilinearParameter(system: System): number {
  progress('Choosing the bilinear map');
  const { low, high } = bandThatMatters(system);
  // The margin keeps the pole that the band ends at from being lost to rounding.
  const poles = everyPole(system)?.filter((pole) => modulus(pole) <= 1.01 * high);
  if (!poles) return Math.sqrt(low * high);
  const slowestDecay = (xi: number): number =>
    Math.min(...poles.map(({ re, im }) => (-re * xi) / ((xi - re) ** 2 + im ** 2)));
  const candidates = geometricSpace(low, high, CANDIDATES);
  const decays = candidates.map(slowestDecay);
  return candidates[decays.indexOf(Math.max(...decays))];
}
