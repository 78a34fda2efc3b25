<!-- A menu at a point of the window, open for as long as it is mounted. -->
<script lang="ts">
  import { moveFocus } from './keys.ts';
  import type { MenuItem } from './types.ts';

  interface Props {
    label: string;
    items: readonly MenuItem[];
    x: number;
    y: number;
    onclose: () => void;
  }

  let { label, items, x, y, onclose }: Props = $props();

  const MARGIN = 8;
  const opener = document.activeElement as HTMLElement | null;
  let menu: HTMLElement;

  function show(element: HTMLElement): void {
    element.showPopover();
    const { width, height } = element.getBoundingClientRect();
    element.style.left = `${Math.max(MARGIN, Math.min(x, innerWidth - width - MARGIN))}px`;
    element.style.top = `${Math.max(MARGIN, Math.min(y, innerHeight - height - MARGIN))}px`;
    element.querySelector<HTMLElement>('button:enabled')?.focus();
  }

  function close(): void {
    opener?.focus();
    onclose();
  }

  function choose({ action }: MenuItem): void {
    close();
    action();
  }

  function onkeydown(event: KeyboardEvent): void {
    event.stopPropagation();
    moveFocus(event, 'button:enabled', 'vertical');
    if (event.key !== 'Escape' && event.key !== 'Tab') return;
    event.preventDefault();
    close();
  }
</script>

<svelte:window
  onpointerdowncapture={(event) => menu.contains(event.target as Node) || onclose()}
  onresize={onclose}
/>

<div
  bind:this={menu}
  role="menu"
  aria-label={label}
  popover="manual"
  tabindex="-1"
  {onkeydown}
  {@attach show}
>
  {#each items as item (item.label)}
    {#if item.separated}<hr />{/if}
    <button
      type="button"
      role="menuitem"
      class={['row', { danger: item.danger }]}
      disabled={item.disabled}
      onclick={() => choose(item)}
    >
      <span class="icon">
        {#if item.icon}<item.icon size={14} />{/if}
      </span>
      <span class="grow">{item.label}</span>
      {#if item.shortcut}<span class="shortcut muted small" aria-hidden="true">{item.shortcut}</span>{/if}
    </button>
  {/each}
</div>

<style>
  div {
    inset: auto;
    min-width: 170px;
    max-height: calc(100vh - 16px);
    margin: 0;
    padding: 4px;
    border: 1px solid var(--border);
    border-radius: 8px;
    background: var(--raised);
    color: var(--text);
    box-shadow: var(--shadow);
    font: var(--text-body) var(--font);
  }
  button {
    width: 100%;
    height: var(--control-height);
    padding: 0 10px 0 8px;
    border-radius: 4px;
    white-space: nowrap;
  }
  button:enabled:hover,
  button:focus-visible {
    background: var(--selected);
    outline: none;
  }
  button:disabled {
    opacity: 0.5;
  }
  .icon {
    display: flex;
    width: 14px;
  }
  .shortcut {
    padding-left: 16px;
  }
  .danger {
    color: var(--danger);
  }
  hr {
    margin: 4px;
    border: 0;
    border-top: 1px solid var(--border);
  }
</style>
