import * as z from 'zod';
import { unlessBreakdown } from '../../errors.ts';
import { rmsOf } from '../../judge/sample-errors.ts';
import { complex, conjugate, minus, modulus, over, plus, reciprocal, times } from '../../linalg/complex.ts';
import { complexAt, complexMultiply } from '../../linalg/complex-matrix.ts';
import { inner, multiply, numericalRank, solve as divide } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { at, beside, block, columns, fromRows, stacked, subtract, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { checkCancelled, progress } from '../../progress.ts';
import { defineMethod } from '../method.ts';
import { smallestOrder, type Trial } from './order.ts';
import { fitOutcome, gapsOf, heldOutError, overfitting } from './outcome.ts';
import { countOf, widthOf } from './rational/basis.ts';
import { type Rational, realized, statesPerPole } from './rational/model.ts';
import { polish } from './rational/polish.ts';
import { poleProblem, type Data, dataOf, FURTHEST, solve } from './rational/problem.ts';
import { rankOneFit, realizedRankOne } from './rational/rank-one.ts';
import { stablePoles } from './rational/relocate.ts';
import { ROUGH } from './rational/search.ts';
import {
  type Aim,
  fitBand,
  fitOrder,
  holdOut,
  needsFrequencies,
  rmsAim,
  type Samples,
  samplesIn,
  standing,
  targetRms,
} from './request.ts';
import { FINEST_AIM, withResidues } from './vector-fit.ts';

/** The matrices have at most about this many rows and columns, since their SVDs cost the cube of it. */
const MOST_ROWS = 840;

/** One row or column of the samples at one frequency. */
interface Tangent {
  readonly sample: number;
  readonly channel: number;
}

/** Every other sample, with all its channels. Where that is too many, they take turns. */
function tangentsOf({ omega }: Data, parity: number, channels: number): Tangent[] {
  const own = range(omega.length).filter((k) => k % 2 === parity);
  const count = Math.min(own.length * channels, MOST_ROWS / 2);
  return range(count).map((k) => ({
    sample: own[Math.floor((k * own.length) / count)],
    channel: k % channels,
  }));
}

/** 𝕃 and 𝕄, made real, and the values at the columns' frequencies. */
function loewnerMatrices(data: Data): Record<'L' | 'M' | 'W', Matrix> {
  const { omega, values, inputs, outputs } = data;
  const [left, right] = [tangentsOf(data, 0, outputs), tangentsOf(data, 1, inputs)];
  const value = (k: number, i: number, j: number): Complex =>
    complex(at(values, 2 * k, i + j * outputs), at(values, 2 * k + 1, i + j * outputs));
  const [L, M] = [0, 1].map(() => zeros(2 * left.length, 2 * right.length));
  const W = zeros(outputs, L.cols);
  // Of the entries for (x, y) and (x, ȳ), and their conjugates.
  const put = ({ rows, data }: Matrix, i: number, j: number, a: Complex, b: Complex): void => {
    const first = 2 * (i + j * rows);
    [data[first], data[first + 1]] = [a.re + b.re, a.im + b.im];
    [data[first + rows], data[first + rows + 1]] = [a.im - b.im, b.re - a.re];
  };
  right.forEach(({ sample, channel: input }, j) => {
    checkCancelled();
    const y = complex(0, omega[sample]);
    left.forEach(({ sample: k, channel: output }, i) => {
      const [x, u, v] = [complex(0, omega[k]), value(k, output, input), value(sample, output, input)];
      const [a, b] = [over(minus(u, v), minus(x, y)), over(minus(u, conjugate(v)), plus(x, y))];
      put(L, i, j, a, b);
      put(M, i, j, plus(u, times(a, y)), minus(u, times(b, y)));
    });
    for (const i of range(outputs)) {
      const { re, im } = value(sample, i, input);
      [W.data[i + 2 * j * outputs], W.data[i + (2 * j + 1) * outputs]] = [re, im];
    }
  });
  return { L, M, W };
}

/** Below this share of the largest, a singular value is rounding. */
const RESOLVED = 1e-13;

interface Mode {
  readonly pole: Complex;
  /** How it shows in the outputs. */
  readonly shape: readonly Complex[];
}

/** The pencil on its leading singular vectors, and its modes at any order, the nearest first. */
function projections(data: Data): { rank: number; modes(order: number): Mode[] } {
  progress('Forming the Loewner matrices');
  const { L, M, W } = loewnerMatrices(data);
  const [{ U, values }, { V }] = [kernel().svd(beside([L, M])), kernel().svd(stacked([L, M]))];
  const rank = Math.min(numericalRank(values, RESOLVED), V.cols);
  const [Y, X] = [U, V].map((vectors) => columns(vectors, 0, rank));
  const [E, A, C] = [inner(Y, multiply(L, X)), inner(Y, multiply(M, X)), multiply(W, X)];
  return {
    rank,
    modes(order) {
      const [e, a] = [E, A].map((whole) => block(whole, 0, 0, order, order));
      // A feedthrough makes E singular, but s = 1 is no pole of a stable model.
      const { values: inverses, vectors } = kernel().eigen(divide(subtract(a, e), e));
      const shapes = complexMultiply(columns(C, 0, order), vectors);
      return inverses
        .map((μ, k) => ({
          pole: modulus(μ) > 0 ? plus(complex(1), reciprocal(μ)) : complex(-FURTHEST),
          shape: range(C.rows).map((i) => complexAt(shapes, i, k)),
        }))
        .filter(({ pole }) => pole.im >= 0)
        .sort((p, q) => modulus(p.pole) - modulus(q.pole));
    },
  };
}

export interface LoewnerFit {
  readonly fit: Rational;
  model(): ReducedModel;
}

/** The modes, mirrored, with residues by least squares. With one input or one output, the poles are polished too. */
function refitted(data: Data, modes: readonly Mode[], aim: number): LoewnerFit {
  const poles = stablePoles(
    modes.map(({ pole }) => pole),
    data.omega,
  );
  if (statesPerPole(data) === 1) {
    const problem = poleProblem(data, aim);
    const fit = withResidues(data, polish(problem, solve(problem, poles), { ...ROUGH, steps: 8 }).poles, aim);
    return { fit, model: () => realized(fit) };
  }
  const rows = modes.flatMap(({ pole, shape }) =>
    [shape.map(({ re }) => re), shape.map(({ im }) => im)].slice(0, widthOf(pole)),
  );
  const fit = rankOneFit(data, poles, fromRows(rows), aim);
  return { fit, model: () => realizedRankOne(fit) };
}

/** Makes the best fit of at most a given order, with its RMS error. */
export function loewnerFitter(
  samples: Samples,
  aim: number,
): { most: number; at(order: number): Trial<LoewnerFit> } {
  const data = dataOf(samples);
  const { rank, modes } = projections(data);
  const most = Math.min(Math.max(1, rank), samples.axis.length);
  const tried = (chosen: readonly Mode[]): Trial<LoewnerFit> => {
    const result = refitted(data, chosen, Math.max(FINEST_AIM, aim / data.level));
    return { result, error: rmsOf(gapsOf(samples, result.fit)) || 0 };
  };
  const nearest = (size: number, order: number): Mode[] => {
    let count = 0;
    return unlessBreakdown(() => modes(size).filter(({ pole }) => (count += widthOf(pole)) <= order), []);
  };
  return {
    most,
    at(asked) {
      const order = Math.min(asked, most);
      // The pencil spends a state at infinity on each rank of a feedthrough, which the fit has for nothing.
      const sizes = new Set([order, order + statesPerPole(data)].map((size) => Math.min(size, rank)));
      const found = [...sizes].map((size) => nearest(size, order)).filter(({ length }) => length > 0);
      const plain = [{ pole: complex(-1), shape: range(data.outputs).map(() => complex(1)) }];
      return (found.length > 0 ? found : [plain]).map(tried).reduce((a, b) => (b.error < a.error ? b : a));
    },
  };
}

/** With a fixed order, the algebra is made good for this share of the usual error. */
const FIXED_AIM = 1e-3;

const accuracyFor = (aim: Aim, isFixed: boolean): number => (isFixed ? FIXED_AIM : 1) * aim.value;

/** The Loewner framework: Mayo and Antoulas (2007), section 5. */
export const loewner = defineMethod({
  id: 'loewner',
  title: 'Loewner',
  goal: 'fitting',
  summary:
    'A model straight from divided differences of the samples. With many ports it needs the fewest states.',
  citations: [
    'A. J. Mayo and A. C. Antoulas, “A framework for the solution of the generalized realization problem”, Linear Algebra Appl. 425, 634–662, 2007.',
  ],
  kinds: ['sampled'],
  needsStability: false,
  refuses: needsFrequencies,
  suits: (model) =>
    statesPerPole(model) > 1
      ? { reason: 'The samples have several ports, and this takes one state for each pole.' }
      : undefined,
  options: z.object({ targetRms, order: fitOrder, band: fitBand, holdOut }),
  run(model, { order, ...options }) {
    const samples = samplesIn(model, options.band);
    const aim = rmsAim(samples, options.targetRms);
    const isFixed = order !== undefined && !aim.isAsked;
    const accuracy = accuracyFor(aim, isFixed);
    const { most, at } = loewnerFitter(samples, accuracy);
    const { result, error } = isFixed
      ? at(order)
      : smallestOrder(at, aim.value, Math.min(most, order ?? most));
    const states = countOf(result.fit.poles);
    const heldOut = options.holdOut
      ? heldOutError(samples, error, (rest) => loewnerFitter(rest, accuracy).at(states).result.fit)
      : undefined;
    return {
      ...fitOutcome(samples, result.fit, result.model()),
      ...standing(aim, error, 'More states were not allowed, or did not help.'),
      fit: { poles: states, heldOut },
      warnings: overfitting(heldOut, error),
      notes:
        isFixed && states < order
          ? [`The samples give no better model of order ${order} than this of ${states}.`]
          : [],
    };
  },
});
