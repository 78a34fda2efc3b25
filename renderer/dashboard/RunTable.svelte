<!-- The comparison table. It is also the plots' legend, and chooses the runs that they draw. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Star from '@lucide/svelte/icons/star';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { RunRecord } from '../../db/records.ts';
  import { BEST_MARK, BEST_MEANS, bestByColumn } from '../../views/answer.ts';
  import { plural, QUALITY_MARKS } from '../../views/format.ts';
  import { warningsOn } from '../../views/standing.ts';
  import { columnsFor, flagsOf, TABLE_LEGEND, type Column } from '../../views/table.ts';
  import { deferred } from '../plots/deferred.svelte.ts';
  import type { PlotLink } from '../plots/link.svelte.ts';
  import Swatch from '../plots/Swatch.svelte';
  import { columnPages } from './column-pages.ts';
  import type { Settings } from './settings.svelte.ts';

  interface Props {
    /** In the order in which they are listed. */
    runs: readonly RunRecord[];
    /** The run to use. */
    chosenId?: number;
    settings: Settings;
    link: PlotLink;
    onOpenRun: (runId: number) => void;
  }

  let { runs, chosenId, settings, link, onOpenRun }: Props = $props();

  /** Laying out a table is slow, so the rows beyond these, which are out of sight, follow in a task of their own. */
  const FIRST_ROWS = 12;
  const limit = deferred(() => () => Infinity);

  const [first, ...columns] = $derived(columnsFor(runs));
  const shown = $derived(runs.filter((run) => settings.shows(run)).length);
  const { sortBy, descending } = $derived(settings.arrangement);
  const best = $derived(bestByColumn(runs));
  const direction = $derived(descending ? 'descending' : 'ascending');

  const ARROW_SIZE = 11;
  /** Kept free for the arrow, so that sorting moves no column to another page. */
  const ARROW_ROOM = ARROW_SIZE + 2;

  let table: HTMLTableElement;
  let room = $state(0);
  let pages = $state.raw<readonly (readonly string[])[]>([]);
  let wantedPage = $state(0);

  const rows = $derived(runs.slice(0, limit.current ?? FIRST_ROWS));
  const page = $derived(wantedPage < pages.length ? wantedPage : 0);
  const ahead = $derived(
    columns.filter(({ key }) =>
      pages
        .slice(page + 1)
        .flat()
        .includes(key),
    ),
  );
  const isHidden = ({ key }: Column): boolean => pages.length > 1 && !pages[page].includes(key);

  /** The width that each column needs, whether it is shown or not. */
  function measure(): number[] {
    table.classList.add('measuring');
    const widths = [...table.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
    table.classList.remove('measuring');
    return widths;
  }

  $effect(() => {
    if (room === 0) return;
    const [name, ...others] = measure();
    const warning = columns.filter((column) => rows.some((run) => column.cell(run).tone));
    const widths = new Map(columns.map(({ key }, k) => [key, others[k]]));
    pages = columnPages(
      widths,
      room - name - ARROW_ROOM,
      warning.map(({ key }) => key),
    );
  });

  const concerns = (run: RunRecord): string =>
    [...flagsOf(run).map((flag) => flag.text), ...warningsOn(run)].join('; ');
</script>

{#snippet sorter({ key, title }: Column)}
  {@const Arrow = descending ? ArrowDown : ArrowUp}
  <button
    type="button"
    onclick={() => settings.arrange({ sortBy: key, descending: sortBy === key && !descending })}
  >
    {title}{#if sortBy === key}<Arrow size={ARROW_SIZE} />{/if}
  </button>
{/snippet}

<div class="runs" bind:clientWidth={room}>
  <table bind:this={table} class="table" aria-label="Comparison of runs">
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
            hidden={isHidden(column)}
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
      {#each rows as run (run.id)}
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
              <button
                type="button"
                class="truncate"
                title="Open {run.name}"
                onclick={() => onOpenRun(run.id)}
              >
                {run.name}
              </button>
              {#if run.id === chosenId}<span
                  class="flag"
                  data-tone="good"
                  role="img"
                  aria-label="Recommended"
                  title="Recommended"
                >
                  <Star size={12} fill="currentColor" />
                </span>{/if}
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
            {@const { text, tone, hint } = column.cell(run, settings.view.frequencyUnit)}
            {@const isBest = best[column.key]?.includes(run)}
            <td
              class={['truncate', { best: isBest, number: column.align === 'right' }]}
              hidden={isHidden(column)}
              data-tone={tone}
              title={hint}
            >
              {#if isBest}<span class="mark" role="img" aria-label="Best trade-off">{BEST_MARK}</span>{/if}
              {#if text.startsWith(QUALITY_MARKS.exact)}
                <span class="exact">{QUALITY_MARKS.exact}</span>{text.slice(1)}
              {:else}{text}{/if}
            </td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>
<div class="foot row">
  <p class="muted truncate">
    {TABLE_LEGEND}{#if best.h2 || best.hinf}<span title={BEST_MEANS}>
        &emsp;<span class="mark">{BEST_MARK}</span> best trade-off
      </span>{/if}
  </p>
  {#if pages.length > 1}
    <button
      type="button"
      class="row"
      title={ahead.map(({ title }) => title).join(', ')}
      onclick={() => (wantedPage = (page + 1) % pages.length)}
    >
      {#if ahead.length > 0}{plural(ahead.length, 'more column')}<ChevronRight size={12} />
      {:else}<ChevronLeft size={12} />First columns{/if}
    </button>
  {/if}
</div>

<style>
  .runs {
    flex: none;
    max-height: 27%;
    overflow: auto;
    scroll-padding-top: 26px;
  }
  .foot {
    flex: none;
    padding: 0 8px 0 12px;
    font-size: 11px;
  }
  .foot p {
    padding-block: 2px;
    white-space: pre;
  }
  .foot button {
    flex: none;
    gap: 2px;
    height: 24px;
    margin-left: auto;
    color: var(--accent);
    font-weight: 500;
  }
  .foot button:hover {
    text-decoration: underline;
  }
  .table:global(.measuring) {
    width: max-content;
  }
  .table:global(.measuring) thead :global(svg) {
    display: none;
  }
  .table:global(.measuring) [hidden] {
    display: table-cell;
  }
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
    max-width: clamp(150px, 12.5vw, 240px);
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
  .best {
    font-weight: 600;
  }
  .mark {
    color: var(--good);
    font-size: 9px;
    vertical-align: 1px;
  }
  .flag {
    display: flex;
  }
</style>
