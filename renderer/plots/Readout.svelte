<!-- The cursor and its values, on a layer of their own so that moving them redraws no curve. -->
<script lang="ts">
  import { formatNumber } from '../../report/format.ts';
  import { contains } from '../../report/plots/geometry.ts';
  import { colorOf } from '../../report/plots/ink.ts';
  import { formatReading, sweepOf, sweepsAcross } from '../../report/plots/readout.ts';
  import { currentTheme } from './appearance.ts';
  import type { Cursor } from './cursor.svelte.ts';
  import Swatch from './Swatch.svelte';
  import type { Drawn } from './zoom.svelte.ts';

  let { drawn, cursor, values }: { drawn: Drawn; cursor: Cursor; values: boolean } = $props();

  const MOST_ROWS = 6;
  const OFFSET = 10;

  const { plot, frame } = $derived(drawn);
  const { box } = $derived(frame);
  const first = $derived(cursor.readings[0]);
  const rows = $derived(
    cursor.readings
      .slice(0, MOST_ROWS)
      .sort((a, b) => plot.series.indexOf(a.series) - plot.series.indexOf(b.series)),
  );
  const inView = $derived(first && first.left >= box.left - 1 && first.left <= box.right + 1);
  const onRight = $derived(first && first.left < (box.left + box.right) / 2);
</script>

{#if inView}
  <div class="layer">
    {#if sweepsAcross(plot)}
      <div
        class="rule"
        style:left="{first.left}px"
        style:top="{box.top}px"
        style:height="{box.bottom - box.top}px"
      ></div>
    {/if}
    {#each rows as { series, left, top } (series)}
      {#if contains(box, left, top)}
        <div
          class="dot"
          style:left="{left}px"
          style:top="{top}px"
          style:color={colorOf(series, currentTheme())}
        ></div>
      {/if}
    {/each}
    {#if values}
      <div
        class="readout"
        style:top="{box.top + 4}px"
        style:left={onRight ? undefined : `${box.left + 4}px`}
        style:right={onRight ? `calc(100% - ${box.right - 4}px)` : undefined}
        style:max-width="{Math.max(
          170,
          (onRight ? box.right - first.left : first.left - box.left) - OFFSET,
        )}px"
      >
        {#if cursor.value === undefined}
          <p class="row">
            <Swatch style={first.series.style} look={first.series} /><b class="truncate">
              {first.series.name}
            </b>
          </p>
          {@render line(plot.x.label, formatNumber(first.series.x[first.index], 5))}
          {@render line(plot.y.label, formatNumber(first.series.y[first.index], 5))}
        {:else}
          {@render line(plot.sweep ?? '', formatNumber(sweepOf(first.series)[first.index], 5))}
          {#each rows as reading (reading.series)}
            <p class="row">
              <Swatch style={reading.series.style} look={reading.series} />
              <span class={['grow truncate', { nearest: cursor.active && reading === first }]}>
                {reading.series.name}
              </span>
              <span class="number">{formatReading(reading)}</span>
            </p>
          {/each}
          {#if cursor.readings.length > MOST_ROWS}
            <p class="muted">and {cursor.readings.length - MOST_ROWS} more</p>
          {/if}
        {/if}
      </div>
    {/if}
  </div>
{/if}

{#snippet line(label: string, value: string)}
  <p class="row"><span class="grow truncate muted">{label}</span><span class="number">{value}</span></p>
{/snippet}

<style>
  .layer {
    position: absolute;
    inset: 0;
    pointer-events: none;
    will-change: transform;
  }
  .layer > div {
    position: absolute;
  }
  .rule {
    border-left: 1px solid var(--muted);
  }
  .dot {
    width: 9px;
    height: 9px;
    border: 2px solid;
    border-radius: 50%;
    background: var(--surface);
    translate: -4px -4.5px;
  }
  .readout {
    padding: 3px 7px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: color-mix(in srgb, var(--raised) 92%, transparent);
    font-size: 11px;
    white-space: nowrap;
  }
  .row {
    gap: 6px;
  }
  b,
  .nearest {
    font-weight: 600;
  }
</style>
