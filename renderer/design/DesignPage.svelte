<!-- Shapes a loop for a plant: targets and poles are dragged here, and everything else follows. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import type { ModelRecord } from '../../db/records.ts';
  import { designChecks, designVerdict } from '../../views/facts-design.ts';
  import { designPlots } from '../../views/plots/design.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import FactTiles from '../dashboard/FactTiles.svelte';
  import Page from '../dashboard/Page.svelte';
  import { layout } from '../state/layout.svelte.ts';
  import DesignResult from './DesignResult.svelte';
  import { designOf } from './draft.svelte.ts';
  import { editingsOf } from './handles.ts';

  let { model }: { model: ModelRecord } = $props();

  const draft = $derived(designOf(model));
  const { preview, problem, specification } = $derived(draft);
  const plots = $derived(preview && designPlots(preview.design, 0));

  $effect(() => layout.showSettings('reduce'));
  $effect(() => void draft.refresh(model));
</script>

{#if preview && plots && specification}
  <div class="design">
    <h2 class="visually-hidden">Loop shaping</h2>
    <!-- Its height is fixed, so that no change of the verdict moves a plot under the pointer. -->
    <div class="verdict">
      {#if problem}
        <Callout tone="danger">{problem} The plots show the last design that could be computed.</Callout>
      {:else}
        <FactTiles facts={designVerdict(preview.design)} />
      {/if}
    </div>
    <div class="results">
      <Page label="Design">
        <DesignResult
          design={preview.design}
          {plots}
          editings={editingsOf(specification, plots, (values, topic) => draft.change(values, topic))}
        />
        <FactTiles facts={designChecks(preview.design)} />
        {#each preview.notes as note (note)}<Callout tone="neutral">{note}</Callout>{/each}
      </Page>
    </div>
  </div>
{:else if problem}
  <EmptyState icon={CircleAlert} title="There is no design yet" text={problem}>
    <Button onclick={() => draft.startOver()}>Start over</Button>
  </EmptyState>
{:else}
  <EmptyState busy title="Finding a starting design…" />
{/if}

<style>
  .design {
    display: flex;
    flex-direction: column;
    height: 100%;
    background: var(--panel);
  }
  .verdict {
    flex: none;
    height: 89px;
    padding: 8px 12px;
    border-bottom: 1px solid var(--border);
    overflow: hidden;
  }
  .results {
    flex: 1;
    min-height: 0;
  }
</style>
