<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends HTMLInputAttributes {
    label: string;
    help?: string;
    checked: boolean;
  }

  let { label, help, checked = $bindable(), ...rest }: Props = $props();

  const id = $props.id();
</script>

<div>
  <label class="row">
    <input type="checkbox" aria-describedby={help ? id : undefined} bind:checked {...rest} />
    {label}
  </label>
  {#if help}<p {id} class="small muted">{help}</p>{/if}
</div>

<style>
  label {
    width: fit-content;
  }
  p {
    padding-left: 22px;
    line-height: 1.35;
  }
</style>
