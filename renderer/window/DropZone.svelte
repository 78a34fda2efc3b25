<!-- Takes files that are dropped anywhere on the window. -->
<script lang="ts">
  import FileInput from '@lucide/svelte/icons/file-input';
  import { openDropped } from '../actions/models.ts';
  import EmptyState from '../controls/EmptyState.svelte';

  let hovering = $state(false);

  const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

  function ondragover(event: DragEvent): void {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    hovering = true;
  }

  function ondrop(event: DragEvent): void {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    hovering = false;
    void openDropped([...event.dataTransfer!.files]);
  }
</script>

<svelte:window {ondragover} {ondrop} ondragleave={(event) => (hovering &&= event.relatedTarget !== null)} />

{#if hovering}
  <div>
    <EmptyState
      icon={FileInput}
      title="Drop to import"
      text="A model’s files or folder, or a Ritz project."
    />
  </div>
{/if}

<style>
  div {
    position: fixed;
    z-index: 20;
    inset: 10px;
    border: 2px dashed var(--accent);
    border-radius: var(--radius-large);
    background: color-mix(in srgb, var(--selected) 92%, transparent);
    pointer-events: none;
  }
</style>
