<!-- A chosen method, which unfolds into its settings. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import X from '@lucide/svelte/icons/x';
  import type { Field } from '../../core/options.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import Badge from '../controls/Badge.svelte';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { readForm } from '../forms/values.ts';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { refusalsOf } from '../state/results.ts';
  import { withoutFlags } from '../window/names.ts';
  import PointsDialog from './PointsDialog.svelte';
  import type { Setup } from './setup.svelte.ts';
  import { type ChosenMethod, isSwept, orderField, settingsOf } from './sweep.ts';

  let { model, setup, chosen }: { model: ModelRecord; setup: Setup; chosen: ChosenMethod } = $props();

  const method = $derived(catalogue.method(chosen.id)!);
  const fields = $derived(settingsOf(method));
  const reading = $derived(readForm(fields, chosen.texts));
  const changed = $derived(Object.keys(reading.options).length);
  const refusal = $derived(refusalsOf(model)?.[chosen.id]);
  const unfolded = $derived(setup.unfolded === chosen.id);
  const Chevron = $derived(unfolded ? ChevronDown : ChevronRight);

  const setText = (key: string, text: string): void =>
    setup.change(chosen, { texts: { ...chosen.texts, [key]: text } });

  function place(field: Field): void {
    const initial = chosen.texts[field.key] ?? '';
    dialogs.open(PointsDialog, { model, field, initial, onapply: (text) => setText(field.key, text) });
  }
</script>

<li aria-label={method.title}>
  <div class="head row">
    <button
      type="button"
      class="row grow"
      aria-expanded={unfolded}
      title={method.summary}
      onclick={() => (setup.unfolded = unfolded ? undefined : chosen.id)}
    >
      <Chevron size={14} />
      <span class="title grow">{method.title}</span>
      {#if refusal}<Badge tone="warning">does not apply</Badge>
      {:else if reading.problem}<Badge tone="warning">needs input</Badge>
      {:else if changed > 0}<Badge tone="info">{changed} set</Badge>{/if}
    </button>
    <Button
      small
      variant="ghost"
      icon={X}
      label="Remove {method.title}"
      onclick={() => setup.toggle(method)}
    />
  </div>
  {#if unfolded}
    <div class="settings stack">
      {#if refusal}<Callout tone="warning">{withoutFlags(refusal)}</Callout>{/if}
      <p class="small muted">{method.summary}</p>
      <OptionsForm {model} {fields} texts={chosen.texts} onchange={setText} onplace={place} />
      {#if orderField(method)?.required === false && (changed > 0 || chosen.ownOrder)}
        <Checkbox
          label="Let these settings fix the order"
          bind:checked={() => !isSwept(method, chosen), (ownOrder) => setup.change(chosen, { ownOrder })}
        />
      {/if}
      {#if !isSwept(method, chosen)}<p class="small muted">Runs once, whatever the orders below.</p>{/if}
    </div>
  {/if}
</li>

<style>
  li:not(:first-child) {
    border-top: 1px solid var(--border);
  }
  .head {
    gap: 2px;
    padding-right: 4px;
  }
  button {
    gap: 6px;
    min-height: 32px;
    padding: 4px 0 4px 8px;
    border-radius: var(--radius);
  }
  .title {
    font-weight: 500;
    line-height: 1.3;
  }
  .settings {
    padding: 0 10px 12px;
  }
</style>
