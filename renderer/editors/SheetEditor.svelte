<!-- One matrix: its grid, with the tools that act on it. -->
<script lang="ts">
  import Brackets from '@lucide/svelte/icons/brackets';
  import { parsePastedMatrix } from '../../core/formats/text/paste.ts';
  import type { Role } from '../../core/models/roles.ts';
  import { formatCount, plural } from '../../views/format.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { outcomeOf } from '../state/outcome.ts';
  import { Cursor } from './grid/cursor.svelte.ts';
  import MatrixGrid from './grid/MatrixGrid.svelte';
  import { type Fault, ORIGIN, type Sheet, sheetOf, textAt, withBlock, zeroSheet } from './grid/sheet.ts';
  import MatrixTextDialog from './MatrixTextDialog.svelte';

  let { role, sheet, onchange }: { role: Role; sheet: Sheet; onchange: (sheet?: Sheet) => void } = $props();

  const cursor = new Cursor(() => sheet);
  let grid: MatrixGrid;
  /** Why the last paste or copy came to nothing. */
  let refusal = $state('');

  function change(changed: Sheet): void {
    refusal = '';
    onchange(changed);
  }

  function paste(text: string): void {
    const faults: Fault[] = [];
    const { value: matrix, problem } = outcomeOf(() => parsePastedMatrix(text, faults));
    if (!matrix) refusal = `Nothing was pasted. ${problem}`;
    else if (cursor.coversAll) change(withBlock(zeroSheet(matrix), ORIGIN, matrix, faults));
    else change(withBlock(sheet, cursor.region, matrix, faults));
  }

  function jump(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.key !== 'Enter') return;
    const [row = 1, col = row] = event.currentTarget.value.match(/\d+/g)?.map(Number) ?? [];
    grid.goTo({ row: row - 1, col: col - 1 });
  }
</script>

<div class="row">
  <input
    class="number"
    aria-label="Go to row, column"
    title="Type a row and a column, then press Enter"
    value="{cursor.active.row + 1}, {cursor.active.col + 1}"
    onfocus={(event) => event.currentTarget.select()}
    onkeydown={jump}
  />
  <output class="grow truncate number" aria-label="Value">{textAt(sheet, cursor.active)}</output>
  {#if sheet.faults.length > 0}
    <Button onclick={() => grid.goTo(sheet.faults[0])}>
      Go to {sheet.faults.length > 1 ? `first of ${plural(sheet.faults.length, 'error')}` : 'error'}
    </Button>
  {/if}
  {#if role.whenAbsent !== undefined}
    <Button title="Takes it as {role.whenAbsent}" onclick={() => onchange(undefined)}>Leave out</Button>
  {/if}
  <Button
    icon={Brackets}
    onclick={() =>
      dialogs.open(MatrixTextDialog, { name: role.name, onapply: (matrix) => change(sheetOf(matrix)) })}
  >
    Replace from text…
  </Button>
</div>

<MatrixGrid
  bind:this={grid}
  label="Matrix {role.name}"
  {sheet}
  {cursor}
  onchange={change}
  onpaste={paste}
  onrefuse={(reason) => (refusal = reason)}
/>

<p class="row small muted">
  <span>{role.meaning}, {formatCount(sheet.rows)} × {formatCount(sheet.cols)}</span>
  <span class="hint truncate">Type in a cell, or paste from a spreadsheet or MATLAB.</span>
</p>
{#if refusal}<Callout tone="danger">{refusal}</Callout>{/if}

<style>
  input {
    width: 156px;
  }
  .hint {
    flex: 1;
    text-align: right;
  }
</style>
