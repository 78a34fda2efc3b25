<!-- How a model responds, what to do with it, and what it is. It fills in as the analysis arrives. -->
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
  import NextSteps from './NextSteps.svelte';
  import Page from './Page.svelte';
  import Responses from './Responses.svelte';
  import { settingsOf } from './settings.svelte.ts';
  import { isPending, studyOf } from './study.ts';

  let { model, analysis }: { model: ModelRecord; analysis: ModelAnalysis } = $props();

  const PLOT_KINDS = ['magnitude', 'phase', 'hankel', 'pole-zero', 'step', 'impulse'] as const;

  /** Few users need these, so they have no tile. */
  const DETAILS = ['Largest Hankel value', 'Strictly dissipative'];

  const { kind, sampleTime, inputs, outputs } = $derived(model.summary);
  const kinds = $derived(
    Math.min(inputs, outputs) > 1 ? [...PLOT_KINDS, 'singular-values' as const] : PLOT_KINDS,
  );
  const facts = $derived(analysisFacts(analysis, settingsOf(model).view.frequencyUnit));
  const isDetail = ({ label }: { label: string }): boolean => DETAILS.includes(label);
</script>

<Page label="Overview">
  <Responses title="Responses" study={studyOf(model, analysis, [])} {kinds}>
    {#snippet beside()}<NextSteps {model} {analysis} />{/snippet}
    {#snippet below()}<FactTiles facts={facts.filter((fact) => !isDetail(fact))} />{/snippet}
  </Responses>
  <h2>About the model</h2>
  <div class="card summary">
    <div class="facts stack">
      <Maths tex={equationsOf(kind, sampleTime !== undefined)} />
      <FactList
        facts={[
          ...standInFacts(analysis),
          ...facts.filter((fact) => isDetail(fact) && fact.text),
          ...modelFacts(model),
        ]}
      />
    </div>
    {#each analysis.sparsity ?? [] as pattern (pattern.role)}<Sparsity {pattern} />{/each}
    {#if isPending(analysis, 'sparsity')}
      <p class="row small muted"><Spinner /> Finding the sparsity…</p>
    {:else if analysis.unavailable?.sparsity}
      <p class="small muted">{analysis.unavailable.sparsity}</p>
    {/if}
  </div>
</Page>

<style>
  h2 {
    margin-top: 4px;
  }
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
