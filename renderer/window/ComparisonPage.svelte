<script lang="ts">
  import type { ComparisonRecord, ModelRecord } from '../../db/records.ts';
  import { exportReport } from '../actions/models.ts';
  import Dashboard from '../dashboard/Dashboard.svelte';
  import { project } from '../state/project.svelte.ts';
  import { analysisOf } from '../state/results.ts';
  import { selection } from '../state/selection.svelte.ts';

  let { model, comparison }: { model: ModelRecord; comparison?: ComparisonRecord } = $props();

  const analysis = $derived(analysisOf(model));
  const runs = $derived(project.runsOf(model.id));
</script>

<div class="page">
  <Dashboard
    {model}
    {analysis}
    {runs}
    {comparison}
    onOpenRun={(id) => selection.select({ type: 'run', id })}
    onOpenComparison={(id) => selection.select({ type: 'comparison', id })}
    onReport={(runIds, view) => exportReport(model, runIds, view)}
  />
</div>
