<!-- What a format that runs the model asks beside it: a sample time, a precision, a stand-in for delays. -->
<script lang="ts">
  import { holdsDelays } from '../../core/formats/export-formats.ts';
  import type { ExportFormat, ExportSettings } from '../../core/formats/types.ts';
  import type { ModelSummary } from '../../core/models/model.ts';
  import { formField } from '../forms/fields.ts';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { readForm, type Texts } from '../forms/values.ts';

  let { format, summary }: { format: ExportFormat; summary?: ModelSummary } = $props();

  const STEP = formField({
    key: 'step',
    type: 'number',
    title: 'Sample time',
    unit: 's',
    description: 'The time from one call of the function to the next.',
    required: true,
  });
  const PRECISION = formField({
    key: 'precision',
    type: 'choice',
    title: 'Precision',
    description: 'Single precision is for chips that have no other.',
    choices: ['double', 'single'],
    default: 'double',
  });
  const PADE = formField({
    key: 'pade',
    type: 'integer',
    title: 'Padé order',
    description: 'This format cannot hold delays, so approximants of this order take their place.',
    required: true,
  });

  const texts = $state<Texts>({});
  const isContinuous = $derived(summary?.sampleTime === undefined);
  const fields = $derived([
    ...(format === 'c' ? [...(isContinuous ? [STEP] : []), PRECISION] : []),
    ...(summary?.delays && isContinuous && !holdsDelays(format) ? [PADE] : []),
  ]);

  /** Throws what is still to be put right. */
  export function settings(): ExportSettings {
    const { options, problem } = readForm(fields, texts);
    if (problem) throw new Error(problem);
    return options;
  }
</script>

{#if fields.length > 0}<OptionsForm {fields} {texts} onchange={(key, text) => (texts[key] = text)} />{/if}
