<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import { messageOf } from '../core/errors.ts';
  import { carryOut, undoShortcut } from './actions/commands.ts';
  import EmptyState from './controls/EmptyState.svelte';
  import { hasEdits } from './editors/editing.svelte.ts';
  import StatusBar from './queue/StatusBar.svelte';
  import { ritz } from './state/bridge.ts';
  import { connect } from './state/connect.ts';
  import { dialogs } from './state/dialogs.svelte.ts';
  import { project } from './state/project.svelte.ts';
  import { selection } from './state/selection.svelte.ts';
  import DropZone from './window/DropZone.svelte';
  import Notices from './window/Notices.svelte';
  import Welcome from './window/Welcome.svelte';
  import Workbench from './window/Workbench.svelte';

  $effect(() => ritz.on('command', carryOut));

  const unapplied = $derived(hasEdits() || project.models.some(hasEdits));
  $effect(() => void ritz.reportEdits({ unapplied }));
</script>

<svelte:window onkeydown={undoShortcut} />

<div class="app">
  {#await connect() then}
    {#if project.current || selection.composing}{#key project.openings}<Workbench />{/key}{:else}<Welcome
      />{/if}
    <StatusBar />
  {:catch error}
    <EmptyState
      icon={CircleAlert}
      title="Ritz could not start"
      text="{messageOf(error)} Close this window and start it again."
    />
  {/await}
</div>

{#key dialogs.current}
  {#if dialogs.current}<dialogs.current.component {...dialogs.current.props} />{/if}
{/key}
<Notices />
<DropZone />

<style>
  .app {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }
</style>
