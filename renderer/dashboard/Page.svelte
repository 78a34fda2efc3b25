<!-- A column of sections that fills the pane and scrolls. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  let { label, children }: { label: string; children: Snippet } = $props();
</script>

<!-- It takes the focus so that keys can scroll it. -->
<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<section class="stack" aria-label={label} tabindex="0">{@render children()}</section>

<style>
  section {
    gap: 8px;
    height: 100%;
    padding: 12px;
    overflow: auto;
    background: var(--panel);
    outline-offset: -2px;
  }
  section > :global(*) {
    flex: none;
  }
</style>
