import { messageOf } from '../../core/errors.ts';
import type { Specification } from '../../core/methods/design/loop.ts';
import type { Field, Options } from '../../core/options.ts';
import type { ModelRecord } from '../../db/records.ts';
import type { DesignPreview } from '../../main/api.ts';
import { History } from '../editors/history.svelte.ts';
import { readForm, textOf, type Texts, textsOf } from '../forms/values.ts';
import { settingsOf } from '../setup/sweep.ts';
import { ritz } from '../state/bridge.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
import { attempt } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { refusalsOf } from '../state/results.ts';
import { selection } from '../state/selection.svelte.ts';

const DESIGN_METHOD = 'loop-shaping';

/** The topic under which emptying the form, and filling it with a starting design, are one change. */
const START = 'start over';

/** The design that is being edited for a plant. Its texts are the truth; plots and form both write to them. */
export class DesignDraft {
  readonly fields: readonly Field[] = settingsOf(catalogue.method(DESIGN_METHOD)!);
  readonly history = new History<Texts>({});
  /** The latest design that could be computed. */
  preview = $state.raw<DesignPreview>();
  #refusal = $state<string>();
  #wanted?: { modelId: number; options: Options };
  #computing = false;

  readonly reading = $derived(readForm(this.fields, this.history.value));
  /** Why the preview is not that of the texts. */
  readonly problem = $derived(this.reading.problem ?? this.#refusal);
  /** As typed, and else as the latest design has it. */
  readonly specification = $derived(
    this.preview && ({ ...this.preview.design.specification, ...this.reading.options } as Specification),
  );

  type(key: string, text: string): void {
    this.history.push({ ...this.history.value, [key]: text }, key);
  }

  /** Changes in a row with one topic, such as those of a drag, are undone together. */
  change(values: Partial<Specification>, topic?: string): void {
    const texts = Object.entries(values).map(([key, value]) => [key, textOf(value)]);
    this.history.push({ ...this.history.value, ...Object.fromEntries(texts) }, topic);
  }

  load(specification: Specification): void {
    this.history.push(textsOf(this.fields, specification));
  }

  /** Back to the plant's starting design. */
  startOver(): void {
    this.history.push({}, START);
  }

  /** Brings the preview up to date. Edits that come faster than designs are computed are skipped, but never the last. */
  async refresh(model: ModelRecord): Promise<void> {
    const { options, problem } = this.reading;
    this.#wanted = problem ? undefined : { modelId: model.id, options };
    if (this.#computing) return;
    this.#computing = true;
    for (let request = this.#wanted; request; request = request === this.#wanted ? undefined : this.#wanted) {
      try {
        this.preview = await ritz.previewDesign({ ...request, method: DESIGN_METHOD });
        this.#refusal = undefined;
        if (request === this.#wanted) this.#spellOut(this.preview.design.specification);
      } catch (error) {
        this.#refusal = messageOf(error);
      }
    }
    this.#computing = false;
  }

  /** A starting design is written into the form, so that its weights stay put when its targets move. */
  #spellOut(specification: Specification): void {
    if (Object.keys(this.history.value).length > 0) return;
    const texts = textsOf(this.fields, specification);
    if (this.history.canUndo) this.history.push(texts, START);
    else this.history.reset(texts);
  }

  async save(model: ModelRecord): Promise<void> {
    if (this.problem) return;
    const runs = [{ method: DESIGN_METHOD, options: this.reading.options }];
    const ids = await attempt(ritz.startRuns({ modelId: model.id, runs }));
    if (ids) selection.select({ type: 'run', id: ids[0] });
  }
}

const drafts: Record<string, DesignDraft> = {};

/** Shared by a plant's revisions, so that a design can be tried on an edit. */
export const designOf = (model: ModelRecord): DesignDraft =>
  (drafts[`${model.familyId} ${project.openings}`] ??= new DesignDraft());

/** The design whose page is on show, if one is. */
export function designOnShow(): DesignDraft | undefined {
  const { item, page, model } = selection;
  return item?.type === 'model' && page === 'design' && canDesignFor(model!) ? designOf(model!) : undefined;
}

export function canDesignFor(model: ModelRecord): boolean {
  const refusals = refusalsOf(model);
  return refusals !== undefined && !refusals[DESIGN_METHOD];
}
