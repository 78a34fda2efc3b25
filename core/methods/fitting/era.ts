import * as z from 'zod';
import type { HeldOut } from '../../analysis/results.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { InputError } from '../../errors.ts';
import { gapsFrom, impulseTerms, rmsOf, valuesBeside } from '../../judge/sample-errors.ts';
import { complex, modulus } from '../../linalg/complex.ts';
import { inner, multiply, numericalRank, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  beside,
  block,
  blockDiagonal,
  column,
  columns,
  fromRows,
  scaleColumns,
  tabulate,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import { allPoles } from '../../models/dense-form.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Model, ModelSummary } from '../../models/model.ts';
import { fromSamples, keepSamples, samplesOf, timeStepOf } from '../../models/sampled/samples.ts';
import { field } from '../../options.ts';
import { progress } from '../../progress.ts';
import { defineMethod, type Outcome } from '../method.ts';
import { smallestOrder } from './order.ts';
import { FEWEST_TO_HOLD, HELD_EVERY } from './outcome.ts';
import {
  type Aim,
  fitOrder,
  holdOut,
  measured,
  poleTable,
  rmsAim,
  type Samples,
  standing,
  targetRms,
} from './request.ts';

/** The Hankel matrix has at most about so many rows and columns. Its SVD costs rows² · columns. */
const [MOST_ROWS, MOST_COLUMNS] = [400, 6000];
/** Below this share of the largest, a singular value is rounding. */
const RESOLVED = 1e-14;

/** The model whose exp(A·step) this is. An eigenvalue with no real logarithm becomes a real pole of its decay. */
function continuous({ A, B, C, D }: ReducedModel, step: number): ReducedModel {
  const { values, vectors } = kernel().eigen(A);
  const kept = range(values.length).filter((k) => values[k].im >= 0);
  const V = beside(
    kept.flatMap((k) => [column(vectors.re, k), column(vectors.im, k)].slice(0, values[k].im > 0 ? 2 : 1)),
  );
  const blockOf = (λ: Complex): Matrix => {
    const { re, im } = complex(
      Math.log(Math.max(modulus(λ), Number.EPSILON)) / step,
      Math.atan2(λ.im, λ.re) / step,
    );
    return fromRows(
      λ.im === 0
        ? [[re]]
        : [
            [re, im],
            [-im, re],
          ],
    );
  };
  return denseModel({
    A: blockDiagonal(kept.map((k) => blockOf(values[k]))),
    B: solve(V, B),
    C: multiply(C, V),
    D,
  });
}

/** The singular values of the samples' Hankel matrix, and the model of each order. */
function realizations(samples: Samples): {
  values: Float64Array;
  rank: number;
  at(order: number): ReducedModel;
} {
  progress('Forming the Hankel matrix');
  const { inputs, outputs, sampleTime, re } = samples;
  const first = sampleTime === undefined ? 0 : 1;
  const terms = samples.axis.length - first;
  const down = Math.max(1, Math.min(Math.floor(terms / 2), Math.ceil(MOST_ROWS / outputs)));
  const across = Math.min(terms - down, Math.ceil(MOST_COLUMNS / inputs));
  const [H, shifted] = [first, first + 1].map((start) =>
    tabulate(
      down * outputs,
      across * inputs,
      (i, j) => re[(i % outputs) + outputs * (j + inputs * (start + Math.floor(i / outputs)))],
    ),
  );
  const { U, values, V } = kernel().svd(H);
  if (!(values[0] > 0)) throw new InputError('The impulse response is zero, so there is nothing to fit.');
  const rank = numericalRank(values, RESOLVED);
  const part = (vectors: Matrix, power: number): Matrix =>
    scaleColumns(
      columns(vectors, 0, rank),
      values.map((value) => value ** power),
    );
  const A = inner(part(U, -0.5), multiply(shifted, part(V, -0.5)));
  const [B, C] = [transpose(part(V, 0.5)), part(U, 0.5)];
  const D = first ? samplesOf(samples)[0].re : zeros(outputs, inputs);
  return {
    values,
    rank,
    at(asked) {
      const n = Math.min(asked, rank);
      const parts = {
        A: block(A, 0, 0, n, n),
        B: block(B, 0, 0, n, inputs),
        C: block(C, 0, 0, outputs, n),
        D,
      };
      const model = denseModel({ ...parts, D: block(D, 0, 0, outputs, inputs), sampleTime });
      return first ? model : continuous(model, timeStepOf(samples));
    },
  };
}

/** The error on the last fifth of the samples, of a model of the others. */
function predictionError(samples: Samples, order: number): HeldOut | undefined {
  const count = samples.axis.length;
  if (count < FEWEST_TO_HOLD) return undefined;
  const seen = count - Math.floor(count / HELD_EVERY);
  const model = realizations(keepSamples(samples, range(seen))).at(order);
  const value = rmsOf(gapsFrom(samples, valuesBeside(samples, model)).slice(seen));
  const note = 'The last fifth, left out of a second fit.';
  return { value, relative: value / rmsOf(samplesOf(samples)), note };
}

/** An unstable model's error counts this many times, so that the search takes one only if no other comes near. */
const UNSTABLE_PRICE = 10;
const MOST_ORDER = 200;

export function realizeImpulse(
  samples: Samples,
  aim: Aim,
  order: number | undefined,
  holdsOut: boolean,
): Outcome {
  const { values, rank, at } = realizations(samples);
  const attempt = (size: number): { result: ReducedModel; error: number } => {
    const result = at(size);
    return {
      result,
      error: measured(samples, aim, result) * (stability(result).stable ? 1 : UNSTABLE_PRICE),
    };
  };
  const isFixed = order !== undefined && !aim.isAsked;
  const model = isFixed
    ? at(order)
    : smallestOrder(attempt, aim.value, Math.min(rank, order ?? MOST_ORDER)).result;
  const shown = [...values.subarray(0, Math.min(rank, 2 * model.A.rows + 20))];
  return {
    model,
    ...standing(aim, measured(samples, aim, model), 'More states were not allowed, or did not help.'),
    fit: { poles: model.A.rows, heldOut: holdsOut ? predictionError(samples, model.A.rows) : undefined },
    warnings:
      isFixed && rank < order
        ? [`The samples show a numerical rank of ${rank}, so the result has that order.`]
        : [],
    diagnostics: [
      poleTable(allPoles(model), model.sampleTime),
      {
        type: 'plot',
        title: 'Singular values of the Hankel matrix',
        note: 'They level off at the noise of the samples.',
        x: { label: 'Index', scale: 'linear' },
        y: { label: 'Singular value', scale: 'log' },
        series: [{ name: 'Singular values', x: shown.map((_, k) => k + 1), y: shown, style: 'points' }],
      },
    ],
  };
}

const USUAL_TERMS = 400;

/** The first terms of the samples, or of a discrete model's own impulse response. */
function impulseOf(model: Model, terms: number | undefined): Samples {
  if (model.kind === 'sampled') {
    const count = terms === undefined ? Infinity : terms + Number(model.sampleTime !== undefined);
    return count < model.axis.length ? keepSamples(model, range(count)) : model;
  }
  const system = firstOrder(model);
  const values = impulseTerms(system, 1 + (terms ?? USUAL_TERMS), system.sampleTime!);
  const time = values.map((_, k) => k * system.sampleTime!);
  return { ...fromSamples(time, values, 'time'), sampleTime: system.sampleTime };
}

export function needsImpulse({ samples, sampleTime, order }: ModelSummary): string | undefined {
  if (samples?.domain === 'time') return order < 4 ? 'It takes at least 4 samples.' : undefined;
  return samples || sampleTime === undefined
    ? 'It takes an impulse response, or a discrete model.'
    : undefined;
}

/** The eigensystem realisation algorithm: Juang and Pappa (1985). */
export const era = defineMethod({
  id: 'era',
  title: 'ERA',
  goal: 'fitting',
  summary: 'A model from an impulse response or a free decay, by the SVD of its Hankel matrix.',
  citations: [
    'J.-N. Juang and R. S. Pappa, “An eigensystem realization algorithm for modal parameter identification and model reduction”, J. Guidance Control Dyn. 8(5), 620–627, 1985.',
  ],
  kinds: ['sampled', 'state-space'],
  needsStability: false,
  refuses: needsImpulse,
  suits: ({ samples }) =>
    samples && { reason: 'The samples are an impulse response, which this is made for.', tailored: true },
  options: z.object({
    targetRms,
    order: fitOrder,
    terms: field(z.int().min(3).max(100_000).optional(), {
      title: 'Terms',
      description: `How many terms of the impulse response to use. Left out, all the samples, or ${USUAL_TERMS} of a model.`,
    }),
    holdOut,
  }),
  run(model, options) {
    const samples = impulseOf(model, options.terms);
    const outcome = realizeImpulse(
      samples,
      rmsAim(samples, options.targetRms),
      options.order,
      options.holdOut,
    );
    // The judge measures on all of the model, of which the target spoke only if that is what was fitted.
    return samples === model ? outcome : { ...outcome, rmsTarget: undefined };
  },
});
