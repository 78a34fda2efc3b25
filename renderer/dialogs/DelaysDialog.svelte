<script lang="ts">
  import { untrack } from 'svelte';
  import type { Delays } from '../../core/models/delays.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { formField } from '../forms/fields.ts';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { readForm, textsOf } from '../forms/values.ts';
  import DeriveDialog from './DeriveDialog.svelte';

  let { model }: { model: ModelRecord } = $props();

  const FIELDS = ['Input', 'Output'].map((noun) =>
    formField({
      key: `${noun.toLowerCase()}s`,
      type: 'numbers',
      title: `${noun} delays`,
      unit: 's',
      description: `One time for each ${noun.toLowerCase()}, or one for all.`,
    }),
  );

  const texts = $state(untrack(() => textsOf(FIELDS, model.summary.delays ?? {})));
  const { options, problem } = $derived(readForm(FIELDS, texts));
  const delays = $derived({ inputs: [0], outputs: [0], ...options } as Delays);
</script>

<DeriveDialog title="Delays" {model} derivation={problem ? undefined : { delays }}>
  <p class="muted">Delays stand outside the matrices, so every reduction keeps them exactly.</p>
  <OptionsForm fields={FIELDS} {texts} onchange={(key, text) => (texts[key] = text)} />
</DeriveDialog>
