<!-- A whole number from 1, which takes effect when it is committed and valid. -->
<script lang="ts">
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: number;
    max: number;
    onchange: (value: number) => void;
  }

  let { label, value, max, onchange }: Props = $props();

  function commit(input: HTMLInputElement): void {
    if (input.reportValidity()) onchange(input.valueAsNumber);
    else input.valueAsNumber = value;
  }
</script>

<Field {label}>
  {#snippet children(control)}
    <input
      {...control}
      type="number"
      class="number"
      required
      min="1"
      {max}
      {value}
      onchange={(event) => commit(event.currentTarget)}
    />
  {/snippet}
</Field>
