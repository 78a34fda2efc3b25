import type { Component } from 'svelte';
import type { Kind } from '../../core/models/model.ts';
import type { ModelRecord } from '../../db/records.ts';
import NetworkGraph from '../dashboard/NetworkGraph.svelte';
import type { MatrixDraft } from './draft.svelte.ts';
import MatricesEditor from './MatricesEditor.svelte';
import NetworkEditor from './NetworkEditor.svelte';
import SecondOrderEditor from './SecondOrderEditor.svelte';
import SequenceEditor from './SequenceEditor.svelte';

interface KindViews {
  /** Edits the model through the draft's sheets, which gives it undo, checks and revisions. */
  readonly editor: Component<{ draft: MatrixDraft }>;
  /** Pages of the kind's own, shown after the overview, such as a network's graph. */
  readonly pages: readonly { readonly title: string; readonly view: Component<{ model: ModelRecord }> }[];
}

/** Where a kind of model registers more than a grid for each of its roles. */
const OWN_VIEWS: Readonly<Partial<Record<Kind, Partial<KindViews>>>> = {
  'time-varying': { editor: SequenceEditor },
  'second-order': { editor: SecondOrderEditor },
  network: { editor: NetworkEditor, pages: [{ title: 'Graph', view: NetworkGraph }] },
};

export const viewsOf = (kind: Kind): KindViews => ({ editor: MatricesEditor, pages: [], ...OWN_VIEWS[kind] });
