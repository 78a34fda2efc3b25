<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Tone } from './types.ts';

  let { tone = 'neutral', title, children }: { tone?: Tone; title?: string; children: Snippet } = $props();
</script>

<span data-tone={tone} {title}>{@render children()}</span>

<style>
  span {
    display: inline-block;
    flex: none;
    padding: 0 6px;
    border-radius: 9px;
    background: var(--tone-soft);
    color: var(--tone);
    font-size: 11px;
    font-weight: 500;
    line-height: 18px;
    white-space: nowrap;
  }
</style>
