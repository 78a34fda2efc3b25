<!-- Reduced netlists against their original: one entry of Z, Y or S, and the error over all pins. -->
<script lang="ts">
  import type { Parameter } from '../../core/models/attachments.ts';
  import { circuitErrorPlot, drawnPins, networkPlots } from '../../views/plots/circuit.ts';
  import Segmented from '../controls/Segmented.svelte';
  import PlotGrid from '../dashboard/PlotGrid.svelte';
  import type { LiveStudy } from '../dashboard/study.ts';
  import { PlotLink } from '../plots/link.svelte.ts';
  import PlotCard from '../plots/PlotCard.svelte';

  let { study, link = new PlotLink() }: { study: LiveStudy; link?: PlotLink } = $props();

  const PARAMETERS = (['Z', 'Y', 'S'] as const).map((value) => ({ value, label: value }));
  const SIDES = [
    { key: 'from', label: 'From pin' },
    { key: 'to', label: 'To pin' },
  ] as const;

  let parameter = $state<Parameter>('Z');
  const chosen = $state({ from: '', to: '' });
  const pins = $derived(drawnPins(study));
  const pinAt = (side: 'from' | 'to'): string =>
    pins.includes(chosen[side]) ? chosen[side] : (pins[0] ?? '');
  const { magnitude, phase } = $derived(
    networkPlots(study, { parameter, from: pinAt('from'), to: pinAt('to') }),
  );
</script>

<div class="row">
  <h2 class="grow">Against the original</h2>
  {#each pins.length > 1 ? SIDES : [] as { key, label } (key)}
    <label class="row small muted">
      {label}
      <select bind:value={() => pinAt(key), (pin) => (chosen[key] = pin)}>
        {#each pins as pin (pin)}<option value={pin}>{pin}</option>{/each}
      </select>
    </label>
  {/each}
  <Segmented label="Parameter" options={PARAMETERS} bind:value={parameter} />
</div>
<PlotGrid>
  <PlotCard plot={magnitude} {link} waiting={study.loading} />
  <PlotCard plot={phase} {link} waiting={study.loading} />
  <PlotCard plot={circuitErrorPlot(study)} {link} waiting={study.loading} />
</PlotGrid>

<style>
  div {
    flex: none;
    flex-wrap: wrap;
  }
  label {
    gap: 4px;
  }
  select {
    max-width: 160px;
    height: 24px;
    color: var(--text);
  }
</style>
