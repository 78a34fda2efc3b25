<!-- Compares the runs of one model, in a table and in linked plots. -->
<script lang="ts">
  import BookmarkPlus from '@lucide/svelte/icons/bookmark-plus';
  import ChartSpline from '@lucide/svelte/icons/chart-spline';
  import FileText from '@lucide/svelte/icons/file-text';
  import FolderInput from '@lucide/svelte/icons/folder-input';
  import { untrack } from 'svelte';
  import type { ModelAnalysis } from '../../core/analysis/results.ts';
  import type { ComparisonRecord, ModelRecord, RunRecord } from '../../db/records.ts';
  import { answerOf } from '../../views/answer.ts';
  import { plural } from '../../views/format.ts';
  import type { PlotView } from '../../views/options.ts';
  import { hasChannels } from '../../views/plots/sources.ts';
  import { sortRuns } from '../../views/table.ts';
  import CircuitPlots from '../circuits/CircuitPlots.svelte';
  import Button from '../controls/Button.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import Tabs from '../controls/Tabs.svelte';
  import { PlotLink } from '../plots/link.svelte.ts';
  import { ritz } from '../state/bridge.ts';
  import { attempt, notices } from '../state/notices.svelte.ts';
  import AnswerBar from './AnswerBar.svelte';
  import Channels from './Channels.svelte';
  import ComparisonDialog from './ComparisonDialog.svelte';
  import PlotGrid from './PlotGrid.svelte';
  import RunTable from './RunTable.svelte';
  import { savedViewOf, Settings, settingsOf, TAB_CONTENTS, TABS } from './settings.svelte.ts';
  import SignalResponse from './SignalResponse.svelte';
  import { studyOf } from './study.ts';
  import StudyPlot from './StudyPlot.svelte';
  import { overChosenSpan } from './time-span.svelte.ts';
  import TimeSpan from './TimeSpan.svelte';
  import ViewControls from './ViewControls.svelte';

  interface Props {
    model: ModelRecord;
    analysis: ModelAnalysis;
    runs: readonly RunRecord[];
    comparison?: ComparisonRecord;
    onOpenRun: (runId: number) => void;
    onOpenComparison: (id: number) => void;
    onReport: (runIds: number[], view: PlotView) => void;
  }

  let { model, analysis, runs, comparison, onOpenRun, onOpenComparison, onReport }: Props = $props();

  const tabs = $derived(
    TABS.filter((value) => value !== 'channels' || (hasChannels(model) && !model.summary.horizon)).map(
      (value) => ({ value, label: TAB_CONTENTS[value].label }),
    ),
  );
  const link = new PlotLink();
  let saving = $state(false);

  // A comparison that is only renamed or annotated keeps what is unsaved here.
  const stored = $derived(comparison && JSON.stringify([comparison.runIds, comparison.view]));
  const settings = $derived(stored ? new Settings(untrack(() => comparison)) : settingsOf(model));
  const { tab, sortBy, descending } = $derived(settings.arrangement);
  const isMember = (run: RunRecord): boolean => comparison?.runIds.includes(run.id) ?? true;
  const listed = $derived(
    sortRuns(runs, sortBy, descending).sort((a, b) => Number(isMember(b)) - Number(isMember(a))),
  );
  const shown = $derived(runs.filter((run) => settings.shows(run)));
  const study = $derived(studyOf(model, analysis, shown));
  const circuits = $derived(shown.filter(({ errors }) => errors?.circuit));
  const kinds = $derived(
    TAB_CONTENTS[tab].plots.filter((kind) => kind !== 'singular-values' || hasChannels(model)),
  );
  const timed = overChosenSpan(
    () => study,
    () => settings,
    () => tab === 'time',
  );
  const answer = $derived(answerOf(shown, settings.view.frequencyUnit));
  /** Only the plots over frequency shade a band, so only they are drawn again when another run is pointed at. */
  const drawn = $derived(
    tab === 'time' ? timed.study : tab === 'frequency' ? { ...study, shadedId: link.highlighted } : study,
  );

  const choice = $derived({
    modelId: model.id,
    runIds: listed.filter((run) => settings.shows(run)).map((run) => run.id),
    view: settings.saved,
  });
  const changed = $derived(
    runs.some((run) => settings.shows(run) !== isMember(run)) ||
      JSON.stringify(settings.saved) !== JSON.stringify(savedViewOf(comparison)),
  );

  async function importRuns(): Promise<void> {
    const count = await attempt(ritz.importRuns({ modelId: model.id }));
    if (count === 0)
      notices.show('info', 'That project has no runs of this model that are not already here.');
    else if (count) notices.show('info', `Brought in ${plural(count, 'run')}.`);
  }
