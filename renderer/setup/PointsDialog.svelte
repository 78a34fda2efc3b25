<script lang="ts">
  import { untrack } from 'svelte';
  import type { Complex } from '../../core/linalg/types.ts';
  import type { Field } from '../../core/options.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import Dialog from '../controls/Dialog.svelte';
  import OptionField from '../forms/OptionField.svelte';
  import { readForm, textOf } from '../forms/values.ts';
  import PointPicker from '../plots/PointPicker.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { analysisOf } from '../state/results.ts';

  interface Props {
    model: ModelRecord;
    field: Field;
    initial: string;
    onapply: (text: string) => void;
  }

  let { model, field, initial, onapply }: Props = $props();

  let text = $state(untrack(() => initial));
  const { options, errors } = $derived(readForm([field], { [field.key]: text }));
  const points = $derived((options[field.key] ?? []) as Complex[]);
</script>

<Dialog
  title="Place {field.plane}"
  width={940}
  height={640}
  action="Use these {field.plane}"
  disabled={field.key in errors}
  onsubmit={() => onapply(text)}
  onclose={dialogs.close}
>
  <OptionField {field} error={errors[field.key]} bind:text />
  <div class="picker">
    <PointPicker
      {model}
      analysis={analysisOf(model)}
      role={field.plane!}
      {points}
      onChange={(placed) => (text = textOf(placed))}
    />
  </div>
  {#snippet footer()}
    <span class="muted">{points.length} placed, counting conjugates</span>
  {/snippet}
</Dialog>

<style>
  .picker {
    flex: 1;
    min-height: 0;
  }
</style>
