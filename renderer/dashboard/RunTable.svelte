<!-- The comparison table. It is also the plots' legend, and chooses the runs that they draw. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { RunRecord } from '../../db/records.ts';
  import { QUALITY_MARKS } from '../../report/format.ts';
  import { columnsFor, flagsOf, type Column } from '../../report/table.ts';
  import { deferred } from '../plots/deferred.svelte.ts';
  import type { PlotLink } from '../plots/link.svelte.ts';
  import Swatch from '../plots/Swatch.svelte';
  import type { Settings } from './settings.svelte.ts';

  interface Props {
    /** In the order in which they are listed. */
    runs: readonly RunRecord[];
    settings: Settings;
    link: PlotLink;
    onOpenRun: (runId: number) => void;
  }

  let { runs, settings, link, onOpenRun }: Props = $props();

  /** Laying out a table is slow, so the rows beyond these, which are out of sight, follow in a task of their own. */
  const FIRST_ROWS = 12;
  const limit = deferred(() => () => Infinity);

  const [first, ...columns] = $derived(columnsFor(runs));
  const shown = $derived(runs.filter((run) => settings.shows(run)).length);
  const { sortBy, descending } = $derived(settings.arrangement);
  const direction = $derived(descending ? 'descending' : 'ascending');

  const concerns = (run: RunRecord): string =>
    [...flagsOf(run).map((flag) => flag.text), ...(run.result?.warnings ?? [])].join('; ');
</script>

{#snippet sorter({ key, title }: Column)}
  {@const Arrow = descending ? ArrowDown : ArrowUp}
  <button
    type="button"
    onclick={() => settings.arrange({ sortBy: key, descending: sortBy === key && !descending })}
  >
    {title}{#if sortBy === key}<Arrow size={11} />{/if}
  </button>
{/snippet}

<table class="table" aria-label="Comparison of runs">
  <thead>
    <tr>
      <th scope="col" class="name" aria-sort={sortBy === first.key ? direction : undefined}>
        <div class="row">
          <input
            type="checkbox"
            aria-label="Draw all runs"
            bind:checked={() => shown === runs.length, (all) => settings.show(runs, all)}
            indeterminate={shown > 0 && shown < runs.length}
          />
          {@render sorter(first)}
        </div>
      </th>
      {#each columns as column (column.key)}
        <th
          scope="col"
          class={{ number: column.align === 'right' }}
          aria-sort={sortBy === column.key ? direction : undefined}
        >
          {@render sorter(column)}
        </th>
      {/each}
    </tr>
  </thead>
  <tbody
    onpointerleave={() => (link.highlighted = undefined)}
    onfocusout={() => (link.highlighted = undefined)}
  >
    {#each runs.slice(0, limit.current ?? FIRST_ROWS) as run (run.id)}
      {@const concern = concerns(run)}
      <tr onpointerenter={() => (link.highlighted = run.id)} onfocusin={() => (link.highlighted = run.id)}>
        <th scope="row" class="name">
          <div class="row">
            <input
              type="checkbox"
              aria-label="Draw {run.name}"
              bind:checked={() => settings.shows(run), (checked) => settings.show([run], checked)}
            />
            <Swatch style={run.style} />
            <button type="button" class="truncate" title="Open {run.name}" onclick={() => onOpenRun(run.id)}>
              {run.name}
            </button>
            {#if concern}
              <span
                class="flag"
                data-tone={flagsOf(run)[0]?.tone ?? 'warning'}
                role="img"
                aria-label={concern}
                title={concern}
              >
                <TriangleAlert size={13} />
              </span>
            {/if}
          </div>
        </th>
        {#each columns as column (column.key)}
          {@const { text, tone, hint } = column.cell(run)}
          <td class={['truncate', { number: column.align === 'right' }]} data-tone={tone} title={hint}>
            {#if text.startsWith(QUALITY_MARKS.exact)}
              <span class="exact">{QUALITY_MARKS.exact}</span>{text.slice(1)}
            {:else}{text}{/if}
          </td>
        {/each}
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    border-collapse: separate;
    border-spacing: 0;
    font-size: var(--text-small);
    white-space: nowrap;
  }
  .table :is(th, td) {
    height: 25px;
    padding: 0 5px;
    background: var(--surface);
  }
  td {
    max-width: 240px;
  }
  .table .number + :not(.number) {
    padding-left: clamp(6px, 2vw - 18px, 24px);
  }
  td:not(.number),
  th {
    font-variant-numeric: normal;
  }
  thead th {
    position: sticky;
    top: 0;
    z-index: 1;
  }
  thead button:hover,
  [aria-sort] button {
    color: var(--text);
  }
  thead button {
    display: inline-flex;
    align-items: center;
    gap: 2px;
    height: 24px;
  }
  .table .name {
    position: sticky;
    left: 0;
    padding-left: 12px;
    font-weight: 500;
  }
  thead .name {
    z-index: 2;
  }
  .name .row {
    gap: 6px;
  }
  tbody button {
    max-width: clamp(150px, 14vw, 280px);
    line-height: 24px;
  }
  tbody button:hover {
    color: var(--accent);
    text-decoration: underline;
  }
  .table tbody tr:hover > * {
    background: var(--panel);
  }
  [data-tone] {
    color: var(--tone);
    font-weight: 600;
  }
  /* The usual mark is quiet, so that bounds and estimates stand out. */
  .exact {
    color: var(--muted);
    font-weight: 300;
  }
  .flag {
    display: flex;
  }
</style>
