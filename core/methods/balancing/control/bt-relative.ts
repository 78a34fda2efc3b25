import * as z from 'zod';
import { compactForm } from '../../../analysis/control/compact.ts';
import { denseGramians } from '../../../analysis/gramians/gramians.ts';
import { hinfNorm } from '../../../analysis/norms/hinf.ts';
import { requireStable } from '../../../analysis/stability/stability.ts';
import { lyapunovFactor } from '../../../equations/dense.ts';
import { solveRiccati } from '../../../equations/riccati.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { spectralZeros } from '../../../judge/measures/pointwise.ts';
import { modulus } from '../../../linalg/complex.ts';
import { inner, multiply, outer, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { add, identity, scale, stacked, subtract, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { inContinuousTime, soundModel, withSampleTime } from '../../../models/interconnect.ts';
import { field } from '../../../options.ts';
import { significant } from '../../../significant.ts';
import { requiredOrder } from '../../common/options/options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { onWholeSystem, rankWarnings, requireStates, truncationsOf, valuesPlot } from './truncation.ts';

const TITLE = 'Relative-error truncation';

/** As shares of the peak gain: the β of a model that needs one, the least that is safe, and a D that counts as none. */
const FLOOR = { usual: 1e-3, safe: 1e-4, none: 1e-6 };
/** A zero this near the axis, for its size, is on it. */
const ON_AXIS = 1e-6;
/** Above this residual, the Riccati equation has not been solved. */
const SOLVED = 1e-7;
/** A value this near to one belongs to a zero in the right half-plane. */
const UNIT = 1e-7;

/** Whether the gain stays clear of zero in every direction, at every frequency. */
function needsNoFloor(G: ReducedModel, peak: number): boolean {
  const least = G.D.rows <= G.D.cols ? kernel().singularValues(G.D).at(-1)! : 0;
  const zeros = least > FLOOR.none * peak ? spectralZeros(G, 0) : undefined;
  const fastest = Math.max(...(zeros ?? []).map(modulus));
  return (
    zeros?.every(
      (zero) => Math.abs(zero.re) > ON_AXIS * modulus(zero) + Math.sqrt(Number.EPSILON) * ON_AXIS * fastest,
    ) ?? false
  );
}

/** The observability Gramian of the spectral factor of GG* + β²I, as a factor. P = R Rᵀ is the usual one. */
function spectralFactorGramian({ A, B, C, D }: ReducedModel, R: Matrix, beta: number): Matrix {
  const failure = new InputError('The Riccati equation of the relative error could not be solved. Raise β.', {
    remedies: [{ setting: 'beta', value: 'X' }],
  });
  const root = kernel().qr(stacked([transpose(D), scale(identity(D.rows), beta)])).R;
  const H = add(outer(R, multiply(C, R)), outer(B, D));
  // With DDᵀ + β²I scaled to the identity, the equation is AᵀQ + QA + (C − HᵀQ)ᵀ(C − HᵀQ) = 0.
  const [Cw, Ht] = [solve(root, C, true), solve(root, transpose(H), true)];
  const equation = { A: subtract(A, inner(Ht, Cw)), G: scale(inner(Ht, Ht), -1), H: inner(Cw, Cw) };
  const { X, residual } = explainBreakdown(
    () => solveRiccati(equation),
    () => failure,
  );
  if (!(residual <= SOLVED)) throw failure;
  return lyapunovFactor(transpose(A), transpose(subtract(Cw, multiply(Ht, X))));
}

/** Balanced stochastic truncation: Desai and Pal (1984), with the bound of Green (1988). */
export const btRelative = defineMethod({
  id: 'bt-relative',
  title: TITLE,
  goal: 'balancing',
  summary:
    'Keeps the error small beside the gain at every frequency, so that the Bode plot holds where the gain is low too.',
  citations: [
    'U. B. Desai and D. Pal, “A transformation approach to stochastic model reduction”, IEEE Trans. Automat. Control 29(12), 1097–1100, 1984.',
    'M. Green, “A relative error bound for balanced stochastic truncation”, IEEE Trans. Automat. Control 33(10), 961–965, 1988.',
  ],
  kinds: FIRST_ORDER_KINDS,
  // A free structure's elastic part would not do: the error is relative to the whole response.
  needsStability: false,
  options: z.object({
    order: requiredOrder,
    beta: field(z.number().min(0).optional(), {
      title: 'Least gain β',
      description: `Gains below it count as that. Left out, it is 0 if the gain never vanishes, and otherwise ${FLOOR.usual} of the peak gain.`,
    }),
    matchDc: field(z.boolean().default(false), {
      title: 'Match the DC gain',
      description: 'Singular perturbation: exact at DC, with the same bound.',
    }),
  }),
  run: (model, { order, matchDc, beta: given }, context) =>
    onWholeSystem(model, context, TITLE, (system) => {
      requireStable(system, TITLE);
      const G = requireStates(compactForm(system.sampleTime ? inContinuousTime(soundModel(system)) : system));
      const peak = hinfNorm(G).value;
      const isClear = !given && needsNoFloor(G, peak);
      if (given === 0 && !isClear)
        throw new InputError('The gain vanishes at some frequency, or at infinity, so β must be above zero.');
      const beta = given ?? (isClear ? 0 : FLOOR.usual * peak);
      const { R } = denseGramians(G);
      const { at, values } = truncationsOf(G, R, spectralFactorGramian(G, R, beta));
      const units = values.filter((value) => value > 1 - UNIT).length;
      if (order < units) {
        const cause =
          beta === 0
            ? 'for the zeros in the right half-plane'
            : 'to keep the relative error bounded at this β';
        throw new InputError(`The order must be at least ${units}, ${cause}.`);
      }
      const reduced = at(order, matchDc);
      const tail = values.subarray(reduced.A.rows);
      const bound = Math.expm1(tail.reduce((sum, value) => sum + 2 * Math.atanh(value), 0));
      const isLow =
        beta > 0 && beta < FLOOR.safe * peak && kernel().singularValues(G.D).at(-1)! < FLOOR.safe * peak;
      return {
        model: withSampleTime(reduced, system.sampleTime),
        measure: { type: 'relative', beta, bound },
        preserved: ['stability', ...(matchDc ? ['DC gain'] : [])],
        warnings: [
          ...rankWarnings(reduced, order),
          ...(isLow
            ? [`β is below ${FLOOR.safe} of the peak gain, where the Riccati equation loses its accuracy.`]
            : []),
        ],
        notes:
          beta > 0
            ? [`β is ${significant(beta, 6)}: where the gain is lower, the error is measured against β.`]
            : [],
        diagnostics: [valuesPlot('Stochastic Hankel values', values, reduced.A.rows)],
      };
    }),
});
