<!-- A table, plot or row of graphs that a method or an assessment adds to a run. -->
<script lang="ts">
  import type { Diagnostic } from '../../core/analysis/results.ts';
  import { formatCount, formatValue } from '../../views/format.ts';
  import { diagnosticPlot } from '../../views/plots/study-plots.ts';
  import { alignmentOf } from '../../views/table.ts';
  import Button from '../controls/Button.svelte';
  import Graphs from '../plots/Graphs.svelte';
  import PlotCard from '../plots/PlotCard.svelte';

  let { diagnostic, style }: { diagnostic: Diagnostic; style: number } = $props();

  /** More rows than this are added on request, so that a long table does not block the window. */
  const ROWS_AT_A_TIME = 100;

  let limit = $state(ROWS_AT_A_TIME);
</script>

{#if diagnostic.type === 'plot'}
  <PlotCard plot={diagnosticPlot(diagnostic, style)} />
{:else if diagnostic.type === 'graphs'}
  <h2>{diagnostic.title}</h2>
  <Graphs graphs={diagnostic.graphs} note={diagnostic.note} {style} />
{:else}
  {@const { title, columns, rows, note } = diagnostic}
  {@const align = alignmentOf(diagnostic)}
  <div class="card">
    <h3 class="small">{title}</h3>
    {#if note}<p class="small muted">{note}</p>{/if}
    <!-- It takes the focus so that keys can scroll it. -->
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <div class="scroll" role="group" aria-label={title} tabindex="0">
      <table class="table small">
        <thead>
          <tr>
            {#each columns as column, k (k)}<th scope="col" class={{ number: align[k] === 'right' }}>
                {column}
              </th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each rows.slice(0, limit) as row, index (index)}
            <tr>
              {#each row as value, k (k)}<td class={{ number: align[k] === 'right' }}>
                  {formatValue(value)}
                </td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
      {#if rows.length > limit}
        <Button small variant="ghost" onclick={() => (limit += ROWS_AT_A_TIME)}>
          Show more of {formatCount(rows.length)} rows
        </Button>
      {/if}
    </div>
  </div>
{/if}

<style>
  .card {
    padding: 8px 12px;
  }
  .scroll {
    max-height: 300px;
    overflow: auto;
  }
  th {
    position: sticky;
    top: 0;
    background: var(--surface);
  }
  .table :is(th, td) {
    height: 24px;
  }
  td.number {
    white-space: nowrap;
  }
</style>
