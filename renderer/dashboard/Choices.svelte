<!-- A group of checkboxes. What is chosen stays in the order of the options. -->
<script lang="ts" generics="Value">
  import Checkbox from '../controls/Checkbox.svelte';
  import type { Choice } from '../controls/types.ts';

  interface Props {
    legend: string;
    options: readonly Choice<Value>[];
    chosen: readonly Value[];
    columns: number;
    disabled?: boolean;
  }

  let { legend, options, chosen = $bindable(), columns, disabled }: Props = $props();

  function choose(value: Value, checked: boolean): void {
    chosen = options
      .map((option) => option.value)
      .filter((one) => (one === value ? checked : chosen.includes(one)));
  }
</script>

<fieldset {disabled}>
  <legend class="caption">{legend}</legend>
  <div style:grid-template-columns="repeat({columns}, minmax(0, 1fr))">
    {#each options as { value, label } (value)}
      <Checkbox {label} bind:checked={() => chosen.includes(value), (checked) => choose(value, checked)} />
    {/each}
  </div>
</fieldset>

<style>
  div {
    display: grid;
    gap: 3px 12px;
    margin-top: 4px;
    overflow-wrap: anywhere;
  }
</style>
