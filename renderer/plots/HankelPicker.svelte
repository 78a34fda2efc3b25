<!-- Sets the order with a click on the Hankel singular values, and says what error to expect. -->
<script lang="ts">
  import type { HankelValues } from '../../core/analysis/results.ts';
  import { formatFigure, formatShare } from '../../views/format.ts';
  import { orderPlot, resolvedCount, truncationBound } from '../../views/plots/hankel.ts';
  import { PlotLink } from './link.svelte.ts';
  import PlotSurface from './PlotSurface.svelte';

  interface Props {
    hankel: HankelValues;
    /** The model's H∞ norm, which the error is a share of. */
    peak?: number;
    order?: number;
    onPick: (order: number) => void;
  }

  let { hankel, peak, order, onPick }: Props = $props();

  const link = new PlotLink();
  // The last value cannot be chosen: with nothing left out there is no reduction, and no bound.
  const highest = $derived(Math.max(1, Math.min(resolvedCount(hankel), hankel.values.length - 1)));
  const allowed = (value: number): number => Math.min(highest, Math.max(1, Math.round(value)));
  const isRelative = $derived(!!peak && peak < Infinity);
  const shown = $derived(link.cursor ? allowed(link.cursor.value) : order);

  function step(direction: number): void {
    link.cursor = undefined;
    onPick(allowed((order ?? 0) + direction));
  }
</script>

<div class="picker">
  <PlotSurface
    plot={orderPlot(hankel, order)}
    {link}
    editing={{ pick: ({ x }) => onPick(allowed(x)) }}
    onstep={step}
    bare
  />
  <p aria-live="polite">
    {#if shown === undefined || !(shown >= 1)}
      <span class="muted">Click a value to keep the states up to it.</span>
    {:else if shown > highest}
      <span class="muted">No Hankel value is known beyond order {shown}.</span>
    {:else}
      {@const bound = truncationBound(hankel, shown)}
      Order {shown}: H∞ error {bound.quality === 'bound' ? '' : 'bound'}
      <b class="number">
        {isRelative ? formatShare({ ...bound, value: bound.value / peak! }) : formatFigure(bound)}
      </b>
      <br /><span class="muted">{isRelative ? 'For' : 'Absolute, for'} balanced truncation</span>
    {/if}
  </p>
</div>

<style>
  .picker {
    display: flex;
    flex-direction: column;
    height: 100%;
  }
  p {
    flex: none;
    height: 30px;
    font-size: 11px;
    line-height: 15px;
    text-align: center;
  }
  b {
    font-weight: 600;
  }
</style>
