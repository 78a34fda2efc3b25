<!-- The middle of the window: whatever is selected. -->
<script lang="ts">
  import Box from '@lucide/svelte/icons/box';
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import { messageOf } from '../../core/errors.ts';
  import { WAYS_TO_ADD } from '../actions/models.ts';
  import Button from '../controls/Button.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import ModelEditor from '../editors/ModelEditor.svelte';
  import { selection } from '../state/selection.svelte.ts';
  import ComparisonPage from './ComparisonPage.svelte';
  import ModelPages from './ModelPages.svelte';
  import RunPage from './RunPage.svelte';
  import TitleBar from './TitleBar.svelte';

  const { model, run, comparison, composing, item } = $derived(selection);
</script>

<main>
  {#key `${item?.type} ${item?.id}`}
    <svelte:boundary onerror={(error) => console.error(error)}>
      {#if composing}
        <TitleBar title="New model" subtitle="Type it in, or paste it from a spreadsheet or MATLAB." />
        <ModelEditor />
      {:else if !model}
        <EmptyState
          icon={Box}
          title="This project has no model yet"
          text="Add one here, or drop its files on the window."
        >
          {#each WAYS_TO_ADD as { label, icon, action } (label)}<Button {icon} onclick={action}>
              {label}
            </Button>{/each}
        </EmptyState>
      {:else if run}
        <RunPage {model} {run} />
      {:else if comparison}
        <TitleBar
          {item}
          title={comparison.name}
          subtitle={comparison.notes || `Saved comparison on ${model.labels.name}`}
        />
        <ComparisonPage {model} {comparison} />
      {:else}
        <ModelPages {model} />
      {/if}

      {#snippet failed(error, reset)}
        <EmptyState
          icon={CircleAlert}
          title="This page could not be drawn"
          text="Your project is safe. The fault was: {messageOf(error)}"
        >
          <Button onclick={reset}>Try again</Button>
        </EmptyState>
      {/snippet}
    </svelte:boundary>
  {/key}
</main>

<style>
  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }
  main > :global(.page) {
    flex: 1;
    min-height: 0;
  }
</style>
