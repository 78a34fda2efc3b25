<!-- A heading, the controls of some plots of a study, and those plots. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { PlotKind } from '../../views/options.ts';
  import Spinner from '../controls/Spinner.svelte';
  import { PlotLink } from '../plots/link.svelte.ts';
  import PlotGrid from './PlotGrid.svelte';
  import { settingsOf } from './settings.svelte.ts';
  import { isUnavailable, type LiveStudy, plotsFor } from './study.ts';
  import StudyPlot from './StudyPlot.svelte';
  import { isOverTime, overChosenSpan } from './time-span.svelte.ts';
  import TimeSpan from './TimeSpan.svelte';
  import ViewControls from './ViewControls.svelte';

  interface Props {
    title: string;
    study: LiveStudy;
    kinds: readonly PlotKind[];
    /** What goes beside the first plot, and what goes between that and the others. */
    beside?: Snippet;
    below?: Snippet;
  }

  let { title, study, kinds: wanted, beside, below }: Props = $props();

  const kinds = $derived(plotsFor(study.model, wanted));
  const link = new PlotLink();
  const settings = $derived(settingsOf(study.model));
  const timed = overChosenSpan(
    () => study,
    () => settings,
    () => kinds.includes('step'),
  );
  const lead = $derived(beside && (kinds.find((kind) => !isUnavailable(study.analysis, kind)) ?? kinds[0]));
  const others = $derived(kinds.filter((kind) => kind !== lead));
  const overTime = $derived(others.filter(isOverTime));
</script>

{#snippet plot(kind: PlotKind)}<StudyPlot
    {kind}
    study={isOverTime(kind) ? timed.study : study}
    view={settings.view}
    {link}
  />{/snippet}

<div class="row">
  <h2 class="grow">{title}</h2>
  {#if study.analysis.response?.isDraft}<p class="row small muted"><Spinner /> Refining…</p>{/if}
  <ViewControls model={study.model} {kinds} view={settings.view} onchange={(part) => settings.change(part)} />
</div>
{#if beside && lead}
  <div class="lead">
    {#key lead}{@render plot(lead)}{/key}
    {@render beside()}
  </div>
  {@render below?.()}
{/if}
<PlotGrid>
  {#each others.filter((kind) => !isOverTime(kind)) as kind (kind)}{@render plot(kind)}{/each}
</PlotGrid>
{#if overTime.length > 0}
  <div class="row">
    <h2 class="grow">In time</h2>
    <TimeSpan {settings} {timed} />
  </div>
  <PlotGrid>
    {#each overTime as kind (kind)}{@render plot(kind)}{/each}
  </PlotGrid>
{/if}

<style>
  .row {
    margin-top: 4px;
  }
  .lead {
    display: grid;
    grid-template-columns: minmax(0, 1fr) clamp(270px, 36%, 400px);
    grid-auto-rows: minmax(clamp(300px, 32vh, 380px), auto);
    gap: 8px;
  }
</style>
