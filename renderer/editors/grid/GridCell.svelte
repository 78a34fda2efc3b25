<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import { significant } from '../../../core/significant.ts';
  import { type Cell, faultAt, type Sheet, valueAt } from './sheet.ts';

  interface Props extends HTMLAttributes<HTMLDivElement> {
    sheet: Sheet;
    cell: Cell;
    active: boolean;
    selected: boolean;
    /** What is being typed in the grid's active cell. */
    typing?: string;
  }

  let { sheet, cell, active, selected, typing = $bindable(), ...rest }: Props = $props();

  const fault = $derived(faultAt(sheet, cell));
  const value = $derived(valueAt(sheet, cell));

  /** As it would be typed, in the eleven characters that a cell holds. */
  function brief(number: number): string {
    const plain = number === 0 || (Math.abs(number) >= 1e-3 && Math.abs(number) < 1e7);
    return plain
      ? String(significant(number, Math.abs(number) < 1 ? 6 : 7))
      : significant(number, 5).toExponential();
  }
</script>

<div
  role="gridcell"
  aria-colindex={cell.col + 2}
  aria-selected={selected}
  aria-invalid={fault ? true : undefined}
  title={fault && (fault.text ? `“${fault.text}” is not a finite number.` : 'A number is missing.')}
  class={['truncate', { active, zero: value === 0 }]}
  {...rest}
>
  {#if active && typing !== undefined}
    <input aria-label="Row {cell.row + 1}, column {cell.col + 1}" spellcheck="false" bind:value={typing} />
  {:else}
    {fault?.text ?? brief(value)}
  {/if}
</div>

<style>
  div {
    position: relative;
    flex: none;
    width: var(--cell-width);
    padding: 0 8px 0 2px;
    border: solid var(--border);
    border-width: 0 1px 1px 0;
    background: var(--surface);
    text-align: right;
    cursor: cell;
  }
  .zero {
    color: var(--muted);
    font-weight: 300;
  }
  [aria-selected='true'] {
    background: var(--selected);
  }
  .active {
    box-shadow: inset 0 0 0 2px var(--accent);
  }
  [aria-invalid='true'] {
    background: var(--danger-soft);
    color: var(--danger);
    font-weight: 500;
    text-decoration: underline wavy;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    border-radius: 0;
    color: var(--text);
    font-weight: 400;
    text-align: right;
    outline-offset: -2px;
  }
</style>
