<!-- A heat map of one run's error in each channel. A click or an arrow key chooses a channel. -->
<script lang="ts">
  import Crosshair from '@lucide/svelte/icons/crosshair';
  import { formatShare } from '../../views/format.ts';
  import { CHANNEL_ERROR_MEANS, channelErrors, channelName, shareIn } from '../../views/plots/channels.ts';
  import { heatMap } from '../../views/plots/heat-map.ts';
  import type { Channel, StudyRun } from '../../views/plots/sources.ts';
  import Button from '../controls/Button.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import { currentTheme, measureInWindow as measure } from '../plots/appearance.ts';
  import { deferred } from '../plots/deferred.svelte.ts';
  import { ARROWS } from '../plots/editing.ts';
  import Picture from '../plots/Picture.svelte';
  import type { LiveStudy } from './study.ts';

  interface Props {
    study: LiveStudy;
    /** Those that have curves, and the one of them that is shown. */
    runs: readonly StudyRun[];
    run?: StudyRun;
    onpick: (runId?: number) => void;
    selected: Channel;
    onselect: (channel: Channel) => void;
  }

  let { study, runs, run, onpick, selected, onselect }: Props = $props();

  let width = $state(0);
  let height = $state(0);

  const { model } = $derived(study);
  const found = deferred(() => {
    const curves = run?.detail.curves;
    return () => curves && channelErrors(curves);
  });
  const errors = $derived(found.current);
  const scene = deferred(() => {
    const options = { width, height, theme: currentTheme(), measure, selected };
    return errors && width > 0 ? heatMap.bind(undefined, model, errors, options) : undefined;
  });

  function describe(channel: Channel): string {
    const value = shareIn(errors!, channel);
    return `${channelName(model, channel)} ${Number.isNaN(value) ? 'has no response' : formatShare({ value, quality: 'estimate' })}`;
  }

  function select(input: number, output: number): void {
    if (input >= 0 && input < errors!.inputs && output >= 0 && output < errors!.outputs)
      onselect({ input, output });
  }

  function onclick({ offsetX, offsetY }: MouseEvent): void {
    if (!scene.current) return;
    const { left, top, right, bottom } = scene.current.box;
    select(
      Math.floor((errors!.inputs * (offsetX - left)) / (right - left)),
      Math.floor((errors!.outputs * (offsetY - top)) / (bottom - top)),
    );
  }

  function onkeydown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    select(selected.input + arrow[0], selected.output - arrow[1]);
  }
</script>

<section class="card" aria-label="Error in each channel">
  <div class="head row">
    <h3 class="small" title={CHANNEL_ERROR_MEANS}>Error of</h3>
    <select class="grow small" aria-label="Run" bind:value={() => run?.id, onpick}>
      {#each runs as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </div>
  {#if errors}
    <!-- The role is interactive in ARIA, though not in Svelte's list. -->
    <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
    <div
      class="map"
      role="application"
      aria-roledescription="heat map"
      aria-label={CHANNEL_ERROR_MEANS}
      tabindex="0"
      bind:clientWidth={width}
      bind:clientHeight={height}
      {onclick}
      {onkeydown}
    >
      {#if scene.current}<Picture scene={scene.current} />{/if}
    </div>
    <div class="row small">
      <p class="grow truncate" role="status">{describe(selected)}</p>
      <Button small icon={Crosshair} title={describe(errors.worst)} onclick={() => onselect(errors.worst)}>
        Worst channel
      </Button>
    </div>
    <p class="note muted">{CHANNEL_ERROR_MEANS}</p>
  {:else}
    <EmptyState
      busy={study.loading}
      title={study.loading ? 'On its way…' : 'Nothing to draw'}
      text={study.loading ? undefined : 'Tick a run that has its errors.'}
    />
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    gap: 4px;
    padding: 4px 8px 6px 12px;
  }
  h3 {
    flex: none;
  }
  select {
    height: 24px;
  }
  .map {
    flex: 1;
    min-height: 0;
    margin-left: -8px;
    border-radius: var(--radius);
    contain: strict;
    cursor: pointer;
  }
  .map :global(svg) {
    pointer-events: none;
  }
  .note {
    font-size: 11px;
    line-height: 1.3;
  }
</style>
