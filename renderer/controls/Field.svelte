<!-- A label, help and error around one control, which spreads the attributes that it is given. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface ControlAttributes {
    id: string;
    'aria-describedby'?: string;
    'aria-invalid': boolean;
  }

  interface Props {
    label: string;
    unit?: string;
    help?: string;
    error?: string;
    children: Snippet<[ControlAttributes]>;
  }

  let { label, unit, help, error, children }: Props = $props();

  const id = $props.id();
  const note = $derived(error || help);
</script>

<div class="field">
  <label for={id}>
    {label}{#if unit}<span class="muted">{` (${unit})`}</span>{/if}
  </label>
  {@render children({ id, 'aria-describedby': note ? `${id}-note` : undefined, 'aria-invalid': !!error })}
  {#if note}<p id="{id}-note" class={['small', error ? 'error' : 'muted']}>{note}</p>{/if}
</div>

<style>
  .field {
    display: flex;
    flex-direction: column;
    gap: 3px;
    min-width: 0;
  }
  label {
    font-size: var(--text-small);
    font-weight: 500;
  }
  p {
    line-height: 1.35;
  }
  .error {
    color: var(--danger);
  }
</style>
