import * as z from 'zod';
import { compactForm } from '../../../analysis/control/compact.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { lyapunovFactorFromSchur } from '../../../equations/dense.ts';
import { closedLoopScale, solveRiccati } from '../../../equations/riccati.ts';
import { explainBreakdown, InputError } from '../../../errors.ts';
import { inner, multiply, outer, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, identity, norm, stacked, subtract, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { inContinuousTime, withSampleTime } from '../../../models/interconnect.ts';
import { dual } from '../../../models/state-space.ts';
import { progress } from '../../../progress.ts';
import { requiredOrder } from '../../common/options/options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { checkAims, scaleNotes, scaleOptions, scalesFor } from './options.ts';
import {
  onWholeSystem,
  rankWarnings,
  requireStates,
  truncationsOf,
  unscaled,
  valuesPlot,
} from './truncation.ts';

const TITLE = 'Coprime-factor truncation';

const UNSOLVED =
  'The Riccati equation of the coprime factors could not be solved. An unstable mode may be all but out of reach of the inputs or the outputs.';

/** Newton's method converges quadratically, so after a change this small the next would be rounding. */
const SETTLED = 1e-7;
const MOST_STEPS = 30;

/** M with MᵀM = I + DᵀD. */
const rootOf = (D: Matrix): Matrix => kernel().qr(stacked([identity(D.cols), D])).R;

/** L, where Q = L Lᵀ is the stabilising solution of the control Riccati equation with the cost |y|² + |u|². */
function riccatiFactor({ A, B, C, D }: ReducedModel): Matrix {
  const [inputs, outputs] = [rootOf(D), rootOf(transpose(D))];
  const [Bw, Cw] = [transpose(solve(inputs, transpose(B), true)), solve(outputs, C, true)];
  const F = subtract(A, multiply(Bw, solve(inputs, inner(D, C), true)));
  const equation = { A: F, G: outer(Bw, Bw), H: inner(Cw, Cw) };
  let gain = multiply(
    explainBreakdown(() => solveRiccati(equation, closedLoopScale(equation)), UNSOLVED).X,
    Bw,
  );
  // Newton's steps (Kleinman, 1968) give the factor itself, and so its small values.
  for (let step = 0; step < MOST_STEPS; step++) {
    progress('Solving a Riccati equation');
    const closed = kernel().schur(transpose(subtract(F, outer(Bw, gain))));
    if (closed.values.some(({ re }) => re >= 0)) break;
    const L = lyapunovFactorFromSchur(closed, beside([transpose(Cw), gain]));
    const next = multiply(L, inner(L, Bw));
    if (norm(subtract(next, gain)) <= SETTLED * norm(next)) return L;
    gain = next;
  }
  throw new InputError(UNSOLVED);
}

/** LQG balancing (Jonckheere and Silverman, 1983), which truncates the normalised coprime factors (Meyer, 1990). */
export const btCoprime = defineMethod({
  id: 'bt-coprime',
  title: TITLE,
  goal: 'balancing',
  summary:
    'For a plant that feedback will act on, stable or not: keeps the ν-gap small, so that a controller for the result suits the model.',
  citations: [
    'D. G. Meyer, “Fractional balanced reduction: model reduction via fractional representation”, IEEE Trans. Automat. Control 35(12), 1341–1345, 1990.',
    'G. Vinnicombe, “Frequency domain uncertainty and the graph topology”, IEEE Trans. Automat. Control 38(9), 1371–1383, 1993.',
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  suits: (_, analysis) =>
    analysis.stability?.stable === false
      ? {
          reason:
            'The model is not stable by itself. If feedback is to act on it, this keeps what a controller relies on.',
        }
      : undefined,
  options: z.object({ order: requiredOrder, ...scaleOptions }),
  check: checkAims,
  run: (model, options, context) =>
    onWholeSystem(model, context, TITLE, (system) => {
      const scales = scalesFor(system, options);
      const G = inContinuousTime(requireStates(compactForm(system, scales)));
      const { at, values } = truncationsOf(G, riccatiFactor(dual(G) as ReducedModel), riccatiFactor(G));
      const reduced = unscaled(withSampleTime(at(options.order), system.sampleTime), scales);
      const factorValues = values.map((value) => value / Math.hypot(1, value));
      const tail = factorValues.subarray(reduced.A.rows);
      const least = (tail[0] ?? 0).toPrecision(6);
      return {
        model: system.sampleTime ? reduced : { ...reduced, D: system.D },
        measure: {
          type: 'gap',
          bound: Math.min(1, 2 * tail.reduce((sum, value) => sum + value, 0)),
          ...(scales && { scales }),
          ...(stability(system).stable === false && { needNotDecay: true }),
        },
        warnings: rankWarnings(reduced, options.order),
        notes: [
          ...scaleNotes(options, scales),
          `The ν-gap of this truncation is at least ${least}. Poles that do not decay may have moved, which the gap allows for.`,
        ],
        diagnostics: [valuesPlot('Hankel values of the coprime factors', factorValues, reduced.A.rows)],
      };
    }),
});
