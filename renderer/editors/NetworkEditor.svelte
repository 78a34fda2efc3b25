<!-- A network as an edge list beside its graph, or as its matrices' grids. -->
<script lang="ts">
  import { graphOf } from '../../core/models/network/graph.ts';
  import Callout from '../controls/Callout.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import TextField from '../controls/TextField.svelte';
  import Graphs from '../plots/Graphs.svelte';
  import { outcomeOf } from '../state/outcome.ts';
  import type { MatrixDraft } from './draft.svelte.ts';
  import { listOf, networkIn, typedList } from './network-sheets.ts';
  import SecondOrderEditor from './SecondOrderEditor.svelte';

  let { draft }: { draft: MatrixDraft } = $props();

  const VIEWS = [
    { value: 'edges', label: 'Edge list' },
    { value: 'grids', label: 'Matrices' },
  ] as const;

  const HELP =
    '“1 2 0.5” joins two nodes, and “1 1 2” ties one to the ground. “damping α β” sets D = αI + βK. Each “input 1” or “output 3:1 4:-1” adds a channel.';

  let view = $state<(typeof VIEWS)[number]['value']>('edges');

  const sheets = $derived(draft.history.value.sheets);
  const network = $derived(outcomeOf(() => networkIn(sheets)).value);
  const graphs = $derived(network && [graphOf('Network', network)]);
  const list = $derived.by(() => {
    const typed = draft.history.value.listing;
    return outcomeOf(() => typed?.text ?? listOf(networkIn(sheets)));
  });
</script>

<Segmented label="Show as" options={VIEWS} bind:value={view} />

{#if view === 'grids'}
  <SecondOrderEditor {draft} />
{:else}
  <div class="sides">
    {#if list.value === undefined}
      <div><Callout tone="neutral">{list.problem}</Callout></div>
    {:else}
      <TextField
        label="Edges, damping and channels"
        help={HELP}
        rows={6}
        bind:value={() => list.value ?? '', (text) => draft.change(typedList(text, sheets), 'edge list')}
      />
    {/if}
    {#if graphs}<Graphs {graphs} />{/if}
  </div>
{/if}

<style>
  .sides {
    --least-graph-height: 180px;
    display: grid;
    flex: 1;
    grid-template-columns: minmax(200px, 1fr) minmax(0, 2fr);
    gap: 12px;
  }
  .sides :global(textarea) {
    flex: 1;
    resize: none;
    white-space: pre;
    word-spacing: 0.5em;
    font-variant-numeric: tabular-nums;
  }
</style>
