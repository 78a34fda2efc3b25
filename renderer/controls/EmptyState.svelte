<!-- Stands where there is nothing to show yet, and says what to do next. Its children are the buttons for that. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import Spinner from './Spinner.svelte';
  import type { Icon } from './types.ts';

  interface Props {
    title: string;
    text?: string;
    icon?: Icon;
    busy?: boolean;
    children?: Snippet;
  }

  let { title, text, icon: Glyph, busy, children }: Props = $props();
</script>

<div class="empty" aria-busy={busy}>
  <span class="muted">
    {#if busy}<Spinner />{:else if Glyph}<Glyph size={26} strokeWidth={1.5} />{/if}
  </span>
  <p class="title">{title}</p>
  {#if text}<p class="text muted">{text}</p>{/if}
  {#if children}<div class="actions row">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 4px;
    height: 100%;
    padding: 16px;
    text-align: center;
  }
  .title {
    font-weight: 600;
  }
  .text {
    max-width: 52ch;
    overflow-wrap: anywhere;
  }
  .actions {
    flex-wrap: wrap;
    justify-content: center;
    margin-top: 8px;
  }
</style>
