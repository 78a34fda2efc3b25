// Reduction of time-varying models: Chahlaoui and Van Dooren (2002), §3.
import type { Diagnostic } from '../../../analysis/results.ts';
import { leadingCurves } from '../../../analysis/time-varying/analysis.ts';
import {
  type FactorSequence,
  namedFactors,
  type Profile,
  profileOf,
  type Side,
  SIDES,
} from '../../../analysis/time-varying/gramians.ts';
import { requireStableSequence, sequenceStability } from '../../../analysis/time-varying/stability.ts';
import {
  balanceSteps,
  ordersFor,
  projectSteps,
  type StepBases,
} from '../../../analysis/time-varying/truncation.ts';
import { orthonormalize } from '../../../linalg/dense.ts';
import { columns } from '../../../linalg/matrix.ts';
import type { TimeVarying } from '../../../models/model.ts';
import { checkCancelled } from '../../../progress.ts';
import { defineMethod, type Method, type Outcome } from '../../method.ts';
import { QUIET } from '../../common/iteration/iterate.ts';
import { fromSequences, type Projector, sequenceOptions, type SequenceOptions } from './ltv-gramians.ts';
import { CHAHLAOUI_VAN_DOOREN_2002, evenSeries } from './shared.ts';

const STEP_AXIS = { label: 'Step', scale: 'linear' } as const;

const valuesPlot = (title: string, profile: Profile): Diagnostic => ({
  type: 'plot',
  title: `${title} at each step`,
  note: 'The leading values.',
  x: STEP_AXIS,
  y: { label: 'Value', scale: 'log' },
  series: leadingCurves(profile).map((curve, k) => evenSeries(`No. ${k + 1}`, curve)),
});

const ordersPlot = (orders: readonly number[]): Diagnostic => ({
  type: 'plot',
  title: 'States in use at each step',
  note: 'The other states of the reduced model are zero at that step.',
  x: STEP_AXIS,
  y: { label: 'States', scale: 'linear' },
  series: [evenSeries('States', orders)],
});

function projected(
  full: TimeVarying,
  bases: readonly StepBases[],
  order: number,
  values: Diagnostic,
): Outcome {
  const [model, orders] = [projectSteps(full, bases), bases.map(({ V }) => V.cols)];
  const most = Math.max(...orders);
  const { stable, note } = sequenceStability(model);
  return {
    model,
    notes: [
      ...(stable ? [note] : []),
      ...(most < order
        ? [`No step has more than ${most} values above the cut, so the order is lower than asked.`]
        : []),
    ],
    diagnostics: [values, ...(Math.min(...orders) < most ? [ordersPlot(orders)] : [])],
  };
}

const balancedTruncation =
  (model: TimeVarying, { order, cut }: SequenceOptions): Projector =>
  (sequences, exact) => {
    const steps = balanceSteps(model, sequences);
    const profile = steps.map(({ values }) => values);
    const orders = ordersFor(profile, order, cut);
    const bases = steps.map((step, k) => step.bases(orders[k]));
    const outcome = projected(model, bases, order, valuesPlot('Hankel singular values', profile));
    if (!exact) return outcome;
    const value = steps.reduce((sum, step, k) => sum + step.tail(orders[k]), 0);
    const note = 'Twice the sum of the values left out, over all steps.';
    return { ...outcome, bounds: { hinf: { value, quality: 'bound', note } } };
  };

const dominantSubspace =
  (model: TimeVarying, { order, cut }: SequenceOptions): Projector =>
  ([sequence]) => {
    const profile = profileOf(sequence);
    const bases = ordersFor(profile, order, cut).map((kept, k) => {
      const V = orthonormalize(columns(sequence[k].factor, 0, kept));
      return { V, W: V };
    });
    return projected(
      model,
      bases,
      order,
      valuesPlot('Singular values of the controllability factor', profile),
    );
  };

function sequenceMethod(
  text: Pick<Method, 'id' | 'title' | 'summary' | 'suits'>,
  sides: readonly Side[],
  projector: (model: TimeVarying, options: SequenceOptions) => Projector,
): Method<typeof sequenceOptions> {
  return defineMethod({
    ...text,
    goal: 'balancing',
    citations: [CHAHLAOUI_VAN_DOOREN_2002],
    kinds: ['time-varying'],
    needsStability: true,
    screensStability: () => true,
    options: sequenceOptions,
    run(given, options, context) {
      const model = given as TimeVarying;
      requireStableSequence(model, text.title);
      return fromSequences(model, sides, options, context, projector(model, options));
    },
    gramianFactors(given, options) {
      let latest: readonly FactorSequence[] = [];
      fromSequences(given as TimeVarying, sides, { ...options, bounds: false }, QUIET, (sequences) => {
        latest = sequences;
        return { model: given };
      });
      checkCancelled();
      return namedFactors(sides, latest);
    },
  });
}

export const ltvBt = sequenceMethod(
  {
    id: 'ltv-bt',
    title: 'Time-varying truncation',
    summary:
      'Balances and truncates a periodic or finite-horizon model at every step, from exact or low-rank Gramians.',
    suits: () => ({
      reason: 'The model varies in time, and this balances it anew at every step.',
      tailored: true,
    }),
  },
  SIDES,
  balancedTruncation,
);

export const ltvDominantSubspace = sequenceMethod(
  {
    id: 'ltv-dominant-subspace',
    title: 'Dominant subspace',
    summary:
      'Projects a time-varying model onto what its inputs reach best at each step, whatever the outputs see.',
  },
  ['controllability'],
  dominantSubspace,
);
