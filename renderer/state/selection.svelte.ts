import type { Item } from '../../main/api.ts';
import { project } from './project.svelte.ts';

/** The pages of a model. Its kind may add pages of its own, which go by their titles. */
export type Page = 'overview' | 'explore' | 'compare' | 'design' | 'edit' | `kind:${string}`;

/** What the middle of the window shows. Once the chosen item is gone, its model or the newest one stands in. */
class Selection {
  page = $state<Page>('overview');
  /** Whether the editor of a new model is shown instead of any item. */
  composing = $state(false);
  #chosen = $state.raw<Item & { modelId?: number }>();

  readonly run = $derived(this.#chosen?.type === 'run' ? project.run(this.#chosen.id) : undefined);
  readonly comparison = $derived(
    this.#chosen?.type === 'comparison' ? project.comparison(this.#chosen.id) : undefined,
  );
  /** The selected model, or the one that the selected run or comparison belongs to. */
  readonly model = $derived(project.model(this.#chosen?.modelId ?? NaN) ?? project.models.at(-1));
  readonly item = $derived.by((): Item | undefined => {
    if (this.composing) return undefined;
    if (this.run) return { type: 'run', id: this.run.id };
    if (this.comparison) return { type: 'comparison', id: this.comparison.id };
    return this.model && { type: 'model', id: this.model.id };
  });

  select({ type, id }: Item, page: Page = this.page): void {
    this.#chosen = { type, id, modelId: type === 'model' ? id : project[type](id)?.modelId };
    this.page = page;
    this.composing = false;
  }

  /** Opens a project on its newest model: on the comparison, if that has runs. */
  reset(): void {
    this.#chosen = undefined;
    this.composing = false;
    this.page = this.model && project.runsOf(this.model.id).length > 0 ? 'compare' : 'overview';
  }
}

export const sameItem = (a?: Item, b?: Item): boolean =>
  a !== undefined && a.type === b?.type && a.id === b.id;

export const selection = new Selection();
