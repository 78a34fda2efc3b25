// What the user has chosen to see. It outlives the views, so that a look at one run does not reset the dashboard.
import * as z from 'zod';
import type { ComparisonRecord, ModelRecord, RunRecord } from '../../db/records.ts';
import { plotViewSchema, type PlotKind, type PlotView } from '../../views/options.ts';

export const TABS = ['frequency', 'channels', 'time', 'signal', 'plane', 'trade-off', 'convergence'] as const;

export type Tab = (typeof TABS)[number];

export const TAB_CONTENTS: Readonly<Record<Tab, { label: string; plots: readonly PlotKind[] }>> = {
  frequency: {
    label: 'Frequency',
    plots: ['magnitude', 'relative-error', 'phase', 'error', 'singular-values'],
  },
  channels: { label: 'Channels', plots: [] },
  time: { label: 'Time', plots: ['step', 'step-error', 'impulse'] },
  signal: { label: 'Input signal', plots: [] },
  plane: { label: 'Poles and Nyquist', plots: ['pole-zero', 'nyquist'] },
  'trade-off': { label: 'Trade-off', plots: ['error-order', 'error-time', 'hankel'] },
  convergence: { label: 'Convergence', plots: ['convergence', 'shift-path'] },
};

/** A comparison's `view`. */
const savedViewSchema = plotViewSchema.extend({
  tab: z.enum(TABS).default('frequency'),
  sortBy: z.string().default(''),
  descending: z.boolean().default(false),
});

type SavedView = z.output<typeof savedViewSchema>;

/** One that this version cannot read gives the defaults. */
export const savedViewOf = (comparison: ComparisonRecord | undefined): SavedView =>
  savedViewSchema.safeParse(comparison?.view ?? {}).data ?? savedViewSchema.parse({});

type Arrangement = Omit<SavedView, keyof PlotView>;

// It holds no derived state, since that would stop with the view that first asked for these settings.
export class Settings {
  view: PlotView;
  /** Kept apart from the view, so that sorting the table redraws no plot. */
  arrangement: Arrangement;
  /** Of the step and impulse responses, in seconds. Without it the stored ones are drawn. */
  timeSpan = $state<number | 'settled'>();
  /** Runs that were ticked or unticked here, by id. */
  #ticks = $state.raw<Readonly<Record<number, boolean | undefined>>>({});
  readonly #members: readonly number[] | undefined;

  constructor(comparison?: ComparisonRecord) {
    const { tab, sortBy, descending, ...view } = savedViewOf(comparison);
    this.view = $state.raw(view);
    this.arrangement = $state.raw({ tab, sortBy, descending });
    this.#members = comparison?.runIds;
  }

  get saved(): SavedView {
    return { ...this.view, ...this.arrangement };
  }

  change(part: Partial<PlotView>): void {
    this.view = { ...this.view, ...part };
  }

  arrange(part: Partial<Arrangement>): void {
    this.arrangement = { ...this.arrangement, ...part };
  }

  /** Outside a saved comparison, a new run is shown as soon as it is there. */
  shows({ id }: RunRecord): boolean {
    return this.#ticks[id] ?? this.#members?.includes(id) ?? true;
  }

  show(runs: readonly RunRecord[], shown: boolean): void {
    this.#ticks = { ...this.#ticks, ...Object.fromEntries(runs.map(({ id }) => [id, shown])) };
  }
}

function firstSettings({ summary }: ModelRecord): Settings {
  const settings = new Settings();
  if (summary.kind === 'second-order' || summary.netlist) settings.change({ frequencyUnit: 'Hz' });
  // A finite horizon has no frequency response.
  if (summary.horizon || summary.samples?.domain === 'time') settings.arrange({ tab: 'time' });
  // Instruments work in Hz.
  if (summary.samples) settings.change({ frequencyUnit: 'Hz' });
  return settings;
}

const byModel: Record<string, Settings | undefined> = {};

/** Shared by a model's overview, its dashboard and its runs' views. Ids alone repeat from project to project. */
export const settingsOf = (model: ModelRecord): Settings =>
  (byModel[`${model.id} ${model.created}`] ??= firstSettings(model));
