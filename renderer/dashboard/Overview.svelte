<!-- What a model is, filled in as its analysis arrives. -->
<script lang="ts">
  import type { ModelAnalysis } from '../../core/analysis/results.ts';
  import { equationsOf } from '../../core/models/roles.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { analysisFacts, modelFacts } from '../../views/facts.ts';
  import { standInFacts } from '../../views/facts-stand-in.ts';
  import Maths from '../controls/Maths.svelte';
  import Spinner from '../controls/Spinner.svelte';
  import Sparsity from '../plots/Sparsity.svelte';
  import FactList from './FactList.svelte';
  import FactTiles from './FactTiles.svelte';
  import Page from './Page.svelte';
  import Responses from './Responses.svelte';
  import { isPending, studyOf } from './study.ts';

  let { model, analysis }: { model: ModelRecord; analysis: ModelAnalysis } = $props();

  const PLOT_KINDS = ['magnitude', 'hankel', 'phase', 'pole-zero', 'step', 'impulse'] as const;

  const { kind, sampleTime, inputs, outputs } = $derived(model.summary);
  const kinds = $derived(
    Math.min(inputs, outputs) > 1 ? [...PLOT_KINDS, 'singular-values' as const] : PLOT_KINDS,
  );
</script>

<Page label="Overview">
  <h2 class="visually-hidden">Summary</h2>
  <FactTiles facts={analysisFacts(analysis)} />
  <div class="card summary">
    <div class="facts stack">
      <Maths tex={equationsOf(kind, sampleTime !== undefined)} />
      <FactList facts={[...modelFacts(model), ...standInFacts(analysis)]} />
    </div>
    {#each analysis.sparsity ?? [] as pattern (pattern.role)}<Sparsity {pattern} />{/each}
    {#if isPending(analysis, 'sparsity')}
      <p class="row small muted"><Spinner /> Finding the sparsity…</p>
    {:else if analysis.unavailable?.sparsity}
      <p class="small muted">{analysis.unavailable.sparsity}</p>
    {/if}
  </div>
  <Responses title="Responses" study={studyOf(model, analysis, [])} {kinds} />
</Page>

<style>
  .summary {
    display: flex;
    flex-wrap: wrap;
    gap: 12px 20px;
    padding: 10px 12px;
  }
  .facts {
    flex: 1 1 260px;
    gap: 6px;
  }
</style>
