<script lang="ts">
  import type { ModelRecord } from '../../db/records.ts';
  import Badge from '../controls/Badge.svelte';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import type { Choice } from '../controls/types.ts';
  import Overview from '../dashboard/Overview.svelte';
  import DesignPage from '../design/DesignPage.svelte';
  import { canDesignFor } from '../design/draft.svelte.ts';
  import { viewsOf } from '../editors/kind-views.ts';
  import ModelEditor from '../editors/ModelEditor.svelte';
  import ExplorePage from '../explore/ExplorePage.svelte';
  import { canExplore } from '../setup/setup.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { analysisOf, isAnalysisStopped, resumeAnalysis } from '../state/results.ts';
  import { type Page, selection } from '../state/selection.svelte.ts';
  import { hasModes } from '../structures/layouts.ts';
  import ModesPage from '../structures/ModesPage.svelte';
  import ComparisonPage from './ComparisonPage.svelte';
  import { describeSize } from './names.ts';
  import TitleBar from './TitleBar.svelte';

  let { model }: { model: ModelRecord } = $props();

  const newest = $derived(project.revisionsOf(model)[0]?.revision ?? model.revision);
  const ownPages = $derived([
    ...viewsOf(model.summary.kind).pages,
    ...(hasModes(model.summary) ? [{ title: 'Modes', view: ModesPage }] : []),
  ]);
  const tabs = $derived<Choice<Page>[]>([
    { value: 'overview', label: 'Overview' },
    ...ownPages.map(({ title }) => ({ value: `kind:${title}` as const, label: title })),
    ...(canExplore(model) ? [{ value: 'explore', label: 'Explore' } as const] : []),
    { value: 'compare', label: 'Compare' },
    ...(canDesignFor(model) ? [{ value: 'design', label: 'Design' } as const] : []),
    ...(model.summary.samples ? [] : [{ value: 'edit', label: 'Edit' } as const]),
  ]);
  const page = $derived(tabs.some((tab) => tab.value === selection.page) ? selection.page : 'overview');
  const OwnView = $derived(ownPages.find(({ title }) => page === `kind:${title}`)?.view);
</script>

<TitleBar
  item={{ type: 'model', id: model.id }}
  title={model.labels.name}
  subtitle={describeSize(model.summary)}
>
  {#snippet badge()}
    {#if model.revision < newest}<Badge tone="warning">revision {model.revision} of {newest}</Badge>
    {:else if newest > 1}<Badge>revision {newest}</Badge>{/if}
  {/snippet}
  <Tabs label="Pages" {tabs} bind:value={() => page, (chosen) => (selection.page = chosen)} />
</TitleBar>

{#if page !== 'edit' && isAnalysisStopped(model)}
  <div class="stopped">
    <Callout tone="warning">
      The analysis of this model stopped before it was complete.
      {#snippet actions()}<Button small onclick={() => resumeAnalysis(model)}>
          Resume analysis
        </Button>{/snippet}
    </Callout>
  </div>
{/if}

{#if page === 'compare'}
  <ComparisonPage {model} />
{:else if page === 'explore'}
  <div class="page"><ExplorePage {model} /></div>
{:else if page === 'design'}
  <div class="page"><DesignPage {model} /></div>
{:else if page === 'edit'}
  <ModelEditor {model} />
{:else if OwnView}
  <div class="page"><OwnView {model} /></div>
{:else}
  <div class="page"><Overview {model} analysis={analysisOf(model)} /></div>
{/if}

<style>
  .stopped {
    padding: 8px 12px;
    border-bottom: 1px solid var(--border);
  }
</style>
