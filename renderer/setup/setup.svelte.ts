import type { Span } from '../../core/analysis/results.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import type { MethodInfo } from '../../core/methods/method.ts';
import type { ModelRecord, RunRecord } from '../../db/records.ts';
import type { RunRequest } from '../../main/api.ts';
import { textOf, type Texts, textsOf } from '../forms/values.ts';
import { ritz } from '../state/bridge.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { refusalsOf } from '../state/results.ts';
import { selection } from '../state/selection.svelte.ts';
import { type ChosenMethod, firstChoice, isSwept, parseOrders, runsFor, settingsOf } from './sweep.ts';

/** Small enough to be quick on any model, and large enough to show its main dynamics. */
const USUAL_ORDER = 10;

function suggestedOrder({ origin, summary }: ModelRecord): number {
  const example = origin.type === 'example' ? catalogue.example(origin.id) : undefined;
  const order = example?.suggestedOrder ?? Math.min(USUAL_ORDER, Math.floor(summary.order / 2));
  return Math.max(1, Math.min(order, summary.order - 1));
}

/** Their responses span decades, so that one norm hides what matters. A circuit has an output for each input. */
const isStructureOrCircuit = ({ summary: { kind, inputs, outputs } }: ModelRecord): boolean =>
  kind === 'second-order' || kind === 'port-hamiltonian' || (kind === 'descriptor' && inputs === outputs);

/** The runs that are being set up for a model. */
export class Setup {
  orders = $state('');
  methods = $state.raw<readonly ChosenMethod[]>([]);
  /** The method whose settings are unfolded. */
  unfolded = $state<string>();
  /** Why the last attempt to start was refused. */
  refusal = $state('');
  /** What is typed in the automatic form. */
  wish = $state({ percent: '1', norm: 'targetH2', texts: {} as Texts });
  /** What is being tried on the Explore page. */
  trial = $state<{ order: number; band?: Span }>({ order: 1 });
  #suggested = false;

  constructor(model: ModelRecord) {
    this.orders = String(suggestedOrder(model));
    this.trial.order = suggestedOrder(model);
    if (isStructureOrCircuit(model) || model.summary.netlist) this.wish.norm = 'targetRelative';
  }

  /** Chooses the methods of a first comparison, once it is known which apply. */
  suggest(model: ModelRecord): void {
    const refusals = refusalsOf(model);
    if (this.#suggested || !refusals) return;
    this.#suggested = true;
    const applicable = catalogue.methods.filter(({ id }) => !refusals[id]);
    // A fit or a circuit finds its own order, and nothing tells the user a good one beforehand.
    const own = applicable.find(
      ({ id, goal }) => id === 'circuit' || (model.summary.samples && goal === 'fitting'),
    );
    this.methods = own
      ? [{ id: own.id, texts: {}, ownOrder: true }]
      : firstChoice(applicable).map(({ id }) => ({ id, texts: {} }));
  }

  has(id: string): boolean {
    return this.methods.some((method) => method.id === id);
  }

  toggle({ id, fields }: MethodInfo): void {
    const adding = !this.has(id);
    this.refusal = '';
    this.methods = adding
      ? [...this.methods, { id, texts: {} }]
      : this.methods.filter((method) => method.id !== id);
    if (adding && fields.some(({ key, required }) => required && key !== 'order')) this.unfolded = id;
  }

  /** Chooses a method if it is not chosen yet, and unfolds it. */
  offer(method: MethodInfo): void {
    this.#suggested = true;
    if (!this.has(method.id)) this.toggle(method);
    this.unfolded = method.id;
  }

  change({ id }: ChosenMethod, changes: Partial<ChosenMethod>): void {
    this.methods = this.methods.map((method) => (method.id === id ? { ...method, ...changes } : method));
    this.refusal = '';
  }

  /** Takes over a run's settings, to be changed and run again. */
  load({ options }: RunRecord, method: MethodInfo): void {
    const chosen = { id: method.id, texts: textsOf(settingsOf(method), options) };
    const ownOrder = options.order === undefined;
    this.#suggested = true;
    this.methods = [isSwept(method, chosen) === ownOrder ? { ...chosen, ownOrder } : chosen];
    this.unfolded = method.id;
    this.refusal = '';
    if (!ownOrder) this.orders = textOf(options.order);
  }

  /** Throws an `InputError` that says what is still to be put right. */
  requests(): RunRequest[] {
    const orders = parseOrders(this.orders);
    return this.methods.flatMap((chosen) => runsFor(catalogue.method(chosen.id)!, chosen, orders));
  }

  /** Queues the runs, and turns to the comparison that they will join. */
  async start(model: ModelRecord): Promise<void> {
    try {
      const refusals = refusalsOf(model) ?? {};
      const misfit = catalogue.methods.find(({ id }) => this.has(id) && refusals[id]);
      if (misfit) throw new InputError(`${misfit.title} does not apply. ${refusals[misfit.id]}`);
      if (this.methods.length === 0) throw new InputError('Choose a method first.');
      await ritz.startRuns({ modelId: model.id, runs: this.requests() });
      this.refusal = '';
      selection.select({ type: 'model', id: model.id }, 'compare');
    } catch (error) {
      this.refusal = messageOf(error);
    }
  }
}

const setups: Record<string, Setup> = {};

/** Shared by a model's revisions, so that the same sweep can follow an edit. */
export const setupOf = (model: ModelRecord): Setup =>
  (setups[`${model.familyId} ${project.openings}`] ??= new Setup(model));

/** The method that finds the order by itself, if there is one for this model. */
export const automaticFor = (model: ModelRecord): MethodInfo | undefined =>
  catalogue.methods.find(({ id, goal }) => goal === 'automatic' && !refusalsOf(model)?.[id]);

/** The Explore page truncates, so it is for the models that balanced truncation takes. */
export const canExplore = (model: ModelRecord): boolean => {
  const refusals = refusalsOf(model);
  return refusals !== undefined && !refusals.bt;
};
