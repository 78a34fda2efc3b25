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
  import MethodCard from './MethodCard.svelte';
  import MethodDialog from './MethodDialog.svelte';
  import OrderChoice from './OrderChoice.svelte';
  import { setupOf } from './setup.svelte.ts';

  let { model }: { model: ModelRecord } = $props();

  const setup = $derived(setupOf(model));
  const count = $derived(outcomeOf(() => setup.requests().length).value ?? 0);

  $effect(() => setup.suggest(model));

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void setup.start(model);
  }
</script>

<form aria-label="Reduce" onsubmit={submit} oninput={() => (setup.refusal = '')}>
  <div class="sections">
    <section class="stack">
      <div class="row">
        <h2 class="caption grow">Methods</h2>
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
  </div>
  <div class="footer stack">
    {#if hasEdits(model)}<Callout tone="warning">
        Runs leave out your edits until you apply them, under Edit.
      </Callout>{/if}
    {#if setup.refusal}<Callout tone="danger">{withoutFlags(setup.refusal)}</Callout>{/if}
    <Button type="submit" variant="primary" icon={Play} disabled={setup.methods.length === 0}>
      {count > 1 ? `Run ${count} reductions` : 'Run'}
    </Button>
  </div>
</form>

<style>
  form {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
  .sections {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 18px;
    padding: 12px;
    overflow: hidden auto;
  }
  section,
  .footer {
    gap: 8px;
  }
  .footer {
    padding: 10px 12px;
    border-top: 1px solid var(--border);
  }
</style>
