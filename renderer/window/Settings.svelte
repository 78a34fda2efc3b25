<script lang="ts">
  import type { Item, ModelRecord } from '../../db/records.ts';
  import Tabs from '../controls/Tabs.svelte';
  import SetupPanel from '../setup/SetupPanel.svelte';
  import { layout } from '../state/layout.svelte.ts';
  import Details from './Details.svelte';

  let { item, model }: { item: Item; model: ModelRecord } = $props();

  const TABS = [
    { value: 'reduce', label: 'Reduce' },
    { value: 'details', label: 'Details and notes' },
  ] as const;
</script>

<div><Tabs label="Settings" tabs={TABS} bind:value={layout.settingsTab} /></div>
{#if layout.settingsTab === 'reduce'}
  {#key model.id}<SetupPanel {model} />{/key}
{:else}
  {#key `${item.type} ${item.id}`}<Details {item} {model} />{/key}
{/if}

<style>
  div {
    padding: 0 4px;
    border-bottom: 1px solid var(--border);
  }
  div :global([role='tab']) {
    height: 53px;
  }
</style>
