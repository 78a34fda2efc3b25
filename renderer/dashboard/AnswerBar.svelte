<!-- Which of the ticked runs to use, and why. -->
<script lang="ts">
  import Star from '@lucide/svelte/icons/star';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Answer } from '../../views/answer.ts';
  import { exportModel } from '../actions/items.ts';
  import Button from '../controls/Button.svelte';

  let { answer }: { answer: Answer } = $props();

  const { run, headline, reason, tone } = $derived(answer);
</script>

<section class="row small" aria-label="Recommendation" data-tone={tone ?? 'good'}>
  <span class="icon">
    {#if run}<Star size={14} fill="currentColor" />{:else}<TriangleAlert size={14} />{/if}
  </span>
  <p class="grow"><strong>{headline}.</strong> {reason}</p>
  {#if run}<Button small onclick={() => exportModel({ type: 'run', id: run.id })}>Export it…</Button>{/if}
</section>

<style>
  section {
    flex: none;
    margin: 2px 12px;
    padding: 3px 4px 3px 10px;
    border-radius: var(--radius);
    background: var(--tone-soft);
    line-height: 1.3;
    overflow-wrap: anywhere;
  }
  .icon {
    display: flex;
    color: var(--tone);
  }
  strong {
    font-weight: 600;
  }
</style>
