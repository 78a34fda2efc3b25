<!-- A plot with its title, tools and notes. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Maximize from '@lucide/svelte/icons/maximize-2';
  import Scan from '@lucide/svelte/icons/scan';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import type { Plot } from '../../views/plots/plot.ts';
  import Button from '../controls/Button.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import MenuButton from '../controls/MenuButton.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import type { Editing } from './editing.ts';
  import { exportPlot, PLOT_FORMATS } from './export.ts';
  import { PlotLink } from './link.svelte.ts';
  import PlotSurface from './PlotSurface.svelte';
  import { Zoom, ZOOM_STEP } from './zoom.svelte.ts';

  interface Props {
    plot: Plot;
    link?: PlotLink;
    editing?: Editing;
    /** What it draws is still on its way. */
    waiting?: boolean;
  }

  let { plot, link = new PlotLink(), editing, waiting }: Props = $props();

  const HELP =
    'Drag to pan, Shift-drag to zoom to a box, Ctrl and the wheel to zoom, double-click to see all. ' +
    'Keys: arrows read values, Shift and arrows pan, + and − zoom, 0 shows all.';

  const id = $props.id();
  const zoom = new Zoom(() => link);
  let enlarged = $state(false);
  const empty = $derived(plot.series.length === 0);
  const notes = $derived(plot.notes.join(' '));
  const exports = PLOT_FORMATS.map((format) => ({
    label: `Export as ${format.toUpperCase()}…`,
    action: () => attempt(exportPlot(plot, zoom.viewport(plot), format)),
  }));
</script>

{#snippet tools()}
  {#if zoom.zoomed}<Button
      small
      variant="ghost"
      icon={Scan}
      label="Show all"
      onclick={() => zoom.reset()}
    />{/if}
  <Button small variant="ghost" icon={ZoomIn} label="Zoom in" onclick={() => zoom.magnify(ZOOM_STEP)} />
  <Button small variant="ghost" icon={ZoomOut} label="Zoom out" onclick={() => zoom.magnify(1 / ZOOM_STEP)} />
  <MenuButton small iconOnly variant="ghost" icon={Download} label="Export plot" items={exports} />
{/snippet}

<div class="card plot" role="figure" aria-labelledby={id}>
  <div class="head row">
    <h3 {id} class="grow truncate" title={empty ? undefined : `${plot.title}\n\n${HELP}`}>{plot.title}</h3>
    {#if !empty}
      <div class="tools row">
        {@render tools()}
        <Button small variant="ghost" icon={Maximize} label="Enlarge" onclick={() => (enlarged = true)} />
      </div>
    {/if}
  </div>
  {#if empty}
    <EmptyState
      title={waiting ? 'On its way…' : 'Nothing to draw'}
      text={waiting ? undefined : notes}
      busy={waiting}
    />
  {:else if !enlarged}
    <PlotSurface {plot} {link} {zoom} {editing} />
    {#if notes}<p class="notes muted" title={notes}>{notes}</p>{/if}
  {/if}
</div>

{#if enlarged}
  <Dialog title={plot.title} width={1800} height={1100} onclose={() => (enlarged = false)}>
    <PlotSurface {plot} {link} {zoom} {editing} />
    {#if notes}<p class="small muted">{notes}</p>{/if}
    {#snippet footer()}
      <span class="tools row">{@render tools()}</span>
      <span class="small muted">{HELP}</span>
    {/snippet}
  </Dialog>
{/if}

<style>
  .plot {
    display: flex;
    flex-direction: column;
    min-width: 0;
    height: 100%;
    padding: 0 4px 4px;
    overflow: hidden;
  }
  .head {
    flex: none;
    height: 30px;
    padding-left: 8px;
  }
  h3 {
    font-size: var(--text-small);
  }
  .tools {
    flex: none;
    gap: 0;
    color: var(--muted);
  }
  .notes {
    display: -webkit-box;
    flex: none;
    padding: 0 8px;
    overflow: hidden;
    font-size: 11px;
    line-height: 1.3;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
  }
</style>
