<!-- One matrix: its grid, with the tools that act on it. -->
<script lang="ts">
  import Brackets from '@lucide/svelte/icons/brackets';
  import { untrack } from 'svelte';
  import { parsePastedMatrix } from '../../core/formats/text/paste.ts';
  import type { Role } from '../../core/models/roles.ts';
  import { formatCount, plural } from '../../views/format.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { outcomeOf } from '../state/outcome.ts';
  import EntryList from './EntryList.svelte';
  import { Cursor } from './grid/cursor.svelte.ts';
  import { hasEntryList, opensOnZeros } from './grid/entries.ts';
  import MatrixGrid from './grid/MatrixGrid.svelte';
  import {
    type Cell,
    type Fault,
    ORIGIN,
    type Sheet,
    sheetOf,
    textAt,
    withBlock,
    zeroSheet,
  } from './grid/sheet.ts';
  import MatrixTextDialog from './MatrixTextDialog.svelte';

  let { role, sheet, onchange }: { role: Role; sheet: Sheet; onchange: (sheet?: Sheet) => void } = $props();

  const LAYOUTS = [
    { value: 'grid', label: 'Grid' },
    { value: 'list', label: 'Entries' },
  ];

  const cursor = new Cursor(() => sheet);
  let grid = $state<MatrixGrid>();
  let layout = $state(untrack(() => (opensOnZeros(sheet) ? 'list' : 'grid')));
  const isListed = $derived(layout === 'list' && hasEntryList(sheet));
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

  async function show(cell: Cell): Promise<void> {
    const isNew = isListed;
    layout = 'grid';
    // A new grid learns its size in the next frame.
    if (isNew) await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    grid?.goTo(cell);
  }

  function jump(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.key !== 'Enter') return;
    const [row = 1, col = row] = event.currentTarget.value.match(/\d+/g)?.map(Number) ?? [];
    void show({ row: row - 1, col: col - 1 });
  }
</script>

<div class="row">
  {#if hasEntryList(sheet)}<Segmented label="Layout" options={LAYOUTS} bind:value={layout} />{/if}
  <input
    class="number"
    hidden={isListed}
    aria-label="Go to row, column"
    title="Type a row and a column, then press Enter"
    value="{cursor.active.row + 1}, {cursor.active.col + 1}"
    onfocus={(event) => event.currentTarget.select()}
    onkeydown={jump}
  />
  <output class="grow truncate number" aria-label="Value">
    {isListed ? '' : textAt(sheet, cursor.active)}
  </output>
  {#if sheet.faults.length > 0}
    <Button onclick={() => show(sheet.faults[0])}>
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

{#if isListed}
  <EntryList label="Entries of {role.name}" {sheet} onchange={change} onshow={show} />
{:else}
  <MatrixGrid
    bind:this={grid}
    label="Matrix {role.name}"
    {sheet}
    {cursor}
    onchange={change}
    onpaste={paste}
    onrefuse={(reason) => (refusal = reason)}
  />
{/if}

<p class="row small muted">
  <span>{role.meaning}, {formatCount(sheet.rows)} × {formatCount(sheet.cols)}</span>
  {#if !isListed}<span class="hint truncate">
      Type in a cell, or paste from a spreadsheet or MATLAB.
    </span>{/if}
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
