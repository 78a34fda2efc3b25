<!-- The few facts that matter most, large. One that is not known yet shows that it is on its way. -->
<script lang="ts">
  import type { Fact } from '../../views/fact.ts';
  import Spinner from '../controls/Spinner.svelte';

  let { facts }: { facts: readonly Fact[] } = $props();
</script>

<dl>
  {#each facts as { label, text, note, tone }, k (k)}
    <div class="card" data-tone={tone}>
      <dt class="small muted">{label}</dt>
      {#if text === undefined}
        <dd class="row muted"><Spinner /> Computing…</dd>
      {:else}
        <dd class="value">{text}</dd>
        {#if note}<dd class="note muted">{note}</dd>{/if}
      {/if}
    </div>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(130px, 1fr));
    gap: 8px;
  }
  div {
    min-height: 72px;
    padding: 8px 10px;
    overflow-wrap: anywhere;
  }
  [data-tone] {
    border-color: var(--tone);
    background: var(--tone-soft);
    color: var(--tone);
  }
  .value {
    font-size: var(--text-title);
    font-weight: 600;
  }
  .note {
    font-size: 11px;
    line-height: 1.35;
  }
</style>
