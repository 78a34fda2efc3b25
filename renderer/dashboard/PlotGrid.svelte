<!-- Plots in two columns, or in one where the pane is narrow. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  /** With `fill`, the rows share the parent's height. */
  let { fill, children }: { fill?: boolean; children: Snippet } = $props();
</script>

<div class={{ fill }}>{@render children()}</div>

<style>
  div {
    display: grid;
    flex: none;
    grid-template-columns: repeat(auto-fit, minmax(max(300px, 40%), 1fr));
    grid-auto-rows: clamp(260px, 32vh, 380px);
    gap: 8px;
  }
  div > :global(*) {
    min-width: 0;
  }
  div > :global(:last-child:nth-child(odd)) {
    grid-column: 1 / -1;
  }
  .fill {
    flex: 1;
    grid-auto-rows: minmax(250px, 1fr);
  }
</style>
