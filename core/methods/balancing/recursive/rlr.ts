// Recursive low-rank Gramian and Hankel reduction: Chahlaoui (2011), Algorithms 4.1, 5.1 and 6.1.
import { balance } from '../../../analysis/gramians/balancing.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { InputError } from '../../../errors.ts';
import { inner, multiply, orthonormalize, spectralNorm } from '../../../linalg/dense.ts';
import { columns, diagonal, norm, subtract, zeros } from '../../../linalg/matrix.ts';
import { denseModel, project, type ReducedModel } from '../../../models/algebra.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { inverseBilinear } from '../../../models/discretize.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model, System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { schurOf } from '../../../models/size.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { checkCancelled } from '../../../progress.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Method, type Outcome, type RunContext } from '../../method.ts';
import { type Advance, iterate, QUIET } from '../../common/iteration/iterate.ts';
import { bilinearParameter, type DiscreteView, withDiscreteView } from './discrete-view.ts';
import { gramianStep, growingRank, hankelStep, type Recursion, type RecursionStep } from './recursions.ts';
import { recursionBounds } from './rlr-bounds.ts';
import { rankChoice, recursionOptions, type RecursionOptions } from './rlr-options.ts';
import { CHAHLAOUI_2011, evenSeries, noisePlot, TOO_LARGE_FOR_BOUNDS } from './shared.ts';

/** §7.2 asks that a test be passed ten times in a row, so ten steps make one round of the iteration. */
const ROUND = 10;
/** Hankel values below this share of the largest need to settle only as if they were that large. */
const SMALL_VALUE = 1e-6;

interface StoppingRule {
  readonly measure: string;
  change(before: RecursionStep, after: RecursionStep, order: number): number;
}

const STOPPING_RULES: Readonly<Record<RecursionOptions['stop'], StoppingRule>> = {
  values: {
    measure: 'Change of the Hankel values',
    change({ values: before }, { values }, order) {
      const moved = (value: number, k: number): number =>
        Math.abs(value - (before[k] ?? 0)) / Math.max(value, SMALL_VALUE * values[0]);
      // The input may take many steps to reach the output.
      return values[0] > 0 ? Math.max(...values.subarray(0, order).map(moved)) : 1;
    },
  },
  angles: {
    measure: 'Angle between subspaces (sine)',
    change(before, after, order) {
      if (before.S.cols < order) return 1;
      const [U, V] = [before, after].map(({ S }) => orthonormalize(columns(S, 0, order)));
      return spectralNorm(subtract(V, multiply(U, inner(U, V))));
    },
  },
  noise: {
    measure: 'Noise, relative to the factors',
    // While the factors fill up nothing is cut, which says nothing yet.
    change: (before, { S, R, noise }) =>
      S.cols > before.S.cols ? 1 : Math.max(noise[0] / (norm(S) || 1), noise[1] / (norm(R) || 1)),
  },
};

interface State {
  readonly last: RecursionStep;
  /** The largest of each round, for S and for R. */
  readonly noise: readonly (readonly number[])[];
}

interface Setting {
  readonly system: System;
  readonly view: DiscreteView;
  readonly xi?: number;
  readonly options: RecursionOptions;
}

/** Algorithm 6.1, without the values that are rounding error. */
function truncate({ system, view, xi, options }: Setting, { S, R }: RecursionStep): ReducedModel {
  const balancing = balance(system, { R: S, L: view.ownLeft(R), residual: 0 });
  if (balancing.rank === 0) {
    const { B, C, D, sampleTime } = system;
    const A = diagonal([xi === undefined ? 0 : -xi]);
    return denseModel({ A, B: zeros(1, B.cols), C: zeros(C.rows, 1), D, sampleTime });
  }
  const { V, W } = balancing.bases(Math.min(options.order, balancing.rank));
  if (xi === undefined || options.back === 'projection') return project(system, { V, W });
  const Y = pencilOf(system).applyE(W, true);
  const image = { A: inner(Y, view.apply(V)), B: inner(Y, view.B), C: multiply(view.C, V), D: view.D };
  return denseModel(denseForm(inverseBilinear(image, xi)));
}

const estimatesPlot = (values: Float64Array): Diagnostic => ({
  type: 'plot',
  title: 'Estimated Hankel singular values',
  x: { label: 'Index', scale: 'linear' },
  y: { label: 'Hankel value', scale: 'log' },
  series: [{ ...evenSeries('Estimates', values), style: 'points' }],
});

