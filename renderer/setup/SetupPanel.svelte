<script lang="ts">
  import ListPlus from '@lucide/svelte/icons/list-plus';
  import Play from '@lucide/svelte/icons/play';
  import type { ModelRecord } from '../../db/records.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import { hasEdits } from '../editors/editing.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { outcomeOf } from '../state/outcome.ts';
  import { withoutFlags } from '../window/names.ts';
  import AutomaticForm from './AutomaticForm.svelte';
  import MethodCard from './MethodCard.svelte';
  import MethodDialog from './MethodDialog.svelte';
  import OrderChoice from './OrderChoice.svelte';
  import SettingsForm from './SettingsForm.svelte';
  import { automaticFor, setupOf } from './setup.svelte.ts';

  let { model }: { model: ModelRecord } = $props();

  const setup = $derived(setupOf(model));
  const automatic = $derived(automaticFor(model));
  const count = $derived(outcomeOf(() => setup.requests().length).value ?? 0);

  $effect(() => setup.suggest(model));
</script>

{#if automatic}<AutomaticForm {model} method={automatic} />{/if}
<SettingsForm label="Reduce" onsubmit={() => setup.start(model)} oninput={() => (setup.refusal = '')}>
  <section class="stack">
    <div class="row">
      <h2 class="caption grow">{automatic ? 'Or by hand' : 'Methods'}</h2>
      <Button small icon={ListPlus} onclick={() => dialogs.open(MethodDialog, { model, setup })}>
        Choose methods…
      </Button>
    </div>
    {#if setup.methods.length > 0}
      <ul class="card">
        {#each setup.methods as chosen (chosen.id)}<MethodCard {model} {setup} {chosen} />{/each}
      </ul>
    {:else}
      <p class="muted">Choose one method or several. Each runs at every order below.</p>
    {/if}
  </section>
  <OrderChoice {model} bind:text={setup.orders} />
  {#snippet footer()}
    {#if hasEdits(model)}<Callout tone="warning">
        Runs leave out your edits until you apply them, under Edit.
      </Callout>{/if}
    {#if setup.refusal}<Callout tone="danger">{withoutFlags(setup.refusal)}</Callout>{/if}
    <Button type="submit" variant="primary" icon={Play} disabled={setup.methods.length === 0}>
      {count > 1 ? `Run ${count} reductions` : 'Run'}
    </Button>
  {/snippet}
</SettingsForm>
