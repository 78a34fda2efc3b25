// Edits are kept here and not in their editors, so that looking at something else loses none.
import { fromRows } from '../../core/linalg/matrix.ts';
import type { ModelRecord } from '../../db/records.ts';
import { textOf } from '../forms/values.ts';
import { ritz } from '../state/bridge.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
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

  /** Back to how it began, with nothing to redo. */
  discard(): void {
    for (const { history } of this.drafts) history.reset();
    this.name = '';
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
    ritz.matrices({ type: 'model', id: model.id }),
  );
  return [...originalForm(model), matrices];
}

let open: Record<string, Editing | undefined> = {};

const keyOf = (model?: ModelRecord): string => (model ? `${model.id} ${model.hash}` : 'new');

/** The edits of a model, or of a new one. Others that hold no change are let go, with their matrices. */
export function editingOf(model?: ModelRecord): Editing {
  const key = keyOf(model);
  open = Object.fromEntries(
    Object.entries(open).filter(([other, editing]) => other === key || editing?.changed),
  );
  return (open[key] ??= new Editing(model ? draftsOf(model) : newDrafts()));
}

/** The draft in the middle of the window, if an editor is there. */
export function draftOnShow(): Draft | undefined {
  if (selection.composing) return open[keyOf()]?.draft;
  return selection.item?.type === 'model' && selection.page === 'edit'
    ? open[keyOf(selection.model)]?.draft
    : undefined;
}
