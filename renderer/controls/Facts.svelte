<!-- Terms with their values. A term without a value is left out. -->
<script lang="ts">
  let { facts }: { facts: Readonly<Record<string, string | undefined>> } = $props();
</script>

<dl>
  {#each Object.entries(facts).filter(([, value]) => value) as [term, value] (term)}
    <dt class="muted">{term}</dt>
    <dd>{value}</dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: fit-content(45%) minmax(0, 1fr);
    gap: 4px 14px;
  }
  dd {
    overflow-wrap: anywhere;
    white-space: pre-line;
  }
</style>
