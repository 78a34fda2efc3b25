<script lang="ts">
  import { layout } from '../state/layout.svelte.ts';
  import { selection } from '../state/selection.svelte.ts';
  import Pane from './Pane.svelte';
  import Settings from './Settings.svelte';
  import Sidebar from './Sidebar.svelte';
  import WorkArea from './WorkArea.svelte';
</script>

<div>
  <Pane label="Project" side="left" initialWidth={232}><Sidebar /></Pane>
  <WorkArea />
  {#if layout.settingsOpen && selection.item && selection.model}
    <Pane label="Settings" side="right" initialWidth={308}>
      <Settings item={selection.item} model={selection.model} />
    </Pane>
  {/if}
</div>

<style>
  div {
    display: flex;
  }
</style>
