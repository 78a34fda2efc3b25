<!-- A spreadsheet for a matrix of any size. Only the cells in view exist in the page. -->
<script lang="ts">
  import { tick } from 'svelte';
  import { Axis } from './axis.svelte.ts';
  import type { Cursor } from './cursor.svelte.ts';
  import GridCell from './GridCell.svelte';
  import { type Cell, cleared, contains, regionText, type Sheet, textAt, withText } from './sheet.ts';

  interface Props {
    label: string;
    sheet: Sheet;
    cursor: Cursor;
    onchange: (sheet: Sheet) => void;
    onpaste: (text: string) => void;
    onrefuse: (reason: string) => void;
  }

  let { label, sheet, cursor, onchange, onpaste, onrefuse }: Props = $props();

  const [CELL_WIDTH, CELL_HEIGHT, HEADER_WIDTH] = [104, 26, 68];
  /** More cells than this would stall the window, and no spreadsheet would take them. */
  const MOST_COPIED = 1_000_000;

  const id = $props.id();
  const rows = new Axis(() => sheet.rows, CELL_HEIGHT, CELL_HEIGHT);
  const cols = new Axis(() => sheet.cols, CELL_WIDTH, HEADER_WIDTH);
  const [visibleRows, visibleCols] = $derived([rows.visible, cols.visible]);
  const { active, region } = $derived(cursor);
  const activeInView = $derived(visibleRows.includes(active.row) && visibleCols.includes(active.col));

  let grid: HTMLElement;
  /** The text of the active cell, while it is being typed. */
  let typing = $state<string>();

  export function goTo(cell: Cell, extend: boolean = false): void {
    commit();
    cursor.moveTo(cell, extend);
    rows.reveal(cursor.active.row);
    cols.reveal(cursor.active.col);
    grid.scrollTo(cols.scroll, rows.scroll);
    grid.focus();
  }

  async function startTyping(text: string): Promise<void> {
    goTo(active);
    typing = text;
    await tick();
    grid.querySelector('input')?.focus();
  }

  function commit(): void {
    const text = typing;
    typing = undefined;
    if (text !== undefined && (text === '' || text !== textAt(sheet, active)))
      onchange(withText(sheet, active, text));
  }

  function whileTyping({ key, shiftKey }: KeyboardEvent): boolean {
    const { row, col } = active;
    const stride = shiftKey ? -1 : 1;
    const targets: Record<string, Cell | undefined> = {
      Enter: { row: row + stride, col },
      Tab: { row, col: col + stride },
      ArrowUp: { row: row - 1, col },
      ArrowDown: { row: row + 1, col },
      Escape: active,
    };
    if (key === 'Escape') typing = undefined;
    if (targets[key]) goTo(targets[key]);
    return key in targets;
  }

  function whileMoving(event: KeyboardEvent): boolean {
    const { key } = event;
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    const target = cursor.targetOf(event, rows.page);
    if (target) goTo(target, event.shiftKey);
    else if (modified && key === 'a') cursor.selectAll();
    else if (key === 'Delete' || key === 'Backspace') onchange(cleared(sheet, region));
    else if (modified) return false;
    else if (key === 'Enter' || key === 'F2') void startTyping(textAt(sheet, active));
    else if (key.length === 1) void startTyping(key);
    else return false;
    return true;
  }

  function onkeydown(event: KeyboardEvent): void {
    if (typing === undefined ? whileMoving(event) : whileTyping(event)) event.preventDefault();
  }

  function point(event: PointerEvent, cell: Cell): void {
    if (event.buttons !== 1 || event.target instanceof HTMLInputElement) return;
    if (event.type === 'pointerdown') goTo(cell, event.shiftKey);
    else if (document.activeElement === grid) cursor.moveTo(cell, true);
  }

  function useClipboard(event: ClipboardEvent): void {
    if (document.activeElement !== grid || !event.clipboardData) return;
    event.preventDefault();
    if (event.type === 'paste') return onpaste(event.clipboardData.getData('text/plain'));
    if (region.rows * region.cols > MOST_COPIED)
      return onrefuse('That is too many cells to copy. Export the model instead.');
    event.clipboardData.setData('text/plain', regionText(sheet, region));
    if (event.type === 'cut') onchange(cleared(sheet, region));
  }
</script>

<svelte:document oncopy={useClipboard} oncut={useClipboard} onpaste={useClipboard} />

<div
  bind:this={grid}
  bind:clientWidth={cols.viewport}
  bind:clientHeight={rows.viewport}
  class="grid number"
  role="grid"
  tabindex="0"
  aria-label={label}
  aria-multiselectable="true"
  aria-rowcount={sheet.rows + 1}
  aria-colcount={sheet.cols + 1}
  aria-activedescendant={activeInView ? id : undefined}
  style:--cell-width="{CELL_WIDTH}px"
  style:--cell-height="{CELL_HEIGHT}px"
  style:--header-width="{HEADER_WIDTH}px"
  onscroll={() => ([cols.scroll, rows.scroll] = [grid.scrollLeft, grid.scrollTop])}
  onfocusout={(event) => event.target !== grid && commit()}
  {onkeydown}
>
  <div style:width="calc(100% + {cols.overflow}px)" style:height="calc(100% + {rows.overflow}px)">
    <div class="view" style:width="{cols.viewport}px" style:height="{rows.viewport}px">
      <div role="row" aria-rowindex={1}>
        <div role="columnheader" class="side" aria-colindex={1}><span class="visually-hidden">Row</span></div>
        {#each visibleCols as col, slot (slot)}
          <div role="columnheader" aria-colindex={col + 2} class={{ current: col === active.col }}>
            {col + 1}
          </div>
        {/each}
      </div>
      {#each visibleRows as row, line (line)}
        <div role="row" aria-rowindex={row + 2}>
          <div role="rowheader" aria-colindex={1} class={['side', { current: row === active.row }]}>
            {row + 1}
          </div>
          {#each visibleCols as col, slot (slot)}
            {@const cell = { row, col }}
            {@const isActive = row === active.row && col === active.col}
            <GridCell
              {sheet}
              {cell}
              id={isActive ? id : undefined}
              active={isActive}
              selected={contains(region, cell)}
              onpointerdown={(event) => point(event, cell)}
              onpointerenter={(event) => point(event, cell)}
              ondblclick={() => typing ?? startTyping(textAt(sheet, cell))}
              bind:typing
            />
          {/each}
        </div>
      {/each}
    </div>
  </div>
</div>

<style>
  .grid {
    flex: 1;
    min-height: 104px;
    overflow: scroll;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--panel);
    contain: strict;
    user-select: none;
  }
  .view {
    position: sticky;
    top: 0;
    left: 0;
    overflow: clip;
  }
  [role='row'] {
    display: flex;
    height: var(--cell-height);
    line-height: calc(var(--cell-height) - 1px);
  }
  [role$='header'] {
    flex: none;
    width: var(--cell-width);
    padding: 0 8px;
    border: solid var(--border);
    border-width: 0 1px 1px 0;
    color: var(--muted);
    font-size: 11px;
    text-align: right;
  }
  .side {
    width: var(--header-width);
  }
  .current {
    background: var(--sunken);
    color: var(--text);
  }
</style>
