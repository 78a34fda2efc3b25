<!-- The responses to an input signal of the user's choice. They are computed on request, and not stored. -->
<script lang="ts">
  import Activity from '@lucide/svelte/icons/activity';
  import type { ModelAnalysis, Signal } from '../../core/analysis/results.ts';
  import { messageOf } from '../../core/errors.ts';
  import type { ModelRecord, RunRecord } from '../../db/records.ts';
  import { capitalized } from '../../views/format.ts';
  import type { PlotView } from '../../views/options.ts';
  import { simulationPlots, type Simulated } from '../../views/plots/time.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import type { PlotLink } from '../plots/link.svelte.ts';
  import PlotCard from '../plots/PlotCard.svelte';
  import { ritz } from '../state/bridge.ts';
  import PlotGrid from './PlotGrid.svelte';
  import { PARAMETERS, readParameter, SHAPES, suggestedText, unitOf, type Parameter } from './signals.ts';

  interface Props {
    model: ModelRecord;
    analysis: ModelAnalysis;
    runs: readonly RunRecord[];
    view: PlotView;
    link: PlotLink;
  }

  let { model, analysis, runs, view, link }: Props = $props();

  const options = Object.keys(SHAPES).map((value) => ({
    value: value as Signal['shape'],
    label: capitalized(value),
  }));

  let shape = $state<Signal['shape']>('sine');
  /** By parameter and unit, so that a figure never changes its meaning with the unit. */
  let typed = $state<Record<string, string | undefined>>({});
  let simulated = $state.raw<Simulated>();
  let busy = $state(false);
  let failure = $state('');

  const keyOf = (parameter: Parameter): string => `${parameter} ${unitOf(parameter, view)}`;
  const textOf = (parameter: Parameter): string =>
    typed[keyOf(parameter)] ?? suggestedText(parameter, analysis, view);
  const read = (parameter: Parameter): number => readParameter(parameter, textOf(parameter), view);

  const finished = $derived(runs.filter((run) => run.result));
  const plots = $derived(simulated && simulationPlots(model, simulated, finished, view));

  async function simulate(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    [busy, failure] = [true, ''];
    try {
      const values = Object.fromEntries(SHAPES[shape].map((parameter) => [parameter, read(parameter)]));
      const simulation = {
        signal: { shape, ...values } as Signal,
        input: view.input,
        duration: read('duration'),
      };
      const runIds = finished.map((run) => run.id);
      simulated = {
        simulation,
        runIds,
        responses: await ritz.simulate({ modelId: model.id, runIds, simulation }),
      };
    } catch (error) {
      failure = messageOf(error);
    } finally {
      busy = false;
    }
  }
</script>

<form class="row" onsubmit={simulate} aria-label="Input signal">
  <div><SelectField label="Signal" {options} bind:value={shape} /></div>
  {#each [...SHAPES[shape], 'duration' as const] as parameter (parameter)}
    <div>
      <TextField
        label={PARAMETERS[parameter]}
        unit={unitOf(parameter, view)}
        bind:value={() => textOf(parameter), (text) => (typed[keyOf(parameter)] = text)}
      />
    </div>
  {/each}
  <Button type="submit" variant="primary" {busy}>Simulate</Button>
</form>
{#if failure}<Callout tone="danger">{failure}</Callout>{/if}
{#if plots}
  <PlotGrid fill>
    {#each plots as plot, k (k)}<PlotCard {plot} {link} />{/each}
  </PlotGrid>
{:else}
  <EmptyState
    icon={Activity}
    {busy}
    title={busy ? 'Simulating…' : 'Drive the models with a signal'}
    text="A signal of amplitude 1 drives the chosen input of the full model and of each ticked run, from rest."
  />
{/if}

<style>
  form {
    flex-wrap: wrap;
    align-items: end;
  }
  div {
    width: 120px;
  }
</style>
