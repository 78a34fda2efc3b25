<script lang="ts" generics="Value">
  import { moveFocus } from './keys.ts';
  import type { Choice } from './types.ts';

  let {
    label,
    options,
    value = $bindable(),
  }: { label: string; options: readonly Choice<Value>[]; value: Value } = $props();
</script>

<div
  role="radiogroup"
  aria-label={label}
  tabindex="-1"
  onkeydown={(event) => moveFocus(event, 'button', 'horizontal')?.click()}
>
  {#each options as option (option.value)}
    {@const checked = option.value === value}
    <button
      type="button"
      role="radio"
      aria-checked={checked}
      tabindex={checked ? 0 : -1}
      onclick={() => (value = option.value)}
    >
      {option.label}
    </button>
  {/each}
</div>

<style>
  div {
    display: inline-flex;
    flex: none;
    width: fit-content;
    height: var(--control-height);
    padding: 2px;
    border-radius: var(--radius);
    background: var(--sunken);
  }
  button {
    padding: 0 9px;
    border-radius: 4px;
    color: var(--muted);
    font-size: var(--text-small);
    font-weight: 500;
    white-space: nowrap;
  }
  button[aria-checked='true'] {
    background: var(--raised);
    color: var(--text);
    box-shadow: 0 0 0 1px var(--border);
  }
</style>
