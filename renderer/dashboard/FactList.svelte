<script lang="ts">
  import type { Fact } from '../../views/fact.ts';

  let { facts }: { facts: readonly Fact[] } = $props();
</script>

<dl>
  {#each facts as { label, text, note }, k (k)}
    <dt class="muted">{label}</dt>
    <dd>
      {text}
      {#if note}<span class="muted">· {note}</span>{/if}
    </dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: fit-content(45%) 1fr;
    align-content: start;
    gap: 2px 14px;
    font-size: var(--text-small);
  }
  dd {
    overflow-wrap: anywhere;
  }
</style>
