<!-- Every channel at once: a map of one run's errors, and its responses around the chosen channel. -->
<script lang="ts">
  import { range } from '../../core/linalg/spacing.ts';
  import { type Channel, channelOf } from '../../views/plots/sources.ts';
  import type { PlotLink } from '../plots/link.svelte.ts';
  import ChannelMap from './ChannelMap.svelte';
  import ChannelPlot from './ChannelPlot.svelte';
  import type { Settings } from './settings.svelte.ts';
  import type { LiveStudy } from './study.ts';

  let {
    study,
    settings,
    link,
    chosenId,
  }: { study: LiveStudy; settings: Settings; link: PlotLink; chosenId?: number } = $props();

  /** In pixels: the least room for one plot. */
  const CELL = { width: 150, height: 82 };
  const MOST_ACROSS = 4;

  let pickedId = $state<number>();
  let width = $state(0);
  let height = $state(0);

  const { model } = $derived(study);
  const runs = $derived(study.runs.filter(({ detail }) => detail.curves?.error));
  const run = $derived(
    runs.find(({ id }) => id === pickedId) ?? runs.find(({ id }) => id === chosenId) ?? runs.at(0),
  );
  const alone = $derived({ ...study, runs: run ? [run] : [] });
  const selected = $derived(channelOf(model, settings.view));

  /** As many as fit, in a block that holds the chosen one. */
  function block(count: number, chosen: number, fitting: number): number[] {
    const size = Math.min(count, MOST_ACROSS, Math.max(1, Math.floor(fitting)));
    const first = Math.min(chosen - (chosen % size), count - size);
    return range(size).map((k) => first + k);
  }

  const inputs = $derived(block(model.summary.inputs, selected.input, width / CELL.width));
  const outputs = $derived(block(model.summary.outputs, selected.output, Math.max(3, height / CELL.height)));
  const isWhole = $derived(inputs.length * outputs.length === model.summary.inputs * model.summary.outputs);

  function open(channel: Channel): void {
    settings.change(channel);
    settings.arrange({ tab: 'frequency' });
  }
</script>

<div class="channels">
  <ChannelMap
    {study}
    {runs}
    {run}
    onpick={(id) => (pickedId = id)}
    {selected}
    onselect={(channel) => settings.change(channel)}
  />
  <section class="card" aria-label="Grid of channels">
    <h3 class="small truncate">
      Bode magnitude <span class="muted">
        {settings.view.magnitudeUnit} against {settings.view.frequencyUnit}{isWhole
          ? ', with the full model in grey'
          : ', around the chosen channel'}
      </span>
    </h3>
    <div
      class="grid"
      bind:clientWidth={width}
      bind:clientHeight={height}
      style:grid-template-columns="repeat({inputs.length}, minmax(0, 1fr))"
      style:grid-auto-rows="minmax({CELL.height}px, 1fr)"
    >
      {#each width > 0 ? outputs : [] as output (output)}
        {#each inputs as input (input)}
          <ChannelPlot
            study={alone}
            view={{ ...settings.view, input, output }}
            {link}
            isSelected={input === selected.input && output === selected.output}
            onopen={() => open({ input, output })}
          />
        {/each}
      {/each}
    </div>
  </section>
</div>

<style>
  .channels {
    display: grid;
    flex: 1;
    grid-template: minmax(250px, 1fr) / minmax(250px, 34%) minmax(0, 1fr);
    gap: 8px;
    min-height: 0;
  }
  section {
    display: flex;
    flex-direction: column;
    padding: 0 4px 4px;
  }
  h3 {
    flex: none;
    padding-left: 8px;
    line-height: 30px;
  }
  span {
    margin-left: 4px;
    font-weight: 400;
  }
  .grid {
    display: grid;
    flex: 1;
    min-height: 0;
    overflow: hidden auto;
  }
</style>
