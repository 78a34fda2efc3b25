<script lang="ts">
  import { layout } from '../state/layout.svelte.ts';
  import { selection } from '../state/selection.svelte.ts';
  import Pane from './Pane.svelte';
  import Settings from './Settings.svelte';
  import Sidebar from './Sidebar.svelte';
  import WorkArea from './WorkArea.svelte';

  /** Where F6 stops: in the tree, the work, the settings and the status bar. */
  const STOPS = {
    'aside.left': '[role=tree]',
    main: '[aria-selected=true], button:enabled',
    'aside.right': '[aria-selected=true]',
    footer: 'button',
  };

  function nextPane(event: KeyboardEvent): void {
    if (event.key !== 'F6') return;
    const stops = Object.entries(STOPS).flatMap(([selector, stop]) => {
      const pane = document.querySelector(selector);
      const target = pane?.querySelector<HTMLElement>(stop);
      return target ? [{ pane: pane!, target }] : [];
    });
    const index = stops.findIndex(({ pane }) => pane.contains(document.activeElement));
    stops.at((index + (event.shiftKey ? -1 : 1)) % stops.length)?.target.focus();
  }
</script>

<svelte:window onkeydown={nextPane} />

<div>
  <Pane label="Project" side="left" initialWidth={Math.max(232, 0.15 * innerWidth)}><Sidebar /></Pane>
  <WorkArea />
  {#if layout.settingsOpen && selection.item && selection.model}
    <Pane label="Settings" side="right" initialWidth={Math.max(292, 0.19 * innerWidth)}>
      <Settings item={selection.item} model={selection.model} />
    </Pane>
  {/if}
</div>

<style>
  div {
    display: flex;
  }
</style>
