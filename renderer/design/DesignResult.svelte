<!-- A design's plots, warnings and formulas, whether it is saved or being edited. -->
<script lang="ts">
  import type { LoopDesign } from '../../core/methods/design/loop.ts';
  import { formulasOf } from '../../views/facts-design.ts';
  import type { DesignPlots } from '../../views/plots/design.ts';
  import Maths from '../controls/Maths.svelte';
  import PlotGrid from '../dashboard/PlotGrid.svelte';
  import { zeroPoleGainTex } from '../editors/tex.ts';
  import type { Editing } from '../plots/editing.ts';
  import { PlotLink } from '../plots/link.svelte.ts';
  import PlotCard from '../plots/PlotCard.svelte';

  interface Props {
    design: LoopDesign;
    plots: DesignPlots;
    editings?: Partial<Record<keyof DesignPlots, Editing>>;
  }

  let { design, plots, editings }: Props = $props();

  const link = new PlotLink();
  const keys = $derived(Object.keys(plots) as (keyof DesignPlots)[]);
</script>

<PlotGrid>
  {#each keys as key (key)}<PlotCard plot={plots[key]} editing={editings?.[key]} {link} />{/each}
</PlotGrid>
{#each formulasOf(design) as { title, symbol, roots } (title)}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (a long formula scrolls, also from the keyboard) -->
  <figure class="card" aria-label={title} tabindex="0">
    <figcaption class="small">{title}</figcaption>
    <Maths tex={zeroPoleGainTex(roots, symbol)} display />
  </figure>
{/each}

<style>
  figure {
    padding: 8px 12px 14px;
    overflow: auto hidden;
    white-space: nowrap;
  }
  figcaption {
    position: sticky;
    left: 0;
    margin-bottom: 10px;
    font-weight: 600;
  }
</style>
