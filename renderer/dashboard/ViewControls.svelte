<!-- The channel and units of plots. Only what matters to these kinds of plot is offered. -->
<script lang="ts">
  import { range } from '../../core/linalg/spacing.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import type { PlotKind, PlotView } from '../../views/options.ts';
  import { signalName } from '../../views/plots/sources.ts';
  import { PLOTS } from '../../views/plots/study-plots.ts';
  import { NORM_NAMES } from '../../views/table.ts';
  import Segmented from '../controls/Segmented.svelte';

  interface Props {
    model: ModelRecord;
    kinds: readonly PlotKind[];
    view: PlotView;
    onchange: (part: Partial<PlotView>) => void;
  }

  let { model, kinds, view, onchange }: Props = $props();

  const SWITCHES = [
    { key: 'frequencyUnit', label: 'Frequency unit', names: { 'rad/s': 'rad/s', Hz: 'Hz' } },
    { key: 'magnitudeUnit', label: 'Magnitude unit', names: { dB: 'dB', absolute: 'Absolute' } },
    { key: 'norm', label: 'Norm', names: { h2: NORM_NAMES.h2, hinf: NORM_NAMES.hinf } },
  ] as const;
  const SIDES = [
    { key: 'input', side: 'inputs', label: 'Input' },
    { key: 'output', side: 'outputs', label: 'Output' },
  ] as const;

  const used = $derived(kinds.flatMap((kind) => PLOTS[kind].uses));
</script>

<div class="row">
  {#each SIDES as { key, side, label } (key)}
    {#if used.includes('channel') && model.summary[side] > 1}
      <label class="row small muted">
        {label}
        <select bind:value={() => view[key], (index) => onchange({ [key]: index })}>
          {#each range(model.summary[side]) as index (index)}
            <option value={index}>{signalName(model, side, index)}</option>
          {/each}
        </select>
      </label>
    {/if}
  {/each}
  {#each SWITCHES as { key, label, names } (key)}
    {#if used.includes(key)}
      <Segmented
        {label}
        options={Object.entries(names).map(([value, name]) => ({ value, label: name }))}
        bind:value={() => view[key] as string, (value) => onchange({ [key]: value })}
      />
    {/if}
  {/each}
</div>

<style>
  div {
    flex-wrap: wrap;
  }
  label {
    gap: 4px;
  }
  select {
    max-width: 130px;
    height: 24px;
    color: var(--text);
  }
</style>
