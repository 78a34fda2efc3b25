<!-- A grid for each role of the model's kind. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Snippet } from 'svelte';
  import { equationsOf, KINDS } from '../../core/models/roles.ts';
  import { stepNames } from '../../core/models/steps.ts';
  import Button from '../controls/Button.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import Maths from '../controls/Maths.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import { outcomeOf } from '../state/outcome.ts';
  import type { MatrixDraft } from './draft.svelte.ts';
  import ModelShape from './ModelShape.svelte';
  import SheetEditor from './SheetEditor.svelte';
  import { checkShapes, fitted, sizesOf, startingSheet } from './sheets.ts';

  interface Props {
    draft: MatrixDraft;
    /** Which of its steps to show of a matrix that varies, from 0. */
    step?: number;
    /** More fields for the model's shape. */
    shape?: Snippet;
    /** Controls beside the tabs. */
    tools?: Snippet;
    /** Controls above the grid of a role. */
    heading?: Snippet<[role: string]>;
  }

  let { draft, step = 0, shape, tools, heading }: Props = $props();

  const { kind, sheets, sampleTime } = $derived(draft.history.value);
  const { roles } = $derived(KINDS[kind]);
  const sizes = $derived(sizesOf(kind, sheets));
  const misfit = $derived(outcomeOf(() => checkShapes(kind, sheets)).problem);

  let chosen = $state('');
  const role = $derived(roles.find(({ name }) => name === chosen) ?? roles[0]);
  const names = $derived(stepNames(role.name, sheets));
  // A single step cannot be left out.
  const shown = $derived(names.length > 1 ? { ...role, name: names[step], whenAbsent: undefined } : role);
  const sheet = $derived(sheets[shown.name]);
</script>

<ModelShape {draft} children={shape} />

<div class="roles row">
  <Tabs
    label="Matrix"
    tabs={roles.map(({ name }) => ({ value: name, label: name }))}
    bind:value={() => role.name, (name) => (chosen = name)}
  />
  <span class="grow"></span>
  {@render tools?.()}
  {#if misfit}
    <Button
      small
      title="Pads with zeros, or crops"
      onclick={() => draft.change({ sheets: fitted(kind, sheets, sizes) })}
    >
      Resize all to fit
    </Button>
  {/if}
  <span class="muted"><Maths tex={equationsOf(kind, sampleTime.trim() !== '')} /></span>
</div>

{#if sheet}
  {@render heading?.(role.name)}
  {#key role}<SheetEditor
      role={shown}
      {sheet}
      onchange={(changed) => draft.setSheet(shown.name, changed)}
    />{/key}
{:else}
  <EmptyState title="{role.name} is left out" text="{role.meaning}: taken as {role.whenAbsent}.">
    <Button icon={Plus} onclick={() => draft.setSheet(role.name, startingSheet(role, sizes))}>
      Add {role.name}
    </Button>
  </EmptyState>
{/if}

<style>
  .roles {
    flex-wrap: wrap;
    border-bottom: 1px solid var(--border);
  }
  .roles :global([role='tab']) {
    min-width: 40px;
    text-align: center;
  }
</style>
