<!-- Edits a model, or makes a new one if it is given none. Mount it anew for another model. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import Redo2 from '@lucide/svelte/icons/redo-2';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { onDestroy, untrack } from 'svelte';
  import { messageOf } from '../../core/errors.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { plural } from '../../views/format.ts';
  import { addModel, editMatrices } from '../actions/add-model.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { outcomeOf } from '../state/outcome.ts';
  import { project } from '../state/project.svelte.ts';
  import { selection } from '../state/selection.svelte.ts';
  import { FormDraft, MatrixDraft } from './draft.svelte.ts';
  import { openEditing } from './editing.svelte.ts';
  import FormEditor from './FormEditor.svelte';
  import { viewsOf } from './kind-views.ts';

  let { model }: { model?: ModelRecord } = $props();

  const { editing, close, discard } = untrack(() => openEditing(model));
  onDestroy(close);

  const draft = $derived(editing.draft);
  const history = $derived(draft.history);
  const runs = $derived(model ? project.runsOf(model.id).length : 0);
  const mistake = $derived(outcomeOf(() => draft.check()).problem);

  let busy = $state(false);
  /** Why the main process refused the draft, which holds only until the draft changes. */
  let refusal = $state.raw<{ of: unknown; text: string }>();
  const problem = $derived(mistake ?? (refusal?.of === history.value ? refusal.text : undefined));

  $effect(() => {
    const shown = draft;
    if (shown instanceof MatrixDraft) untrack(() => shown.load());
  });

  async function apply(): Promise<void> {
    const [name, replaces, applied] = [editing.name.trim(), model?.id, draft];
    busy = true;
    try {
      if (replaces !== undefined && applied instanceof MatrixDraft)
        await editMatrices(replaces, applied.edit());
      else await addModel({ source: applied.source(), replaces, labels: name ? { name } : undefined });
      discard();
    } catch (error) {
      refusal = { of: applied.history.value, text: messageOf(error) };
    } finally {
      busy = false;
    }
  }

  function cancel(): void {
    discard();
    selection.composing = false;
  }
</script>

<div class="editor stack">
  <div class="row">
    {#if editing.drafts.length > 1}
      <Segmented
        label="Edit as"
        options={editing.drafts.map((value) => ({ value, label: value.title }))}
        bind:value={editing.draft}
      />
    {:else}
      <h2 class="caption">{draft.title}</h2>
    {/if}
    <span class="grow"></span>
    <Button
      variant="ghost"
      icon={Undo2}
      label="Undo edit"
      disabled={!history.canUndo}
      onclick={() => history.undo()}
    />
    <Button
      variant="ghost"
      icon={Redo2}
      label="Redo edit"
      disabled={!history.canRedo}
      onclick={() => history.redo()}
    />
  </div>

  {#if draft instanceof FormDraft}
    {#key draft}<FormEditor {draft} />{/key}
  {:else if draft.failure}
    <EmptyState icon={CircleAlert} title="The matrices could not be read" text={draft.failure}>
      <Button onclick={() => draft.load()}>Try again</Button>
    </EmptyState>
  {:else if draft.pending}
    <EmptyState busy title="Reading the matrices" />
  {:else}
    {@const Editor = viewsOf(draft.history.value.kind).editor}
    <Editor {draft} />
  {/if}

  {#if problem}<Callout tone="danger">{problem}</Callout>{/if}
</div>

<div class="footer row">
  {#if model}
    <p class="grow small muted">
      {#if runs > 0}Applying makes a new revision. This one keeps its {plural(runs, 'run')}.
      {:else}Changes take effect when you apply them.{/if}
    </p>
    <Button disabled={!history.canUndo} onclick={() => history.rewind()}>Revert</Button>
    <Button variant="primary" {busy} disabled={!history.canUndo || !!mistake} onclick={apply}>Apply</Button>
  {:else}
    <label class="row grow">Name <input placeholder="Optional" bind:value={editing.name} /></label>
    <Button onclick={cancel}>Cancel</Button>
    <Button variant="primary" {busy} disabled={!!mistake} onclick={apply}>Create model</Button>
  {/if}
</div>

<style>
  .editor {
    flex: 1;
    gap: 10px;
    min-height: 0;
    padding: 10px 16px 12px;
    overflow: auto;
  }
  .footer {
    padding: 10px 16px;
    border-top: 1px solid var(--border);
  }
  input {
    width: 260px;
  }
</style>
