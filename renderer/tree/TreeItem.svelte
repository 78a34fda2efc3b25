<script lang="ts">
  import Box from '@lucide/svelte/icons/box';
  import ChartSpline from '@lucide/svelte/icons/chart-spline';
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import History from '@lucide/svelte/icons/history';
  import { startRenaming } from '../actions/items.ts';
  import Swatch from '../plots/Swatch.svelte';
  import { ritz } from '../state/bridge.ts';
  import { layout } from '../state/layout.svelte.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { sameItem, selection } from '../state/selection.svelte.ts';
  import type { TreeRow } from './nodes.ts';
  import RunMark from './RunMark.svelte';

  interface Props {
    row: TreeRow;
    id: string;
    selected: boolean;
    ontoggle: () => void;
    onmenu: (event: MouseEvent) => void;
    /** The name's field has been left by a key, so the focus needs a new place. */
    onrenamed: () => void;
  }

  let { row, id, selected, ontoggle, onmenu, onrenamed }: Props = $props();

  const { item, label, level, expanded } = $derived(row);
  const run = $derived(item.type === 'run' ? project.run(item.id) : undefined);
  // A name that is too long gives way in the middle, since runs differ by the order at its end.
  const [, stem, ending] = $derived(/^(.*?)((?: \(?\d+\)?){0,2})$/s.exec(label)!);
  const Chevron = $derived(expanded ? ChevronDown : ChevronRight);
  const Glyph = $derived(item.type === 'comparison' ? ChartSpline : level > 1 ? History : Box);

  function rename(name: string): void {
    if (!layout.renaming) return;
    layout.renaming = undefined;
    if (name !== '' && name !== project.nameOf(item)) void attempt(ritz.rename({ item, name }));
  }

  function endByKey({ key }: KeyboardEvent): void {
    if (key === 'Escape') layout.renaming = undefined;
    if (key === 'Escape' || key === 'Enter') onrenamed();
  }

  function takeFocus(input: HTMLInputElement): void {
    input.focus();
    input.select();
  }
</script>

<!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus (the tree holds the focus, and takes the keys) -->
<div
  {id}
  role="treeitem"
  class={['row', { top: level === 1 }]}
  aria-labelledby="{id}-label"
  aria-describedby={run && `${id}-mark`}
  aria-level={level}
  aria-expanded={expanded}
  aria-selected={selected}
  style:padding-left="{(level - 1) * 12}px"
  onclick={() => selected || selection.select(item)}
  oncontextmenu={onmenu}
>
  <span
    class="chevron muted"
    role="presentation"
    onclick={(event) => {
      event.stopPropagation();
      ontoggle();
    }}
  >
    {#if expanded !== undefined}<Chevron size={14} />{/if}
  </span>
  {#if run}<Swatch style={run.style} />{:else}<Glyph size={15} />{/if}
  {#if sameItem(layout.renaming, item)}
    <input
      class="grow"
      id="{id}-label"
      aria-label="Name"
      value={project.nameOf(item)}
      onkeydown={endByKey}
      onblur={(event) => rename(event.currentTarget.value.trim())}
      {@attach takeFocus}
    />
  {:else}
    <span
      id="{id}-label"
      class="label grow"
      role="presentation"
      title={label}
      ondblclick={() => startRenaming(item)}
    >
      <span class="truncate">{stem}</span>{ending}
    </span>
    {#if run}<span id="{id}-mark"><RunMark {run} /></span>{/if}
  {/if}
</div>

<style>
  div {
    gap: 6px;
    height: var(--control-height);
    padding-right: 8px;
    border-radius: var(--radius);
  }
  div:hover {
    background: var(--hover);
  }
  div[aria-selected='true'] {
    background: var(--selected);
  }
  .top {
    margin-top: 2px;
    font-weight: 500;
  }
  .chevron {
    display: grid;
    flex: none;
    place-items: center;
    width: 20px;
    height: 100%;
    margin-right: -6px;
  }
  .label {
    display: flex;
    white-space: pre;
  }
  input {
    height: 24px;
    padding: 0 4px;
  }
</style>
