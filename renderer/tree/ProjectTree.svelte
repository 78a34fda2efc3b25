<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import { menuOf, remove, startRenaming } from '../actions/items.ts';
  import Menu from '../controls/Menu.svelte';
  import type { MenuItem } from '../controls/types.ts';
  import { project } from '../state/project.svelte.ts';
  import { sameItem, selection } from '../state/selection.svelte.ts';
  import { rowsOf, type TreeNode, treeOf, type TreeRow } from './nodes.ts';
  import TreeItem from './TreeItem.svelte';

  const id = $props.id();
  const collapsed = new SvelteSet<string>();
  let tree: HTMLElement;
  let menu = $state.raw<{ label: string; items: MenuItem[]; x: number; y: number }>();

  const holdsSelection = ({ children }: TreeNode): boolean =>
    children.some((child) => sameItem(child.item, selection.item) || holdsSelection(child));

  const rows = $derived(rowsOf(treeOf(project), (node) => !collapsed.has(node.key) || holdsSelection(node)));
  const index = $derived(rows.findIndex((row) => sameItem(row.item, selection.item)));
  const currentId = $derived(index < 0 ? undefined : `${id}-${rows[index].key}`);

  $effect(() => document.getElementById(currentId ?? '')?.scrollIntoView({ block: 'nearest' }));

  function go(node: TreeNode | undefined): void {
    if (node) selection.select(node.item);
  }

  function toggle(row: TreeRow): void {
    if (!row.expanded) return void collapsed.delete(row.key);
    collapsed.add(row.key);
    if (holdsSelection(row)) go(row);
  }

  function showMenu(row: TreeRow, x: number, y: number): void {
    go(row);
    tree.focus();
    menu = { label: row.label, items: menuOf(row.item), x, y };
  }

  function showMenuByKey(row: TreeRow): void {
    const { left, bottom } = document.getElementById(currentId!)!.getBoundingClientRect();
    showMenu(row, left + 40, bottom);
  }

  function onkeydown(event: KeyboardEvent): void {
    const row = rows[index] ?? rows[0];
    const keys: Record<string, (() => unknown) | undefined> = {
      ArrowDown: () => go(rows[index + 1]),
      ArrowUp: () => go(rows[index - 1]),
      Home: () => go(rows[0]),
      End: () => go(rows.at(-1)),
      ArrowRight: () => (row.expanded === false ? toggle(row) : go(row.children[0])),
      ArrowLeft: () => (row.expanded ? toggle(row) : go(row.parent)),
      ...(index >= 0 && {
        F2: () => startRenaming(row.item),
        Delete: () => remove(row.item),
        ContextMenu: () => showMenuByKey(row),
        F10: event.shiftKey ? () => showMenuByKey(row) : undefined,
      }),
    };
    const action = event.target === tree ? keys[event.key] : undefined;
    if (!action) return;
    event.preventDefault();
    action();
  }
</script>

<div
  bind:this={tree}
  role="tree"
  aria-label="Project"
  aria-activedescendant={currentId}
  tabindex="0"
  {onkeydown}
>
  {#each rows as row, k (row.key)}
    <TreeItem
      {row}
      id="{id}-{row.key}"
      selected={k === index}
      ontoggle={() => toggle(row)}
      onmenu={(event) => showMenu(row, event.clientX, event.clientY)}
      onrenamed={() => tree.focus()}
    />
  {/each}
</div>
{#if menu}<Menu {...menu} onclose={() => (menu = undefined)} />{/if}

<style>
  div {
    flex: 1;
    padding: 0 6px 8px;
    overflow: hidden auto;
    outline: none;
    user-select: none;
  }
  div:focus-visible :global([aria-selected='true']),
  div:focus-visible:not([aria-activedescendant]) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
