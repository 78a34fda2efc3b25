// How near each approximation comes to balanced truncation itself: Wolf, Panzer and Lohmann (2013), Figures 2 to 4.
import { balancingFor, exactBalancing } from '../../../analysis/gramians/balancing.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { linearSpace } from '../../../linalg/spacing.ts';
import { lyapunovForm, type ReducedModel } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model } from '../../../models/model.ts';
import { SIZE_AXIS } from './diagnostics.ts';
import type { ApproximateOptions } from './options.ts';
import { type Plan, planOf, suitsAdi } from './schedule.ts';
import { blockWidth, type Spaces, withSpaces } from './spaces.ts';
import { ADI, RKSM, TWO_STEP, type Variant } from './stages.ts';
import { truncationOf } from './truncation.ts';

const MOST_SIZES = 24;

type Entry = number | 'not solvable' | 'unstable';

interface Subject {
  readonly model: Model;
  readonly options: ApproximateOptions;
  readonly plan: Plan;
  readonly reference: ReducedModel;
}

/** By the size that is reached, which a conjugate pair can take beyond the one asked for. */
function distances(
  { model, options, plan, reference }: Subject,
  variant: Variant,
  sizes: number[],
): Map<number, Entry> {
  const system = firstOrder(model);
  const [order, found] = [reference.A.rows, new Map<number, Entry>()];
  const measure = (spaces: Spaces, size: number): void => {
    spaces.growTo(size);
    const result = truncationOf(system, variant, spaces, { ...options, order, intermediate: 'refuse' });
    if (result?.model.A.rows !== order) found.set(Math.max(size, spaces.size), 'not solvable');
    else
      found.set(
        Math.max(size, spaces.size),
        result.stable ? h2Error(reference, result.model).relative : 'unstable',
      );
  };
  const along = (schedule: Plan, some: number[]): void =>
    withSpaces(lyapunovForm(system), variant, schedule, (spaces) => some.forEach((k) => measure(spaces, k)));
  // Shifts that are spread anew for each size give subspaces that are not nested.
  if (options.shiftRule === 'logarithmic' && options.subspace && !options.shiftCount) {
    for (const subspace of sizes)
      along(planOf(model, { ...options, order: undefined, subspace }, variant), [subspace]);
  } else along({ ...plan, limit: sizes.at(-1)! }, sizes);
  return found;
}

/** Up to the subspace size at which the run ended, and at its order. */
export function compareBySize(
  model: Model,
  options: ApproximateOptions,
  { plan, size, order }: { plan: Plan; size: number; order: number },
): Diagnostic[] {
  const system = firstOrder(model);
  const balancing = balancingFor(system, order);
  const reference = balancing.truncate(Math.min(order, balancing.rank));
  const title = 'Distance from balanced truncation';
  if (!stability(reference).stable) {
    const note = 'There is none to measure: balanced truncation itself is unstable at this order.';
    return [{ type: 'table', title, note, columns: [SIZE_AXIS.label], rows: [] }];
  }
  const width = blockWidth(system, TWO_STEP);
  const counts = linearSpace(Math.ceil(order / width), Math.ceil(size / width), MOST_SIZES);
  const sizes = [...new Set(counts.map((count) => Math.round(count) * width))];
  const variants = { 'Two-step': TWO_STEP, RKSM, ...((plan.cycle ?? []).every(suitsAdi) && { ADI }) };
  const results = Object.entries(variants).map(([name, variant]) => ({
    name,
    found: distances({ model, options, plan, reference }, variant, sizes),
  }));
  const reached = [...new Set(results.flatMap(({ found }) => [...found.keys()]))].sort((a, b) => a - b);
  const note = `In the H2 norm, relative to that of ${exactBalancing(system) ? 'dense' : 'low-rank'} balanced truncation to order ${reference.A.rows}. Unstable intermediate models count as not solvable.`;
  return [
    {
      type: 'plot',
      title,
      note,
      x: SIZE_AXIS,
      y: { label: 'Relative H2 distance', scale: 'log' },
      series: results.map(({ name, found }) => {
        const x = reached.filter((k) => Number(found.get(k)) > 0);
        return { name, x, y: x.map((k) => found.get(k) as number), style: 'points' };
      }),
    },
    {
      type: 'table',
      title: `${title}, with failures`,
      columns: [SIZE_AXIS.label, ...results.map(({ name }) => name)],
      rows: reached.map((k) => [k, ...results.map(({ found }) => found.get(k) ?? null)]),
    },
  ];
}
