<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';
  import type { Tone } from './types.ts';

  let { tone = 'info', children, actions }: { tone?: Tone; children: Snippet; actions?: Snippet } = $props();

  const ICONS = { neutral: Info, info: Info, good: CircleCheck, warning: TriangleAlert, danger: CircleAlert };
  const Glyph = $derived(ICONS[tone]);
</script>

<div class="callout" data-tone={tone} role={tone === 'danger' ? 'alert' : undefined}>
  <span class="icon"><Glyph size={15} /></span>
  <div class="grow">{@render children()}</div>
  {#if actions}<div class="actions row">{@render actions()}</div>{/if}
</div>

<style>
  .callout {
    display: flex;
    gap: 8px;
    padding: 7px 10px;
    border-radius: var(--radius);
    background: var(--tone-soft);
    overflow-wrap: anywhere;
  }
  .icon {
    display: flex;
    padding-top: 2px;
    color: var(--tone);
  }
  .actions {
    align-self: flex-start;
    gap: 4px;
    margin: -3px -5px -3px 0;
  }
</style>
