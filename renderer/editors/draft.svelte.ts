// A model as it stands in an editor, before it is applied.
import { InputError, messageOf } from '../../core/errors.ts';
import type { Kind, Matrices } from '../../core/models/model.ts';
import type { MatrixEdit } from '../../core/models/patchwork.ts';
import type { ModelSource } from '../../core/models/source.ts';
import type { Field, Options } from '../../core/options.ts';
import { SAMPLE_TIME } from '../forms/fields.ts';
import { readForm, type Texts, textsOf } from '../forms/values.ts';
import type { Sheet } from './grid/sheet.ts';
import { History } from './history.svelte.ts';
import type { Recipe } from './recipes.ts';
import {
  checkCells,
  checkShapes,
  checkStructure,
  matricesOf,
  patchesOver,
  type Sheets,
  sheetsOf,
} from './sheets.ts';

function valuesOf(fields: readonly Field[], texts: Readonly<Texts>): Options {
  const { options, problem } = readForm(fields, texts);
  if (problem) throw new InputError(problem);
  return options;
}

export class FormDraft {
  readonly recipe: Recipe;
  readonly title: string;
  readonly history: History<Readonly<Texts>>;

  constructor(recipe: Recipe, values: object) {
    this.recipe = recipe;
    this.title = recipe.title;
    const defaults = Object.fromEntries(recipe.fields.map((field) => [field.key, field.default]));
    this.history = new History(textsOf(recipe.fields, { ...defaults, ...values }));
  }

  type(key: string, text: string): void {
    this.history.push({ ...this.history.value, [key]: text }, key);
  }

  /** Throws an `InputError` while the form is incomplete or wrong. */
  check(): Options {
    return valuesOf(this.recipe.fields, this.history.value);
  }

  source(): ModelSource {
    return this.recipe.source(this.check());
  }
}

export interface EditedMatrices {
  readonly kind: Kind;
  readonly sheets: Sheets;
  /** As typed. */
  readonly sampleTime: string;
  /** The text that the sheets were last typed as, and what keeps it from being read. */
  readonly listing?: { readonly text: string; readonly problem?: string };
}

export class MatrixDraft {
  readonly title: string;
  readonly history: History<EditedMatrices>;
  /** Until a stored model's matrices have arrived, how to get them. They may be large, so it waits to be shown. */
  pending = $state.raw<() => Promise<Matrices>>();
  failure = $state('');
  #stored: Matrices = {};

  constructor(initial: EditedMatrices, fetch?: () => Promise<Matrices>) {
    this.title = initial.kind === 'network' ? 'Network' : 'Matrices';
    this.history = new History(initial);
    this.pending = fetch;
  }

  async load(): Promise<void> {
    const fetch = this.pending;
    if (!fetch) return;
    this.failure = '';
    try {
      const stored = await fetch();
      if (!this.pending) return;
      this.#stored = stored;
      this.history.reset({ ...this.history.value, sheets: sheetsOf(stored) });
      this.pending = undefined;
    } catch (error) {
      this.failure = messageOf(error);
    }
  }

  change(changes: Partial<EditedMatrices>, topic?: string): void {
    this.history.push({ ...this.history.value, listing: undefined, ...changes }, topic);
  }

  /** Without a sheet, the matrix is left out. */
  setSheet(role: string, sheet: Sheet | undefined): void {
    this.change({ sheets: { ...this.history.value.sheets, [role]: sheet } });
  }

  /** Throws an `InputError` that names the first thing wrong. */
  check(): { sampleTime?: number } {
    const { kind, sheets, sampleTime, listing } = this.history.value;
    if (this.pending) return {};
    if (listing?.problem) throw new InputError(listing.problem);
    checkCells(sheets);
    checkShapes(kind, sheets);
    checkStructure(kind, sheets);
    return valuesOf([SAMPLE_TIME], { sampleTime });
  }

  source(): ModelSource {
    const { kind, sheets } = this.history.value;
    return { type: 'matrices', kind, ...this.check(), matrices: matricesOf(sheets) };
  }

  /** For a stored model, whose matrices need not be put together here, nor be sent back. */
  edit(): MatrixEdit {
    const { kind, sheets } = this.history.value;
    return { kind, ...this.check(), matrices: patchesOver(this.#stored, sheets) };
  }
}

export type Draft = FormDraft | MatrixDraft;
