// Factorisations and solves as tasks on the parts of the tree, with the second half on another thread if one is free.
import { sideBySide } from '../helpers.ts';
import type { Address } from '../libraries.ts';
import { realsAt, type Span, withWorkspace, workspaceAt } from '../memory.ts';
import { memoryError, type Pivots } from '../solver.ts';
import { blocksOf } from './blocks.ts';
import { eliminate, workspaceEntries } from './elimination.ts';
import { FIRST_HALF, SECOND_HALF, TRUNK } from './halves.ts';
import { frontsOf, openPlan, type Plan, segmentsAt, type SharedPlan } from './plan.ts';
import { enterRows, joinHalves, leaveRows, workspaceRows } from './rows.ts';
import { Substitution } from './substitution.ts';

/** A plan in both its forms, and the factors that follow it. */
export interface Factors {
  readonly plan: Plan;
  readonly shared: SharedPlan;
  readonly numeric: Address;
  readonly isComplex: boolean;
}

export type Sweep = 'forward' | 'backward';

type Step =
  | { readonly name: 'eliminate'; readonly values: Address }
  | { readonly name: Sweep; readonly count: number; readonly transposed: boolean };

export interface PartTask extends Omit<Factors, 'plan'> {
  readonly solver: 'half';
  readonly work: Span;
  readonly step: Step;
}

/** The pivots of an elimination. */
export type PartOutcome = Pivots | 'solved';

function runPart(plan: Plan, { numeric, isComplex, work, step }: PartTask, part: number): PartOutcome {
  const blocks = blocksOf(isComplex);
  const factors = segmentsAt(plan.segmentStart, numeric, blocks.width);
  if (step.name === 'eliminate') {
    const values = realsAt({ address: step.values, length: blocks.width * plan.indices.rowIndex.length });
    return eliminate(plan, part, blocks, values, factors, work.address);
  }
  new Substitution(plan, part, blocks, factors, workspaceAt(work), step.count)[step.name](step.transposed);
  return 'solved';
}

export const runSecondHalf = (task: PartTask): PartOutcome =>
  runPart(openPlan(task.shared), task, SECOND_HALF);

function runHalves(plan: Plan, task: PartTask): PartOutcome[] {
  if (frontsOf(plan, FIRST_HALF).length === 0) return [];
  return sideBySide(
    () => runPart(plan, task, FIRST_HALF),
    task,
    () => runPart(plan, task, SECOND_HALF),
  );
}

function taskOf({ shared, numeric, isComplex }: Factors, work: Span, step: Step): PartTask {
  return { solver: 'half', shared, numeric, isComplex, work, step };
}

/** Writes the factors of the matrix that has these values on the plan's pattern. Undefined without the memory. */
export function factorParts(factors: Factors, values: Address): Pivots | undefined {
  const { plan, isComplex } = factors;
  return withWorkspace((isComplex ? 2 : 1) * workspaceEntries(plan), (work) => {
    const task = taskOf(factors, work, { name: 'eliminate', values });
    return ([...runHalves(plan, task), runPart(plan, task, TRUNK)] as Pivots[]).reduce((a, b) => ({
      least: Math.min(a.least, b.least),
      greatest: Math.max(a.greatest, b.greatest),
      negative: a.negative + b.negative,
    }));
  });
}

/**
 * Small fronts are quickest with few right-hand sides at once, which stay in the cache. Large ones want more, to
 * repay the reading of their entries: so a pass takes about as many as the factors have entries in a row, over this.
 */
const ENTRIES_PER_COLUMN = 4;
const COLUMNS_AT_ONCE = { least: 16, most: 64 };

/** The kernels of BLAS take four real numbers at once, and three more slowly than four. So rows are filled up with zeros. */
const padded = (count: number, width: number): number =>
  width * count <= 2 ? count : (4 * Math.ceil((width * count) / 4)) / width;

/** Writes to X what the sweeps make of the columns of B. Both together solve. */
export function sweepParts(
  factors: Factors,
  B: Float64Array,
  X: Float64Array,
  transposed: boolean,
  sweeps: readonly Sweep[] = ['forward', 'backward'],
): void {
  const { plan, isComplex } = factors;
  const [width, order] = [isComplex ? 2 : 1, plan.indices.permutation.length];
  const columns = B.length / (width * order);
  if (columns === 0) return;
  const suited = Math.max(COLUMNS_AT_ONCE.least, plan.factorEntries / order / ENTRIES_PER_COLUMN);
  const most = Math.ceil(columns / Math.ceil(columns / Math.min(COLUMNS_AT_ONCE.most, suited)));
  const isDone = withWorkspace(width * padded(most, width) * workspaceRows(plan), (work) => {
    const Y = realsAt(work);
    for (let first = 0; first < columns; first += most) {
      const given = Math.min(most, columns - first);
      const count = padded(given, width);
      const [b, x] = [B, X].map((all) =>
        all.subarray(first * width * order, (first + given) * width * order),
      );
      enterRows(plan, b, Y, width, count);
      for (const name of sweeps) {
        const task = taskOf(factors, work, { name, count, transposed });
        if (name === 'backward') runPart(plan, task, TRUNK);
        runHalves(plan, task);
        if (name === 'backward') continue;
        joinHalves(plan, Y, width * count);
        runPart(plan, task, TRUNK);
      }
      leaveRows(plan, Y, x, width, count);
    }
    return true;
  });
  if (!isDone) throw memoryError();
}
