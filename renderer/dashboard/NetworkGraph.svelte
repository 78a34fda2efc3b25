<!-- A stored network's graph. -->
<script lang="ts">
  import { messageOf } from '../../core/errors.ts';
  import type { NetworkMatrices } from '../../core/formats/text/edge-list.ts';
  import { graphOf } from '../../core/models/network/graph.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import EmptyState from '../controls/EmptyState.svelte';
  import Graphs from '../plots/Graphs.svelte';
  import { fetchMatrices } from '../state/matrices.ts';

  let { model }: { model: ModelRecord } = $props();

  const id = $derived(model.id);
</script>

<div>
  {#await fetchMatrices({ type: 'model', id })}
    <EmptyState busy title="Reading the network" />
  {:then matrices}
    <Graphs graphs={[graphOf('Network', matrices as NetworkMatrices)]} />
  {:catch error}
    <EmptyState title="The network could not be read" text={messageOf(error)} />
  {/await}
</div>

<style>
  div {
    display: flex;
    flex-direction: column;
    height: 100%;
    padding: 12px;
  }
</style>