function outcomeOf(setting: Setting, { last, noise }: State): Outcome & { model: ReducedModel } {
  const { xi, options } = setting;
  const model = truncate(setting, last);
  const series = ['Controllability', 'Observability'].map((name, i) => evenSeries(name, noise[i], ROUND));
  return {
    model,
    notes: [
      `${ROUND * noise[0].length} steps of the recursion, ending with factors of ${last.S.cols} and ${last.R.cols} columns.`,
      ...(xi === undefined ? [] : [`Through the bilinear map with ξ = ${xi.toPrecision(4)} rad/s.`]),
      ...(model.A.rows < options.order
        ? ['The other Hankel values are rounding error, so the order is lower than asked.']
        : []),
    ],
    diagnostics: [estimatesPlot(last.values), ...noisePlot('Step', series)],
  };
}

function round(setting: Setting, recursion: Recursion, state: State): Advance<State> {
  const { view, options } = setting;
  const rank = growingRank(rankChoice(options, view.B.rows));
  let [last, change, noise] = [state.last, 0, [0, 0]];
  for (let step = 0; step < ROUND; step++) {
    checkCancelled();
    const next = recursion(view, last, rank);
    change = Math.max(change, STOPPING_RULES[options.stop].change(last, next, options.order));
    [last, noise] = [next, noise.map((most, i) => Math.max(most, next.noise[i]))];
  }
  const reached = { last, noise: state.noise.map((history, i) => [...history, noise[i]]) };
  const outcome = outcomeOf(setting, reached);
  return { outcome, state: reached, change, merit: stability(outcome.model).stable ? change : Infinity };
}

const HIGHER_RANK = 'A higher working rank often lets the recursion settle, and makes its result stable.';

function runRounds(
  setting: Setting,
  recursion: Recursion,
  context: RunContext,
): { outcome: Outcome; latest?: State } {
  const { view, options } = setting;
  const empty = zeros(view.B.rows, 0);
  const start: State = {
    last: { S: empty, R: empty, values: new Float64Array(0), noise: [0, 0] },
    noise: [[], []],
  };
  let latest: State | undefined;
  const outcome = iterate<State>(options, context, {
    measure: STOPPING_RULES[options.stop].measure,
    start: () => start,
    step(state) {
      const advance = round(setting, recursion, state);
      latest = advance.state;
      return advance;
    },
  });
  return { outcome, latest };
}

function recurse(setting: Setting, recursion: Recursion, context: RunContext): Outcome {
  const { system, view, options } = setting;
  const { outcome, latest } = runRounds(setting, recursion, context);
  if (outcome.status === 'cancelled') return outcome;
  const reduced = firstOrder(outcome.model);
  const notes = [
    ...outcome.notes!,
    ...(outcome.status === 'converged' && stability(reduced).stable ? [] : [HIGHER_RANK]),
    ...(options.bounds && !schurOf(system) ? [TOO_LARGE_FOR_BOUNDS] : []),
  ];
  if (!options.bounds || !schurOf(system) || !latest) return { ...outcome, notes };
  const { last, noise } = latest;
  const record = {
    ...last,
    steps: ROUND * noise[0].length,
    noise: noise.map((history) => Math.max(...history)),
  };
  const table = recursionBounds(system, view, record, reduced, recursion === hankelStep);
  return { ...outcome, notes, diagnostics: [...outcome.diagnostics!, table] };
}

function withSetting<T>(model: Model, options: RecursionOptions, use: (setting: Setting) => T): T {
  const system = firstOrder(model);
  if (isDiscrete(system) && options.xi !== undefined)
    throw new InputError('ξ is for continuous models, and this one is discrete.');
  const xi = isDiscrete(system) ? undefined : (options.xi ?? bilinearParameter(system));
  return withDiscreteView(system, xi, (view) => use({ system, view, xi, options }));
}

const recursiveMethod = (
  text: Pick<Method, 'id' | 'title' | 'summary'>,
  recursion: Recursion,
): Method<typeof recursionOptions> =>
  defineMethod({
    ...text,
    goal: 'balancing',
    citations: [CHAHLAOUI_2011],
    kinds: FIRST_ORDER_KINDS,
    needsStability: true,
    options: recursionOptions,
    run: (model, options, context) =>
      withSetting(model, options, (setting) => recurse(setting, recursion, context)),
    gramianFactors: (model, options) =>
      withSetting(model, options, (setting) => {
        const { latest } = runRounds(setting, recursion, QUIET);
        checkCancelled();
        return { R: latest!.last.S, L: setting.view.ownLeft(latest!.last.R) };
      }),
  });

export const rlrh = recursiveMethod(
  {
    id: 'rlrh',
    title: 'Recursive low-rank Hankel',
    summary:
      'Approximate balanced truncation in fixed memory, from products with A alone if the model is discrete.',
  },
  hankelStep,
);

export const rlrg = recursiveMethod(
  {
    id: 'rlrg',
    title: 'Recursive low-rank Gramians',
    summary:
      'Like the Hankel recursion, but cuts each Gramian on its own: it depends on the scaling of the states.',
  },
  gramianStep,
);
