<script lang="ts">
  import { KINDS } from '../../core/models/roles.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import EmptyState from '../controls/EmptyState.svelte';
  import TextField from '../controls/TextField.svelte';
  import HankelPicker from '../plots/HankelPicker.svelte';
  import { outcomeOf } from '../state/outcome.ts';
  import { analysisOf } from '../state/results.ts';
  import { parseOrders } from './sweep.ts';

  let { model, text = $bindable() }: { model: ModelRecord; text: string } = $props();

  const hankel = $derived(analysisOf(model).hankel);
  const unavailable = $derived(analysisOf(model).unavailable?.hankel);
  const unit = $derived(KINDS[model.summary.kind].counts);
  const counting = $derived(
    model.summary.samples
      ? ' A fit needs none: it finds its own, unless you tell it otherwise.'
      : unit
        ? ` Methods that keep the structure count ${unit}s; the others, and the plot, states.`
        : '',
  );
  const orders = $derived(outcomeOf(() => parseOrders(text)));
</script>

<section class="stack" aria-label="Reduced order">
  <h2 class="caption">Reduced order</h2>
  <TextField
    label="Orders"
    help="One or several, such as 4, 8, 12 or 2:2:20.{counting}"
    error={orders.problem}
    bind:value={text}
  />
  {#if !model.summary.samples}<div class="plot card">
      {#if hankel}
        <HankelPicker
          {hankel}
          peak={analysisOf(model).hinf?.value}
          order={orders.value?.at(-1)}
          onPick={(order) => (text = String(order))}
        />
      {:else if unavailable}
        <EmptyState title="No Hankel singular values" text="{unavailable} Type an order instead." />
      {:else}
        <EmptyState
          busy
          title="Finding Hankel singular values"
          text="You can type an order and run meanwhile."
        />
      {/if}
    </div>{/if}
</section>

<style>
  section {
    gap: 8px;
  }
  .plot {
    display: grid;
    grid-template: minmax(clamp(220px, 34vh, 340px), auto) / minmax(0, 1fr);
    padding: 6px;
  }
</style>
