<script lang="ts" generics="Value">
  import { moveFocus } from './keys.ts';
  import type { Choice } from './types.ts';

  let {
    label,
    tabs,
    value = $bindable(),
  }: { label: string; tabs: readonly Choice<Value>[]; value: Value } = $props();
</script>

<div
  role="tablist"
  aria-label={label}
  tabindex="-1"
  onkeydown={(event) => moveFocus(event, 'button', 'horizontal')?.click()}
>
  {#each tabs as tab (tab.value)}
    {@const selected = tab.value === value}
    <button
      type="button"
      role="tab"
      aria-selected={selected}
      tabindex={selected ? 0 : -1}
      onclick={() => (value = tab.value)}
    >
      {tab.label}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex: none;
    flex-wrap: wrap;
  }
  button {
    height: 32px;
    padding: 0 10px;
    color: var(--muted);
    font-weight: 500;
    white-space: nowrap;
    outline-offset: -2px;
  }
  button:hover {
    color: var(--text);
  }
  button[aria-selected='true'] {
    color: var(--text);
    box-shadow: inset 0 -2px var(--accent);
  }
</style>
