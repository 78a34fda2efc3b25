<!-- A heading, the controls of some plots of a study, and those plots. -->
<script lang="ts">
  import type { PlotKind } from '../../views/options.ts';
  import Spinner from '../controls/Spinner.svelte';
  import { PlotLink } from '../plots/link.svelte.ts';
  import PlotGrid from './PlotGrid.svelte';
  import { settingsOf } from './settings.svelte.ts';
  import { type LiveStudy, plotsFor } from './study.ts';
  import StudyPlot from './StudyPlot.svelte';
  import ViewControls from './ViewControls.svelte';

  let {
    title,
    study,
    kinds: wanted,
  }: { title: string; study: LiveStudy; kinds: readonly PlotKind[] } = $props();

  const kinds = $derived(plotsFor(study.model, wanted));
  const link = new PlotLink();
  const settings = $derived(settingsOf(study.model));
</script>

<div class="row">
  <h2 class="grow">{title}</h2>
  {#if study.analysis.response?.isDraft}<p class="row small muted"><Spinner /> Refining…</p>{/if}
  <ViewControls model={study.model} {kinds} view={settings.view} onchange={(part) => settings.change(part)} />
</div>
<PlotGrid>
  {#each kinds as kind (kind)}<StudyPlot {kind} {study} view={settings.view} {link} />{/each}
</PlotGrid>

<style>
  div {
    margin-top: 4px;
  }
</style>
