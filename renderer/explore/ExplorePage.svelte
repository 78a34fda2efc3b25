<!-- Truncation by hand: the response, the error and the verdict follow the order and the band as they are dragged. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import type { Span } from '../../core/analysis/results.ts';
  import { significant } from '../../core/significant.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { formatFrequency, formatSpan } from '../../views/format.ts';
  import { explorationFacts, explorationPlots } from '../../views/plots/exploration.ts';
  import { inUnit } from '../../views/plots/frequency.ts';
  import { channelOf } from '../../views/plots/sources.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import FactTiles from '../dashboard/FactTiles.svelte';
  import { settingsOf } from '../dashboard/settings.svelte.ts';
  import { isPending } from '../dashboard/study.ts';
  import ViewControls from '../dashboard/ViewControls.svelte';
  import type { Editing } from '../plots/editing.ts';
  import { PlotLink } from '../plots/link.svelte.ts';
  import PlotCard from '../plots/PlotCard.svelte';
  import { setupOf } from '../setup/setup.svelte.ts';
  import { ritz } from '../state/bridge.ts';
  import { latest } from '../state/latest.svelte.ts';
  import { attempt, notices } from '../state/notices.svelte.ts';
  import { analysisOf } from '../state/results.ts';
  import { selection } from '../state/selection.svelte.ts';
  import { withoutFlags } from '../window/names.ts';

  let { model }: { model: ModelRecord } = $props();

  /** On a longer slider single orders would be hard to hit. Higher ones can be typed. */
  const SLIDER_END = 100;
  /** The edges of the band stay at least this ratio apart. */
  const NARROWEST = 1.05;
  /** A first band reaches this ratio to either side of the highest peak. */
  const FIRST_REACH = 4;
  const PENDING = ['Result', 'H₂ error', 'H∞ error', 'Valid band'].map((label) => ({ label }));

  const link = new PlotLink();
  const analysis = $derived(analysisOf(model));
  const settings = $derived(settingsOf(model));
  const { view } = $derived(settings);
  const { trial } = $derived(setupOf(model));
  // By then a large model has its stand-in, which this page would otherwise begin a second time.
  const isReady = $derived(!!analysis.response && !isPending(analysis, 'hinf'));
  const exploring = latest(
    () => (isReady ? { order: trial.order, band: trial.band, ...channelOf(model, view) } : undefined),
    (asked) => ritz.explore({ modelId: model.id, trial: asked }),
  );

  const study = $derived({ model, analysis, runs: [] });
  const found = $derived(exploring.current?.answer);
  const [lowest, highest] = $derived(found?.orders ?? [1, trial.order]);
  /** A narrow band has fewer states to give. The order that was asked for comes back as it widens. */
  const order = $derived(found && found.order === highest ? Math.min(trial.order, highest) : trial.order);
  const plots = $derived(explorationPlots(study, found, view));
  const facts = $derived(found && explorationFacts(found, study, view));
  const problem = $derived(exploring.failure || analysis.unavailable?.response);

  function setOrder(value: number | null): void {
    if (value !== null && value >= 1) trial.order = Math.round(value);
  }

  function firstBand(): Span {
    const { omega } = analysis.response!;
    const [first, last] = [omega[0], omega[omega.length - 1]];
    const peak = Math.min(Math.max(analysis.hinf?.frequency ?? 0, FIRST_REACH * first), last / FIRST_REACH);
    return [
      significant(Math.max(first, peak / FIRST_REACH) * NARROWEST, 3),
      significant((peak * FIRST_REACH) / NARROWEST, 3),
    ];
  }

  const editing: Editing | undefined = $derived(
    trial.band && {
      handles: trial.band.map((omega, id) => ({
        id,
        label: `${id === 0 ? 'Start' : 'End'} of the band, ${formatFrequency(omega, view.frequencyUnit)}`,
        x: inUnit(omega, view),
      })),
      move(id, { x }) {
        const [[low, high], omega] = [trial.band!, significant(x, 3) / inUnit(1, view)];
        trial.band =
          id === 0 ? [Math.min(omega, high / NARROWEST), high] : [low, Math.max(omega, low * NARROWEST)];
      },
    },
  );

  async function keep(): Promise<void> {
    const [id] = (await attempt(ritz.startRuns({ modelId: model.id, runs: [found!.request] }))) ?? [];
    if (id === undefined) return;
    notices.show('info', 'Kept as a run, which is now checked in full.', {
      label: 'Open it',
      run: () => selection.select({ type: 'run', id }),
    });
  }
</script>

<section class="stack" aria-label="Explore" aria-busy={exploring.busy}>
  <h2 class="visually-hidden">Balanced truncation by hand</h2>
  <div class="card controls">
    <div class="row">
      <label class="row">
        <b>Order</b>
        <input class="number" type="number" min={lowest} max={highest} bind:value={() => order, setOrder} />
      </label>
      <input
        class="grow"
        type="range"
        aria-label="Drag the order"
        min={lowest}
        max={Math.min(highest, Math.max(lowest + SLIDER_END - 1, trial.order))}
        disabled={!found}
        bind:value={() => order, setOrder}
      />
      <Button variant="primary" icon={Check} disabled={!found || !!problem} onclick={keep}>
        Keep as a run
      </Button>
    </div>
    <div class="row">
      <Checkbox
        label="Only in a band"
        disabled={!isReady}
        bind:checked={() => !!trial.band, (on) => (trial.band = on ? firstBand() : undefined)}
      />
      <p class="grow small muted">
        {#if trial.band}{formatSpan(trial.band, view.frequencyUnit)}. Drag its edges on a plot.{/if}
      </p>
      <ViewControls {model} kinds={['magnitude']} {view} onchange={(part) => settings.change(part)} />
    </div>
  </div>
  {#if problem}
    <Callout tone="danger">{withoutFlags(problem)}</Callout>
  {:else}
    <FactTiles facts={facts ?? PENDING} />
  {/if}
  <div class="plots">
    <PlotCard plot={plots.response} {link} {editing} waiting={!problem} />
    <PlotCard plot={plots.error} {link} {editing} waiting={!problem} />
  </div>
  <p class="small muted">
    Balanced truncation, judged from samples. A run that you keep is checked against the model itself.
  </p>
</section>

<style>
  section {
    gap: 8px;
    height: 100%;
    padding: 12px 12px 8px;
    overflow: auto;
    background: var(--panel);
  }
  .controls {
    display: grid;
    gap: 6px;
    padding: 8px 12px;
  }
  .controls > .row {
    flex-wrap: wrap;
    gap: 4px 12px;
  }
  b {
    font-weight: 600;
  }
  [type='number'] {
    width: 68px;
  }
  [type='range'] {
    height: 24px;
    margin: 0;
    accent-color: var(--accent);
  }
  .plots {
    display: grid;
    flex: 1;
    grid-template-columns: repeat(auto-fit, minmax(max(300px, 40%), 1fr));
    grid-auto-rows: minmax(250px, 1fr);
    gap: 8px;
  }
  @media (min-height: 900px) {
    .plots {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
