<!-- How an iteration is going: a whole plot, or a sparkline. -->
<script lang="ts">
  import type { Step } from '../../core/methods/method.ts';
  import { formatNumber, plural } from '../../views/format.ts';
  import { convergencePlot } from '../../views/plots/iteration.ts';
  import { sparkline } from '../../views/plots/layout.ts';
  import { currentTheme } from './appearance.ts';
  import Picture from './Picture.svelte';
  import PlotCard from './PlotCard.svelte';

  interface Props {
    steps: readonly Step[];
    style: number;
    tolerance?: number;
    measure?: string;
    compact?: boolean;
  }

  let { steps, style, tolerance, measure, compact }: Props = $props();

  let width = $state(0);
  let height = $state(0);
  const look = $derived({ name: 'Change at each step', style });
  const plot = $derived(convergencePlot(steps.length > 0 ? [{ look, steps, tolerance, measure }] : []));
  const label = $derived(
    `Convergence: change ${formatNumber(steps.at(-1)?.change ?? NaN, 2)} after ${plural(steps.length, 'step')}`,
  );
</script>

{#if compact}
  <div bind:clientWidth={width} bind:clientHeight={height} title={label}>
    <Picture scene={sparkline(plot, width, height, currentTheme())} {label} />
  </div>
{:else}
  <PlotCard {plot} waiting />
{/if}

<style>
  div {
    width: 100%;
    height: 100%;
    overflow: hidden;
    contain: size;
  }
</style>
