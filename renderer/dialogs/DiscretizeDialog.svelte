<script lang="ts">
  import type { Discretization } from '../../core/models/source.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { formatNumber } from '../../views/format.ts';
  import RadioList from '../controls/RadioList.svelte';
  import TextField from '../controls/TextField.svelte';
  import { SAMPLE_TIME } from '../forms/fields.ts';
  import { readForm } from '../forms/values.ts';
  import DeriveDialog from './DeriveDialog.svelte';

  let { model }: { model: ModelRecord } = $props();

  const RULES = [
    { value: 'zoh', label: 'Zero-order hold', note: 'Exact for stepwise inputs, but dense' },
    { value: 'tustin', label: 'Tustin', note: 'Keeps sparsity and the H∞ norm' },
  ] as const;

  let rule = $state<Discretization['rule']>('zoh');
  let text = $state('');

  const { options, errors } = $derived(readForm([SAMPLE_TIME], { sampleTime: text }));
  const sampleTime = $derived(options.sampleTime as number | undefined);
  const help = $derived(
    sampleTime
      ? `The Nyquist frequency is ${formatNumber(Math.PI / sampleTime)} rad/s, or ${formatNumber(0.5 / sampleTime)} Hz.`
      : 'Choose it well below the period of the fastest dynamics that matter.',
  );
</script>

<DeriveDialog
  title="Discretise"
  {model}
  derivation={sampleTime ? { discretization: { rule, sampleTime } } : undefined}
>
  <TextField
    label={SAMPLE_TIME.title}
    unit={SAMPLE_TIME.unit}
    {help}
    error={errors.sampleTime}
    bind:value={text}
  />
  <RadioList label="Rule" options={RULES} bind:value={rule} />
</DeriveDialog>
