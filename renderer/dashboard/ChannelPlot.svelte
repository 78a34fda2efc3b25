<!-- One small plot in the grid of channels. -->
<script lang="ts">
  import type { PlotView } from '../../views/options.ts';
  import { channelName } from '../../views/plots/channels.ts';
  import { magnitudePlot } from '../../views/plots/frequency.ts';
  import { deferred } from '../plots/deferred.svelte.ts';
  import type { PlotLink } from '../plots/link.svelte.ts';
  import PlotSurface from '../plots/PlotSurface.svelte';
  import type { LiveStudy } from './study.ts';

  interface Props {
    study: LiveStudy;
    view: PlotView;
    link: PlotLink;
    isSelected: boolean;
    onopen: () => void;
  }

  let { study, view, link, isSelected, onopen }: Props = $props();

  const plot = deferred(() => magnitudePlot.bind(undefined, study, view));
</script>

<div class={{ isSelected }}>
  <button
    type="button"
    class="truncate"
    title="Open its Bode plot"
    aria-current={isSelected}
    onclick={onopen}
  >
    {channelName(study.model, view)}
  </button>
  {#if plot.current}<PlotSurface plot={{ ...plot.current, shaded: undefined }} {link} compact />{/if}
</div>

<style>
  div {
    display: flex;
    flex-direction: column;
    border-radius: var(--radius);
  }
  .isSelected {
    box-shadow: inset 0 0 0 1px var(--accent);
  }
  button {
    z-index: 1;
    flex: none;
    align-self: start;
    max-width: calc(100% - 44px);
    height: 24px;
    margin: -2px 0 -10px 36px;
    font-size: 11px;
    font-weight: 500;
  }
  button:hover,
  .isSelected button {
    color: var(--accent);
  }
</style>
