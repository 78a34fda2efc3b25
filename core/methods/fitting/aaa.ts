import * as z from 'zod';
import { rmsOf } from '../../judge/sample-errors.ts';
import { complex, scaled } from '../../linalg/complex.ts';
import { multiply, triangularFactor } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  at,
  column,
  columns,
  diagonal,
  fromBlocks,
  pickRows,
  stacked,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { progress } from '../../progress.ts';
import { defineMethod } from '../method.ts';
import { fitOutcome, gapsOf, heldOutError, overfitting } from './outcome.ts';
import { basisAt, countOf, poleMatrices, squaresByNode, timesEntry, unweighted } from './rational/basis.ts';
import { polish } from './rational/polish.ts';
import {
  poleProblem,
  type Data,
  dataOf,
  FURTHEST,
  type Rows,
  type Solution,
  solve,
} from './rational/problem.ts';
import { stablePoles } from './rational/relocate.ts';
import { cutTo, poleScore, THOROUGH } from './rational/search.ts';
import {
  fitBand,
  fitOrder,
  holdOut,
  needsFrequencies,
  rmsAim,
  samplesIn,
  standing,
  targetRms,
} from './request.ts';
import { FINEST_AIM, mostPoles, polesWithin, withResidues } from './vector-fit.ts';

/** More entries than this say nothing new of the poles. */
const MOST_ENTRIES = 16;

/** The zeros of Σ wⱼ/(s − zⱼ), which are one fewer than the zⱼ. */
function zerosOf(support: readonly Complex[], w: Matrix): Complex[] {
  const { A, g } = poleMatrices(support);
  const arrow = fromBlocks([
    [A, g],
    [transpose(w), zeros(1, 1)],
  ]);
  const values = kernel()
    .generalizedEigenvalues(arrow, diagonal(range(A.rows + 1).map((k) => Number(k < A.rows))))
    .map(({ alpha, beta }) => (beta > 0 ? scaled(alpha, 1 / beta) : complex(Infinity)));
  return values.filter(({ re, im }) => Math.hypot(re, im) < FURTHEST ** 2);
}

/** The poles after each step, which takes the worst sample and its conjugate as support: Algorithm 4.1. */
export function* aaaSteps({ omega, values }: Rows): Generator<Complex[]> {
  const H = columns(values, 0, Math.min(values.cols, MOST_ENTRIES));
  const chosen: number[] = [];
  let [free, misfit] = [range(omega.length), squaresByNode(H)];
  while (2 * chosen.length + 2 < omega.length + 1) {
    // A support point at zero would be its own conjugate.
    const worst = free.reduce(
      (best, k, at) => (omega[k] > 0 && (best < 0 || misfit[at] > misfit[best]) ? at : best),
      -1,
    );
    chosen.push(free[worst]);
    free = free.toSpliced(worst, 1);
    const support = chosen.map((k) => complex(0, omega[k]));
    const Φ = columns(basisAt(unweighted(free.map((k) => omega[k])), support), 0, 2 * chosen.length);
    const rest = pickRows(
      H,
      free.flatMap((k) => [2 * k, 2 * k + 1]),
    );
    const loewner = range(H.cols).map((entry) => {
      const L = timesEntry(zeros(Φ.rows, Φ.cols), column(rest, entry).data, Φ);
      chosen.forEach((k, j) => {
        const [re, im] = [at(H, 2 * k, entry), at(H, 2 * k + 1, entry)];
        for (let i = 2 * j * Φ.rows, next = i + Φ.rows, end = next; i < end; i++, next++) {
          L.data[i] -= re * Φ.data[i] + im * Φ.data[next];
          L.data[next] -= re * Φ.data[next] - im * Φ.data[i];
        }
      });
      return L;
    });
    const w = column(kernel().svd(triangularFactor(stacked(loewner))).V, Φ.cols - 1);
    const denominator = squaresByNode(multiply(Φ, w));
    const numerators = fromBlocks([loewner.map((L) => multiply(L, w))]);
    misfit = squaresByNode(numerators).map((square, k) => square / denominator[k]);
    yield zerosOf(support, w);
  }
}

/** It ends once the score has not fallen for this many steps. */
const PATIENCE = 8;
/** A polish seldom lowers the error by more than this factor. */
const WITHIN_REACH = 3;
const MOST_POLES = 200;

/** Polished. With `isFixed` it has `most` poles, and otherwise the first number that meets the aim. */
function aaaFit(data: Data, aim: number, most: number, isFixed: boolean): Solution {
  const problem = poleProblem(data, aim);
  let [best, idle] = [solve(problem, [complex(-1)]), 0];
  for (const values of aaaSteps(problem.samples)) {
    progress(`Fitting ${values.length} poles`);
    const raw = cutTo(problem, solve(problem, stablePoles(values, data.omega)), most);
    const fit = raw.error < WITHIN_REACH * aim ? polish(problem, raw, { ...THOROUGH, enough: aim }) : raw;
    const isBetter = isFixed || fit.error <= aim || poleScore(problem, fit) < poleScore(problem, best);
    [best, idle] = isBetter && fit.poles.length > 0 ? [fit, 0] : [best, idle + 1];
    if (values.length >= most || fit.error <= aim || idle >= PATIENCE) break;
  }
  return polish(problem, best, { ...THOROUGH, enough: aim });
}

/** With a fixed order, the algebra is made good for this error. */
const FIXED_AIM = 1e-9;

/** The AAA algorithm with one denominator for all entries, whose poles are then mirrored and polished. */
export const aaa = defineMethod({
  id: 'aaa',
  title: 'AAA',
  goal: 'fitting',
  summary:
    'Finds poles by interpolating the worst sample again and again. It needs no start, and suits clean data.',
  citations: [
    'Y. Nakatsukasa, O. Sète and L. N. Trefethen, “The AAA algorithm for rational approximation”, SIAM J. Sci. Comput. 40(3), A1494–A1522, 2018.',
  ],
  kinds: ['sampled'],
  needsStability: false,
  refuses: needsFrequencies,
  options: z.object({ targetRms, order: fitOrder, band: fitBand, holdOut }),
  run(model, options) {
    const samples = samplesIn(model, options.band);
    const [data, aim] = [dataOf(samples), rmsAim(samples, options.targetRms)];
    const isFixed = options.order !== undefined && !aim.isAsked;
    const share = isFixed ? FIXED_AIM : Math.max(FINEST_AIM, aim.value / data.level);
    const most = Math.min(mostPoles(data), options.order ? polesWithin(data, options.order) : MOST_POLES);
    const fit = withResidues(data, aaaFit(data, share, most, isFixed).poles, share);
    const error = rmsOf(gapsOf(samples, fit));
    const heldOut = options.holdOut
      ? heldOutError(samples, error, (rest) => {
          const other = dataOf(rest);
          return withResidues(other, aaaFit(other, FIXED_AIM, countOf(fit.poles), true).poles, share);
        })
      : undefined;
    const outcome = fitOutcome(samples, fit);
    return {
      ...outcome,
      ...standing(aim, error, 'More poles were not allowed, or did not help.'),
      fit: { ...outcome.fit, heldOut },
      warnings: overfitting(heldOut, error),
    };
  },
});
