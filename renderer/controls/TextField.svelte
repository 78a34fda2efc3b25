<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import Field from './Field.svelte';

  interface Props extends Omit<ComponentProps<typeof Field>, 'children'> {
    value: string;
    placeholder?: string;
    /** Makes it a text area of this many lines. */
    rows?: number;
    onchange?: () => void;
  }

  let { value = $bindable(), placeholder, rows, onchange, ...field }: Props = $props();
</script>

<Field {...field}>
  {#snippet children(control)}
    {#if rows}
      <textarea {...control} {rows} {placeholder} {onchange} bind:value></textarea>
    {:else}
      <input {...control} {placeholder} {onchange} spellcheck="false" bind:value />
    {/if}
  {/snippet}
</Field>
