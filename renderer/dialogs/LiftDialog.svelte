<script lang="ts">
  import type { ModelRecord } from '../../db/records.ts';
  import { plural } from '../../views/format.ts';
  import CountField from '../controls/CountField.svelte';
  import DeriveDialog from './DeriveDialog.svelte';

  let { model }: { model: ModelRecord } = $props();

  const { period = 1, inputs, outputs } = $derived(model.summary);
  let step = $state(1);
</script>

<DeriveDialog title="Lift" {model} derivation={{ lift: step }}>
  <p class="muted">
    The lifted model is time-invariant, so every method takes it. It advances by a whole period at a time,
    with the {plural(period * inputs, 'input')} and {plural(period * outputs, 'output')} of its {plural(
      period,
      'step',
    )}.
  </p>
  <CountField label="First step" value={step} max={period} onchange={(chosen) => (step = chosen)} />
</DeriveDialog>
