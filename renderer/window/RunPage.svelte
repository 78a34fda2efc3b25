<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import FileText from '@lucide/svelte/icons/file-text';
  import type { ModelRecord, RunRecord } from '../../db/records.ts';
  import { exportModel } from '../actions/items.ts';
  import { exportReport } from '../actions/models.ts';
  import { runControls } from '../actions/runs.ts';
  import Button from '../controls/Button.svelte';
  import RunView from '../dashboard/RunView.svelte';
  import Swatch from '../plots/Swatch.svelte';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { jobs } from '../state/jobs.svelte.ts';
  import { analysisOf } from '../state/results.ts';
  import TitleBar from './TitleBar.svelte';

  let { model, run }: { model: ModelRecord; run: RunRecord } = $props();

  const item = $derived({ type: 'run', id: run.id } as const);
  const method = $derived(catalogue.method(run.method));
  const analysis = $derived(analysisOf(model));
  const job = $derived(jobs.ofRun(run.id));
</script>

<TitleBar {item} title={run.name} subtitle="{method?.title ?? run.method} on {model.labels.name}">
  {#snippet mark()}<Swatch style={run.style} />{/snippet}
  {#each runControls(run) as { label, icon, action } (label)}<Button {icon} onclick={action}>
      {label}
    </Button>{/each}
  {#if run.result}<Button icon={Download} onclick={() => exportModel(item)}>Export…</Button>{/if}
  {#if run.result}
    <Button icon={FileText} onclick={() => exportReport(model, [run.id])}>Report…</Button>
  {/if}
</TitleBar>
<div class="page"><RunView {model} {analysis} {run} {method} {job} /></div>
