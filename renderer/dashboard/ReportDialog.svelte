<script lang="ts">
  import { untrack } from 'svelte';
  import type { ModelRecord, ProjectInfo, RunRecord } from '../../db/records.ts';
  import {
    PLOT_KINDS,
    plotsOfSamples,
    REPORT_SECTIONS,
    reportOptionsSchema,
    type PlotView,
  } from '../../views/options.ts';
  import { PLOTS } from '../../views/plots/study-plots.ts';
  import Dialog from '../controls/Dialog.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import TextField from '../controls/TextField.svelte';
  import { ritz } from '../state/bridge.ts';
  import { notices } from '../state/notices.svelte.ts';
  import { selection } from '../state/selection.svelte.ts';
  import Choices from './Choices.svelte';
  import { settingsOf } from './settings.svelte.ts';
  import ViewControls from './ViewControls.svelte';

  interface Props {
    model: ModelRecord;
    runs: readonly RunRecord[];
    /** Chosen to begin with, in the order in which they are reported. Otherwise, every run that has a result. */
    runIds?: readonly number[];
    view?: PlotView;
    info: ProjectInfo;
    onClose: () => void;
  }

  let { model, runs, runIds, view, info, onClose }: Props = $props();

  const SECTION_NAMES: Record<(typeof REPORT_SECTIONS)[number], string> = {
    answer: 'The answer',
    model: 'Model summary',
    table: 'Comparison table',
    plots: 'Plots',
    runs: 'Each run’s settings',
    diagnostics: 'Appendix: diagnostics',
    references: 'References',
  };
  const SECTIONS = REPORT_SECTIONS.map((value) => ({ value, label: SECTION_NAMES[value] }));
  const KINDS = PLOT_KINDS.map((value) => ({ value, label: PLOTS[value].name }));
  const PAPERS = (['A4', 'Letter'] as const).map((value) => ({ value, label: value }));

  const first = untrack(() => runIds ?? runs.filter((run) => run.result).map((run) => run.id));
  const notes = untrack(() => [info.notes, selection.comparison?.notes].filter(Boolean).join('\n\n'));
  let chosen = $state.raw(first);
  let options = $state(
    untrack(() => ({
      ...reportOptionsSchema.parse({ view: view ?? settingsOf(model).view }),
      plots: [...plotsOfSamples(model.summary, reportOptionsSchema.parse({}).plots)],
      ...info,
      notes,
    })),
  );

  const position = ({ id }: RunRecord): number => (first.includes(id) ? first.indexOf(id) : first.length);
  const runChoices = $derived(
    runs.toSorted((a, b) => position(a) - position(b)).map((run) => ({ value: run.id, label: run.name })),
  );
  const hasPlots = $derived(options.sections.includes('plots'));

  async function save(): Promise<boolean> {
    const request = { modelId: model.id, runIds: [...chosen], options: $state.snapshot(options) };
    const path = await ritz.exportReport(request);
    if (path) notices.show('info', `Saved ${path}`);
    return path !== null;
  }
</script>

<Dialog
  title="Report on {model.labels.name}"
  width={820}
  action="Save PDF…"
  onsubmit={save}
  onclose={onClose}
>
  <div class="columns">
    <div class="stack">
      <TextField label="Title" placeholder="Model reduction report" bind:value={options.title} />
      <TextField label="Author" bind:value={options.author} />
      <TextField label="Notes" rows={4} bind:value={options.notes} />
      <Choices legend="Sections" options={SECTIONS} columns={2} bind:chosen={options.sections} />
    </div>
    <div class="stack">
      <Choices legend="Plots" options={KINDS} columns={2} disabled={!hasPlots} bind:chosen={options.plots} />
      <ViewControls
        {model}
        kinds={hasPlots ? options.plots : []}
        view={options.view}
        onchange={(part) => Object.assign(options.view, part)}
      />
    </div>
  </div>
  {#if runs.length > 0}<Choices legend="Runs" options={runChoices} columns={4} bind:chosen />{/if}
  {#snippet footer()}<Segmented label="Paper" options={PAPERS} bind:value={options.paper} />{/snippet}
</Dialog>

<style>
  .columns {
    display: grid;
    grid-template-columns: 1fr 1.15fr;
    gap: 24px;
  }
</style>
