<!-- What a file of samples holds. A table says nothing of that itself, so nothing is filled in for it. -->
<script lang="ts">
  import {
    AXIS_UNITS,
    type AxisUnit,
    PAIR_FORMS,
    type PairForm,
    PARAMETERS,
    type SampleChoices,
    type SamplePlan,
    TABLE_ROLES,
  } from '../../core/formats/measured/choices.ts';
  import type { ImportPlan } from '../../core/formats/types.ts';
  import { capitalized } from '../../views/format.ts';
  import SelectField from '../controls/SelectField.svelte';
  import type { Choice } from '../controls/types.ts';
  import type { ImportForm } from './import-form.svelte.ts';

  let { plan, samples, form }: { plan: ImportPlan; samples: SamplePlan; form: ImportForm } = $props();

  const UNITS = (Object.keys(AXIS_UNITS) as AxisUnit[]).map((value) => ({
    value,
    label: value === 's' ? 'Seconds: an impulse response' : value,
  }));
  const PAIRS = Object.entries(PAIR_FORMS).map(([value, label]) => ({
    value: value as PairForm,
    label: capitalized(label),
  }));
  const ROLES: Readonly<Record<(typeof TABLE_ROLES)[number], [label: string, none: string]>> = {
    axis: ['Frequencies or times', 'The first column of the response'],
    response: ['Response', 'Choose a variable…'],
    second: ['Imaginary parts or phases', 'Beside each value'],
  };

  const { source, names = [] } = $derived(samples);
  const hasPairs = $derived(samples.hasPairs && form.samples.axisUnit !== 's');
  const open = (label: string): Choice<''> => ({ value: '', label });

  function choose<Key extends keyof SampleChoices>(key: Key, value: SampleChoices[Key] | ''): void {
    form.samples = { ...form.samples, [key]: value || undefined };
  }
</script>

<p class="muted">
  The file holds samples of a response. Once they are imported, Ritz can fit a model to them.
</p>
{#each names.length > 1 ? TABLE_ROLES.filter((role) => role !== 'second' || hasPairs) : [] as role (role)}
  <SelectField
    label={ROLES[role][0]}
    options={[open(ROLES[role][1]), ...names.map((name) => ({ value: name, label: name }))]}
    bind:value={() => form.map[role] ?? plan.map[role] ?? '', (name) => form.assign(role, name)}
  />
{/each}
{#if source === 'table'}
  <SelectField
    label="Unit of the axis"
    options={[open('Choose…'), ...UNITS]}
    bind:value={() => form.samples.axisUnit ?? '', (unit) => choose('axisUnit', unit)}
  />
{/if}
{#if hasPairs}
  <SelectField
    label="Each pair of numbers"
    options={[open('Choose…'), ...PAIRS]}
    bind:value={() => form.samples.pairs ?? '', (pairs) => choose('pairs', pairs)}
  />
{/if}
<SelectField
  label={source === 'network' ? 'Convert to' : 'Network parameter'}
  help={source === 'network' ? undefined : 'Only samples of S, Y or Z can be fitted with a passive model.'}
  options={[
    open(source === 'network' ? 'As in the file' : 'None'),
    ...PARAMETERS.map((value) => ({ value, label: `${value}-parameters` })),
  ]}
  bind:value={() => form.samples.parameter ?? '', (parameter) => choose('parameter', parameter)}
/>
