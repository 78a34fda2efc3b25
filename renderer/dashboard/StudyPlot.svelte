<script lang="ts">
  import type { PlotKind, PlotView } from '../../views/options.ts';
  import { PLOTS } from '../../views/plots/study-plots.ts';
  import { deferred } from '../plots/deferred.svelte.ts';
  import type { PlotLink } from '../plots/link.svelte.ts';
  import PlotCard from '../plots/PlotCard.svelte';
  import { isAwaited, type LiveStudy } from './study.ts';

  let { kind, study, view, link }: { kind: PlotKind; study: LiveStudy; view: PlotView; link: PlotLink } =
    $props();

  const plot = deferred(() => PLOTS[kind].make.bind(undefined, study, view));
</script>

<div data-plot={kind}>
  {#if plot.current}<PlotCard plot={plot.current} {link} waiting={isAwaited(study, kind)} />{/if}
</div>
