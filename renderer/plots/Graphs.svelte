<!-- Networks' graphs side by side, as large as the parent allows. -->
<script lang="ts">
  import type { Graph } from '../../core/models/network/graph.ts';
  import { describeGraph, GRAPH_KEY, graphColor, graphScene } from '../../views/plots/graph.ts';
  import { currentTheme } from './appearance.ts';
  import Picture from './Picture.svelte';

  interface Props {
    graphs: readonly Graph[];
    /** Of the run that made the last graph. */
    style?: number;
    note?: string;
  }

  let { graphs, style, note = '' }: Props = $props();

  let width = $state(0);
  let height = $state(0);
</script>

<div class="card graphs">
  <div class="sides">
    {#each graphs as graph (graph.name)}
      {@const [title, remarks] = describeGraph(graph)}
      {@const theme = currentTheme()}
      <figure>
        <figcaption class="small">
          <strong>{title}</strong>
          <p class="muted truncate" title={remarks}>{remarks}</p>
        </figcaption>
        <div class="drawing" bind:clientWidth={width} bind:clientHeight={height}>
          {#if width > 0}
            <Picture
              scene={graphScene(graph, width, height, theme, graphColor(graphs, graph, theme, style))}
              label={title}
            />
          {/if}
        </div>
      </figure>
    {/each}
  </div>
  <p class="small muted">{GRAPH_KEY} {note}</p>
</div>

<style>
  .graphs {
    display: flex;
    flex: 1 0 auto;
    flex-direction: column;
    gap: 6px;
    min-width: 0;
    padding: 8px 12px;
  }
  .sides {
    display: grid;
    flex: 1;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 16px;
  }
  figure {
    display: flex;
    flex-direction: column;
  }
  strong {
    font-weight: 600;
  }
  figcaption p {
    min-height: 1lh;
  }
  .drawing {
    position: relative;
    flex: 1;
    min-height: var(--least-graph-height, 300px);
  }
  .drawing > :global(svg) {
    position: absolute;
  }
</style>
