<script lang="ts">
  import type { ModelRecord } from '../../db/records.ts';
  import TextField from '../controls/TextField.svelte';
  import { formField } from '../forms/fields.ts';
  import { readForm } from '../forms/values.ts';
  import DeriveDialog from './DeriveDialog.svelte';

  let { model }: { model: ModelRecord } = $props();

  const FIELDS = [
    formField({
      key: 'inputPeriods',
      type: 'numbers',
      title: 'Input periods',
      description:
        'Every how many steps each input is read, such as 1, 4. It is held meanwhile, in a new state.',
    }),
    formField({
      key: 'outputPeriods',
      type: 'numbers',
      title: 'Output periods',
      description: 'Every how many steps each output is sampled. It is zero meanwhile.',
    }),
  ];

  const texts = $state<Record<string, string>>({ inputPeriods: '', outputPeriods: '' });
  const { options, errors, problem } = $derived(readForm(FIELDS, texts));
  const given = $derived(Object.values(options).some(Boolean));
</script>

<DeriveDialog
  title="Make multirate"
  {model}
  derivation={given && !problem ? { multirate: options } : undefined}
>
  <p class="muted">The result is a periodic model. One number serves all channels.</p>
  {#each FIELDS as { key, title, description } (key)}
    <TextField label={title} placeholder="1" help={description} error={errors[key]} bind:value={texts[key]} />
  {/each}
</DeriveDialog>
