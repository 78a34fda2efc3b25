<script lang="ts" generics="Value">
  import type { ComponentProps } from 'svelte';
  import Field from './Field.svelte';
  import type { Choice } from './types.ts';

  interface Props extends Omit<ComponentProps<typeof Field>, 'children'> {
    value: Value;
    options: readonly Choice<Value>[];
  }

  let { value = $bindable(), options, ...field }: Props = $props();
</script>

<Field {...field}>
  {#snippet children(control)}
    <select {...control} bind:value>
      {#each options as option (option.value)}<option value={option.value}>{option.label}</option>{/each}
    </select>
  {/snippet}
</Field>
