<!-- One run: how far to trust it, how it went, and how it was set up. It follows the run while that is under way. -->
<script lang="ts">
  import type { ModelAnalysis } from '../../core/analysis/results.ts';
  import type { MethodInfo } from '../../core/methods/method.ts';
  import type { ModelRecord, RunRecord } from '../../db/records.ts';
  import type { JobState } from '../../main/api.ts';
  import { isAboutAStep, remarksOn, settingFacts, trustFacts } from '../../views/facts.ts';
  import { candidatesPlot, isSearch } from '../../views/plots/candidates.ts';
  import {
    convergencePlot,
    errorHistoryPlot,
    historiesOf,
    shiftPathPlot,
    type History,
  } from '../../views/plots/iteration.ts';
  import { designPlots } from '../../views/plots/design.ts';
  import { lookOf } from '../../views/plots/sources.ts';
  import { cautionsOn, disputesOn } from '../../views/standing.ts';
  import CircuitPlots from '../circuits/CircuitPlots.svelte';
  import Callout from '../controls/Callout.svelte';
  import DesignResult from '../design/DesignResult.svelte';
  import { PlotLink } from '../plots/link.svelte.ts';
  import PlotCard from '../plots/PlotCard.svelte';
  import DiagnosticView from './DiagnosticView.svelte';
  import FactList from './FactList.svelte';
  import FactTiles from './FactTiles.svelte';
  import Page from './Page.svelte';
  import PlotGrid from './PlotGrid.svelte';
  import Responses from './Responses.svelte';
  import RunProgress from './RunProgress.svelte';
  import { settingsOf } from './settings.svelte.ts';
  import { studyOf } from './study.ts';

  interface Props {
    model: ModelRecord;
    analysis: ModelAnalysis;
    run: RunRecord;
    method?: MethodInfo;
    job?: JobState;
  }

  let { model, analysis, run, method, job }: Props = $props();

  const KINDS = ['magnitude', 'relative-error', 'phase', 'error', 'step', 'step-error'] as const;
  const link = new PlotLink();

  const study = $derived(studyOf(model, analysis, [run]));
  const diagnostics = $derived(study.runs[0]?.detail.diagnostics ?? []);
  const plotted = $derived(diagnostics.filter(({ type }) => type === 'plot'));
  const remarks = $derived(remarksOn(run).filter((remark) => !isAboutAStep(remark)));

  const histories = $derived.by((): History[] => {
    if (run.result || !job?.steps.length) return historiesOf(study);
    const { tol, targetH2, targetHinf, targetRelative } = run.options;
    const tolerance =
      tol ??
      targetH2 ??
      targetHinf ??
      targetRelative ??
      method?.fields.find(({ key }) => key === 'tol')?.default;
    return [{ look: lookOf(run), steps: job.steps, tolerance: tolerance as number | undefined }];
  });
  const search = $derived(histories.find(isSearch));
  const iterationPlots = $derived(
    [
      convergencePlot(search ? [] : histories),
      shiftPathPlot(histories, model.summary.sampleTime),
      errorHistoryPlot(histories),
    ].filter((plot) => plot.series.length > 0),
  );
  const events = $derived(
    (histories[0]?.steps ?? []).flatMap(({ iteration, note }) => (note ? [[iteration, note]] : [])),
  );
</script>

<Page label="Run">
  <h2 class="visually-hidden">Result</h2>
  <RunProgress {run} {job} />
  {#each disputesOn(run) as dispute, k (k)}<Callout tone="danger">{dispute}</Callout>{/each}
  {#each cautionsOn(run) as warning, k (k)}<Callout tone="warning">{warning}</Callout>{/each}
  {#if run.result}<FactTiles
      facts={trustFacts(
        run,
        model.summary.inputs * model.summary.outputs,
        settingsOf(model).view.frequencyUnit,
      )}
    />{/if}
  {#if remarks.length > 0}
    <Callout tone="neutral">
      {#each remarks as remark (remark)}<p>{remark}</p>{/each}
    </Callout>
  {/if}
  {#if search}<PlotGrid><PlotCard plot={candidatesPlot(search)} {link} /></PlotGrid>{/if}

  {#each diagnostics.filter(({ type }) => type === 'graphs') as diagnostic, k (k)}
    <DiagnosticView {diagnostic} style={run.style} />
  {/each}
  {#if run.result?.design}
    <DesignResult design={run.result.design} plots={designPlots(run.result.design, run.style)} />
  {:else if run.errors?.circuit}
    <CircuitPlots {study} />
  {:else if run.result}
    <Responses title="Against the {model.summary.samples ? 'samples' : 'full model'}" {study} kinds={KINDS} />
  {/if}
  {#if iterationPlots.length > 0}
    <h2>Iteration</h2>
    <PlotGrid>
      {#each iterationPlots as plot (plot.title)}<PlotCard {plot} {link} />{/each}
    </PlotGrid>
  {/if}
  {#if events.length > 0}
    <DiagnosticView
      diagnostic={{ type: 'table', title: 'Along the way', columns: ['Step', 'What happened'], rows: events }}
      style={run.style}
    />
  {/if}

  {#if diagnostics.length > 0}<h2>Diagnostics</h2>{/if}
  {#if plotted.length > 0}
    <PlotGrid>
      {#each plotted as diagnostic, k (k)}<DiagnosticView {diagnostic} style={run.style} />{/each}
    </PlotGrid>
  {/if}
  {#each diagnostics.filter(({ type }) => type === 'table') as diagnostic, k (k)}
    <DiagnosticView {diagnostic} style={run.style} />
  {/each}

  <h2>Settings</h2>
  <div class="card stack">
    <FactList
      facts={[{ label: 'Method', text: method?.title ?? run.method }, ...settingFacts(run, method)]}
    />
    {#each method?.citations ?? [] as citation (citation)}<p class="small muted">{citation}</p>{/each}
  </div>
</Page>

<style>
  h2 {
    margin-top: 4px;
  }
  .card {
    gap: 6px;
    padding: 10px 12px;
  }
</style>
