<script lang="ts">
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import Spinner from './Spinner.svelte';
  import type { Icon } from './types.ts';

  interface Props extends HTMLButtonAttributes {
    variant?: 'default' | 'primary' | 'ghost';
    icon?: Icon;
    /** The name and tooltip of a button that shows only its icon. */
    label?: string;
    small?: boolean;
    busy?: boolean;
  }

  let { variant = 'default', icon: Glyph, label, small, busy, disabled, children, ...rest }: Props = $props();
</script>

<button
  type="button"
  class={[variant, { small, square: !children }]}
  aria-label={label}
  title={label}
  disabled={disabled || busy}
  {...rest}
>
  {#if busy}<Spinner />{:else if Glyph}<Glyph size={small ? 14 : 15} />{/if}
  {@render children?.()}
</button>

<style>
  button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    height: var(--control-height);
    padding: 0 10px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--raised);
    font-weight: 500;
    white-space: nowrap;
  }
  button:enabled:hover {
    background-image: linear-gradient(var(--hover), var(--hover));
  }
  button:disabled {
    opacity: 0.5;
  }
  .small {
    height: 24px;
    padding: 0 8px;
  }
  .square {
    aspect-ratio: 1;
    padding: 0;
  }
  .primary {
    border-color: transparent;
    background: var(--accent);
    color: var(--on-accent);
    outline-offset: 1px;
  }
  .primary:enabled:hover {
    background: var(--accent-hover);
  }
  .ghost {
    border-color: transparent;
    background: none;
  }
  .ghost.square {
    color: var(--muted);
  }
  button[aria-pressed='true'] {
    background: var(--selected);
    color: var(--accent);
  }
</style>
