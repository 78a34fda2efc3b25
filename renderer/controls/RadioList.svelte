<script lang="ts" generics="Value">
  import type { Choice } from './types.ts';

  interface Props {
    label: string;
    options: readonly (Choice<Value> & { note?: string })[];
    value: Value;
  }

  let { label, options, value = $bindable() }: Props = $props();

  const name = $props.id();
</script>

<div class="card" role="radiogroup" aria-label={label}>
  {#each options as option (option.value)}
    <label class="row">
      <input type="radio" {name} checked={option.value === value} onchange={() => (value = option.value)} />
      <span class="grow">{option.label}</span>
      {#if option.note}<span class="small muted">{option.note}</span>{/if}
    </label>
  {/each}
</div>

<style>
  div {
    padding: 4px;
    overflow: auto;
  }
  label {
    min-height: 30px;
    padding: 4px 8px;
    border-radius: var(--radius);
    line-height: 1.3;
  }
  label:hover {
    background: var(--hover);
  }
  label:has(:checked) {
    background: var(--selected);
  }
</style>
