// Edits are kept here and not in their editors, so that looking at something else loses none.
import { SvelteMap } from 'svelte/reactivity';
import { fromRows } from '../../core/linalg/matrix.ts';
import type { ModelRecord } from '../../db/records.ts';
import { textOf } from '../forms/values.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
import { fetchMatrices } from '../state/matrices.ts';
import { selection } from '../state/selection.svelte.ts';
import { type Draft, FormDraft, MatrixDraft } from './draft.svelte.ts';
import { exampleRecipe, TRANSFER_FUNCTION, ZERO_POLE_GAIN } from './recipes.ts';
import { sheetsOf } from './sheets.ts';

/** The forms in which one model can be edited, and the one in use. */
export class Editing {
  readonly drafts: readonly Draft[];
  draft: Draft;
  /** Only a new model is named in its editor. */
  name = $state('');

  constructor(drafts: readonly Draft[]) {
    this.drafts = drafts;
    this.draft = $state.raw(drafts[0]);
  }

  get changed(): boolean {
    return this.drafts.some((draft) => draft.history.canUndo);
  }
}

/** One damped oscillator in each form, to show what goes where. */
function newDrafts(): Draft[] {
  const A = fromRows([
    [0, 1],
    [-5, -2],
  ]);
  const sheets = sheetsOf({ A, B: fromRows([[0], [1]]), C: fromRows([[1, 0]]) });
  return [
    new MatrixDraft({ kind: 'state-space', sheets, sampleTime: '' }),
    new FormDraft(TRANSFER_FUNCTION, { numerator: [1], denominator: [1, 2, 5] }),
    new FormDraft(ZERO_POLE_GAIN, { poles: [2, -2].map((im) => ({ re: -1, im })) }),
  ];
}

/** The form that made the model, if one did. */
function originalForm({ origin }: ModelRecord): FormDraft[] {
  if (origin.type === 'transfer-function') return [new FormDraft(TRANSFER_FUNCTION, origin)];
  if (origin.type === 'zero-pole-gain') return [new FormDraft(ZERO_POLE_GAIN, origin)];
  if (origin.type !== 'example') return [];
  const example = catalogue.example(origin.id);
  return example?.fields.length
    ? [new FormDraft(exampleRecipe(example, origin.choices), origin.parameters)]
    : [];
}

function draftsOf(model: ModelRecord): Draft[] {
  const { kind, sampleTime } = model.summary;
  const matrices = new MatrixDraft({ kind, sheets: {}, sampleTime: textOf(sampleTime) }, () =>
    fetchMatrices({ type: 'model', id: model.id }),
  );
  return [...originalForm(model), matrices];
}

/** Those that are on show or hold changes. The others are let go, with their matrices. */
const kept = new SvelteMap<string, Editing>();

// With the hash, since ids repeat from one project to the next.
const keyOf = (model?: ModelRecord): string => (model ? `${model.id} ${model.hash}` : 'new');

/** The edits of a model, or of a new one. An editor opens them when it is mounted, and closes them after. */
export function openEditing(model?: ModelRecord): {
  editing: Editing;
  close: () => void;
  discard: () => void;
} {
  const key = keyOf(model);
  const editing = kept.get(key) ?? new Editing(model ? draftsOf(model) : newDrafts());
  kept.set(key, editing);
  return { editing, close: () => editing.changed || kept.delete(key), discard: () => kept.delete(key) };
}

export const hasEdits = (model?: ModelRecord): boolean => kept.get(keyOf(model))?.changed ?? false;

/** The draft in the middle of the window, if an editor is there. */
export function draftOnShow(): Draft | undefined {
  if (selection.composing) return kept.get(keyOf())?.draft;
  const shown = selection.item?.type === 'model' && selection.page === 'edit';
  return shown ? kept.get(keyOf(selection.model))?.draft : undefined;
}
