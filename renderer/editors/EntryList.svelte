<!-- The entries of a sparse matrix as a list, column by column, a page at a time. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { formatCount } from '../../views/format.ts';
  import Button from '../controls/Button.svelte';
  import { entriesOf } from './grid/entries.ts';
  import { type Cell, faultAt, type Sheet, textAt, withText } from './grid/sheet.ts';

  interface Props {
    label: string;
    sheet: Sheet;
    onchange: (sheet: Sheet) => void;
    /** Shows an entry in the grid. */
    onshow: (cell: Cell) => void;
  }

  let { label, sheet, onchange, onshow }: Props = $props();

  const PAGE = 100;

  let wanted = $state(0);
  const entries = $derived(entriesOf(sheet));
  const first = $derived(Math.max(0, Math.min(wanted, entries.count - 1)));
  const cells = $derived(entries.cells(first, PAGE));
</script>

<div class="list">
  <table class="table" aria-label={label}>
    <thead>
      <tr>
        <th scope="col" class="number">Row</th><th scope="col" class="number">Column</th><th scope="col">
          Value
        </th><td></td>
      </tr>
    </thead>
    <tbody>
      {#each cells as cell (`${cell.row} ${cell.col}`)}
        {@const place = `row ${cell.row + 1}, column ${cell.col + 1}`}
        <tr>
          <td class="number">{formatCount(cell.row + 1)}</td>
          <td class="number">{formatCount(cell.col + 1)}</td>
          <td>
            <input
              aria-label="Value at {place}"
              aria-invalid={!!faultAt(sheet, cell)}
              spellcheck="false"
              value={textAt(sheet, cell)}
              onchange={(event) => onchange(withText(sheet, cell, event.currentTarget.value))}
            />
          </td>
          <td class="last">
            <button
              type="button"
              class="small"
              aria-label="Show in the grid: {place}"
              onclick={() => onshow(cell)}
            >
              Show in the grid
            </button>
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>
<div class="row small">
  <Button
    small
    icon={ChevronLeft}
    label="Earlier entries"
    disabled={first === 0}
    onclick={() => (wanted = first - PAGE)}
  />
  <Button
    small
    icon={ChevronRight}
    label="Later entries"
    disabled={first + PAGE >= entries.count}
    onclick={() => (wanted = first + PAGE)}
  />
  <p class="grow muted">
    {#if cells.length > 0}Entries {formatCount(first + 1)} to {formatCount(first + cells.length)} of {formatCount(
        entries.count,
      )}.{/if}
    Add one in the grid.
  </p>
  <label class="row muted">
    From column <input
      type="number"
      min="1"
      max={sheet.cols}
      onchange={(event) => (wanted = entries.firstIn(Number(event.currentTarget.value) - 1))}
    />
  </label>
</div>

<style>
  .list {
    flex: 1 1 0;
    min-height: 104px;
    overflow: auto;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
  }
  thead {
    position: sticky;
    top: 0;
    background: var(--panel);
  }
  .number {
    width: 96px;
  }
  .table td {
    padding-block: 0;
  }
  .table th:nth-child(3) {
    padding-left: 32px;
  }
  td input {
    width: 230px;
    height: 24px;
    margin-left: 15px;
    font-variant-numeric: tabular-nums;
  }
  td input:not(:hover, :focus, [aria-invalid='true']) {
    border-color: transparent;
  }
  .table .last {
    text-align: right;
  }
  td button {
    height: 24px;
    color: var(--muted);
  }
  tr:hover button {
    color: var(--accent);
  }
  label input {
    width: 96px;
    height: 24px;
    color: var(--text);
  }
</style>