</script>

{#snippet importButton(small: boolean)}
  <Button
    {small}
    icon={FolderInput}
    title="Bring in another project’s runs of this model"
    onclick={importRuns}
  >
    Import runs…
  </Button>
{/snippet}

{#if runs.length === 0}
  <EmptyState
    icon={ChartSpline}
    title="No runs to compare yet"
    text="Choose a method and an order in the settings, and run it. Or bring in runs of this model from another project."
  >
    {@render importButton(false)}
  </EmptyState>
{:else}
  <div class="dashboard">
    <div class="bar row">
      <h2 class="grow truncate">{shown.length} of {plural(runs.length, 'run')} drawn</h2>
      {#if comparison && changed}
        <Button
          small
          variant="primary"
          onclick={() => attempt(ritz.saveComparison({ ...comparison, ...choice }))}
        >
          Save changes
        </Button>
      {/if}
      <Button small icon={BookmarkPlus} disabled={shown.length === 0} onclick={() => (saving = true)}>
        {comparison ? 'Save a copy…' : 'Save comparison…'}
      </Button>
      {@render importButton(true)}
      <Button small icon={FileText} onclick={() => onReport(choice.runIds, settings.view)}>Report…</Button>
    </div>
    {#if shown.some((run) => run.errors && !run.result?.design)}<AnswerBar {answer} />{/if}
    <RunTable runs={listed} chosenId={answer.run?.id} {settings} {link} {onOpenRun} />
    {#if circuits.length > 0 && circuits.length === shown.filter(({ errors }) => errors).length}
      <div class="plots"><CircuitPlots {study} {link} /></div>
    {:else}
      <div class="tabs">
        <Tabs label="Plots" {tabs} bind:value={() => tab, (value) => settings.arrange({ tab: value })} />
        <div class="controls row">
          {#if tab === 'time'}<TimeSpan {settings} {timed} />{/if}
          <ViewControls
            {model}
            kinds={tab === 'signal' ? ['step'] : tab === 'channels' ? ['singular-values'] : kinds}
            view={settings.view}
            onchange={(part) => settings.change(part)}
          />
        </div>
      </div>
      <div class="plots" role="tabpanel" aria-label={TAB_CONTENTS[tab].label}>
        {#if tab === 'signal'}
          <SignalResponse {model} {analysis} runs={shown} view={settings.view} {link} />
        {:else if tab === 'channels'}
          <Channels {study} {settings} {link} chosenId={answer.run?.id} />
        {:else}
          {#if tab === 'frequency' && circuits.length > 0}<CircuitPlots {study} {link} />{/if}
          <PlotGrid fill>
            {#each kinds as kind (kind)}<StudyPlot {kind} study={drawn} view={settings.view} {link} />{/each}
          </PlotGrid>
        {/if}
      </div>
    {/if}
  </div>
{/if}

{#if saving}
  <ComparisonDialog
    comparison={{
      ...choice,
      name: comparison ? `${comparison.name} copy` : '',
      notes: comparison?.notes ?? '',
    }}
    onSaved={onOpenComparison}
    onClose={() => (saving = false)}
  />
{/if}

<style>
  .dashboard {
    display: flex;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }
  .bar {
    flex: none;
    gap: 6px;
    padding: 6px 12px 2px;
  }
  .tabs {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    gap: 0 8px;
    padding: 0 12px 0 4px;
    border-block: 1px solid var(--border);
  }
  .controls {
    flex-wrap: wrap;
    gap: 4px 12px;
    padding: 3px 0 3px 8px;
  }
  .plots {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 8px;
    min-height: 0;
    padding: 8px;
    overflow: auto;
    background: var(--panel);
  }
</style>
