<!-- What to do with a model: the way that needs no choices, the way by hand, and the methods that suit it. -->
<script lang="ts">
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import Sparkles from '@lucide/svelte/icons/sparkles';
  import type { ModelAnalysis } from '../../core/analysis/results.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { answerOf } from '../../views/answer.ts';
  import { orderOutlook } from '../../views/outlook.ts';
  import Button from '../controls/Button.svelte';
  import { focusOnceShown } from '../controls/keys.ts';
  import { automaticFor, canExplore, setupOf } from '../setup/setup.svelte.ts';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { layout } from '../state/layout.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { adviceOn } from '../state/results.ts';
  import { selection } from '../state/selection.svelte.ts';

  let { model, analysis }: { model: ModelRecord; analysis: ModelAnalysis } = $props();

  /** The list of methods has the rest. */
  const MOST_SHOWN = 3;

  const outlook = $derived(orderOutlook(analysis));
  const answer = $derived(answerOf(project.runsOf(model.id)));
  const suggestions = $derived(adviceOn(model)?.suggestions.slice(0, MOST_SHOWN) ?? []);

  function setTarget(): Promise<void> {
    layout.showSettings('reduce');
    return focusOnceShown('form[aria-label=Automatic] input');
  }

  function setUp(id: string): Promise<void> {
    setupOf(model).offer(catalogue.method(id)!);
    layout.showSettings('reduce');
    return focusOnceShown('form[aria-label=Reduce] [aria-expanded=true]');
  }
</script>

<section class="card" aria-label="What to do next">
  <h2 class="small">What to do next</h2>
  {#if answer.run}
    <p>
      <button type="button" class="link" onclick={() => (selection.page = 'compare')}>
        {answer.headline}
      </button>
    </p>
  {/if}
  {#if outlook}<p>{outlook}</p>{/if}
  <div class="row">
    {#if automaticFor(model)}<Button small icon={Sparkles} onclick={setTarget}>Set a target</Button>{/if}
    {#if canExplore(model)}<Button
        small
        icon={SlidersHorizontal}
        onclick={() => (selection.page = 'explore')}
      >
        Explore
      </Button>{/if}
  </div>
  {#if suggestions.length > 0}<h3 class="caption">Methods that suit it</h3>{/if}
  <ul class="small">
    {#each suggestions as { id, reason } (id)}
      <li>
        <button type="button" class="link" title="Set it up under Reduce" onclick={() => setUp(id)}>
          {catalogue.method(id)?.title}
        </button>
        <span class="muted">{reason}</span>
      </li>
    {/each}
  </ul>
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    gap: 6px;
    padding: 7px 12px 10px;
  }
  .row {
    flex-wrap: wrap;
    gap: 6px;
  }
  h3 {
    margin-top: 6px;
  }
  ul {
    display: grid;
    gap: 6px;
  }
  li {
    line-height: 1.35;
  }
  .link {
    display: block;
    color: var(--accent);
    font-weight: 600;
  }
  .link:hover {
    text-decoration: underline;
  }
</style>
