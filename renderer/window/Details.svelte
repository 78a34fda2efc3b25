<!-- The selected item's notes, and where its model came from. -->
<script lang="ts">
  import type { Item, ModelRecord } from '../../db/records.ts';
  import { plural } from '../../views/format.ts';
  import { modelTools } from '../actions/models.ts';
  import Button from '../controls/Button.svelte';
  import RadioList from '../controls/RadioList.svelte';
  import FactList from '../dashboard/FactList.svelte';
  import { project } from '../state/project.svelte.ts';
  import { selection } from '../state/selection.svelte.ts';
  import { describeOrigin, formatDate } from './names.ts';
  import Notes from './Notes.svelte';

  let { item, model }: { item: Item; model: ModelRecord } = $props();

  const revisions = $derived(
    project.revisionsOf(model).map(({ id, revision }) => ({
      value: id,
      label: `Revision ${revision}`,
      note: plural(project.runsOf(id).length, 'run'),
    })),
  );
</script>

<div class="details">
  <Notes {item} />

  <section class="stack">
    <h2 class="caption">Model</h2>
    <FactList
      facts={[
        { label: 'Name', text: model.labels.name },
        { label: 'Source', text: describeOrigin(model) },
        { label: 'Added', text: formatDate(model.created) },
      ]}
    />
    <div class="tools row">
      {#each modelTools(model) as { label, icon, disabled, action } (label)}<Button
          {icon}
          {disabled}
          onclick={action}
        >
          {label}
        </Button>{/each}
    </div>
  </section>

  <section class="stack">
    <h2 class="caption">Revisions</h2>
    {#if revisions.length > 1}
      <RadioList
        label="Revisions"
        options={revisions}
        bind:value={() => model.id, (id) => selection.select({ type: 'model', id })}
      />
    {/if}
    <p class="small muted">
      Editing a model that has runs makes a new revision. Runs stay with the revision that they reduced.
    </p>
  </section>
</div>

<style>
  .details {
    display: flex;
    flex-direction: column;
    gap: 20px;
    padding: 12px;
    overflow: auto;
  }
  section {
    gap: 8px;
  }
  .tools {
    flex-wrap: wrap;
    gap: 6px;
  }
</style>
