<script lang="ts">
  import type { Item, ModelRecord } from '../../db/records.ts';
  import Tabs from '../controls/Tabs.svelte';
  import DesignPanel from '../design/DesignPanel.svelte';
  import { designOnShow } from '../design/draft.svelte.ts';
  import SetupPanel from '../setup/SetupPanel.svelte';
  import { layout } from '../state/layout.svelte.ts';
  import Details from './Details.svelte';

  let { item, model }: { item: Item; model: ModelRecord } = $props();

  const designing = $derived(designOnShow() !== undefined);
  const tabs = $derived([
    { value: 'reduce', label: designing ? 'Loop shaping' : 'Reduce' },
    { value: 'details', label: 'Details and notes' },
  ] as const);
</script>

<div><Tabs label="Settings" {tabs} bind:value={layout.settingsTab} /></div>
{#if layout.settingsTab === 'reduce' && designing}
  <DesignPanel {model} />
{:else if layout.settingsTab === 'reduce'}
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
