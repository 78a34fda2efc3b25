<!-- The cursor and its values, on a layer of their own so that moving them redraws no curve. -->
<script lang="ts">
  import { formatNumber } from '../../views/format.ts';
  import { contains } from '../../views/plots/geometry.ts';
  import { colorOf, themeFor } from '../../views/plots/ink.ts';
  import { formatReading, sweepOf, sweepsAcross, type Reading } from '../../views/plots/readout.ts';
  import { currentTheme } from './appearance.ts';
  import type { Cursor } from './cursor.svelte.ts';
  import Swatch from './Swatch.svelte';
  import type { Drawn } from './zoom.svelte.ts';

  interface Props {
    drawn: Drawn;
    cursor: Cursor;
    surface: HTMLElement;
    values: boolean;
  }

  let { drawn, cursor, surface, values }: Props = $props();

  const MOST_ROWS = 6;
  /** In pixels: the most room that the table of values takes, and its distance from the cursor. */
  const TABLE = { width: 280, height: 160, gap: 12 };

  const { plot, frame } = $derived(drawn);
  const { box } = $derived(frame);
  const theme = $derived(themeFor(plot, currentTheme()));
  const first = $derived(cursor.readings[0]);
  const rows = $derived(
    cursor.readings
      .filter(({ series }, k) => k < MOST_ROWS || series.style === 'full')
      .sort((a, b) => plot.series.indexOf(a.series) - plot.series.indexOf(b.series)),
  );
  const dots = $derived(rows.filter(({ left, top }) => contains(box, left, top)));
  const inView = $derived(first && first.left >= box.left - 1 && first.left <= box.right + 1);
  const onRight = $derived(first && first.left < (box.left + box.right) / 2);
  const isUpper = (dot: Reading): boolean => dot === dots.toSorted((a, b) => a.top - b.top)[0];

  /** In the window: beside the cursor on a large plot, and clear of a small one, most of which it would hide. */
  const place = $derived.by(() => {
    const { left, top } = surface.getBoundingClientRect();
    const x = left + first.left;
    if (box.right - box.left > 2 * TABLE.width) {
      const gap = onRight ? TABLE.gap : -TABLE.gap;
      return { left: x + gap, top: top + box.top + TABLE.gap, shift: onRight ? '0' : '-100%' };
    }
    const middle = Math.min(Math.max(x, TABLE.width / 2), innerWidth - TABLE.width / 2);
    const above = top > TABLE.height;
    return {
      left: middle,
      top: top + (above ? box.top : box.bottom),
      shift: above ? '-50% -100%' : '-50% 20px',
    };
  });
</script>

{#snippet line(label: string, value: number)}
  <p class="row">
    <span class="grow truncate muted">{label}</span><span class="number">{formatNumber(value, 5)}</span>
  </p>
{/snippet}

{#snippet name({ series }: Reading, strong: boolean)}
  <Swatch style={series.style} look={series} {theme} />
  <span class={['grow truncate', { strong }]}>{series.name}</span>
{/snippet}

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
    {#each dots as dot (dot.series)}
      <div
        class="dot"
        style:left="{dot.left}px"
        style:top="{dot.top}px"
        style:border-color={colorOf(dot.series, theme)}
      >
        {#if values && !cursor.active}
          <span class={['tag number', { onRight, upper: isUpper(dot) }]}>{formatReading(dot)}</span>
        {/if}
      </div>
    {/each}
  </div>
  {#if values && cursor.active}
    <div
      class="values"
      role="tooltip"
      style:left="{place.left}px"
      style:top="{place.top}px"
      style:translate={place.shift}
      style:max-width="{TABLE.width}px"
    >
      {#if cursor.value === undefined}
        <p class="row">{@render name(first, true)}</p>
        {@render line(plot.x.label, first.series.x[first.index])}
        {@render line(plot.y.label, first.series.y[first.index])}
      {:else}
        {@render line(plot.sweep ?? '', sweepOf(first.series)[first.index])}
        {#each rows as reading (reading.series)}
          <p class="row">
            {@render name(reading, reading === first)}
            <span class="number">{formatReading(reading)}</span>
          </p>
        {/each}
        {#if cursor.readings.length > rows.length}
          <p class="muted">and {cursor.readings.length - rows.length} further away</p>
        {/if}
      {/if}
    </div>
  {/if}
{/if}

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
  .tag,
  .values {
    border: 1px solid var(--border-strong);
    background: var(--raised);
    font-size: 11px;
    white-space: nowrap;
  }
  .tag {
    position: absolute;
    top: 3px;
    right: 10px;
    padding: 0 3px;
    border-color: inherit;
    border-radius: 3px;
    line-height: 13px;
  }
  .tag.onRight {
    right: auto;
    left: 10px;
  }
  .tag.upper {
    top: -13px;
  }
  .values {
    position: fixed;
    z-index: 5;
    width: max-content;
    padding: 3px 8px;
    border-radius: var(--radius);
    pointer-events: none;
    will-change: transform;
  }
  .row {
    gap: 6px;
  }
  .row .number {
    margin-left: 6px;
  }
  .strong {
    font-weight: 600;
  }
</style>
