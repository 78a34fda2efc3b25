<!-- Which of the models that a file has saved whole is imported. -->
<script lang="ts">
  import type { ImportPlan } from '../../core/formats/types.ts';
  import SelectField from '../controls/SelectField.svelte';
  import type { ImportForm } from './import-form.svelte.ts';

  let { plan, form }: { plan: ImportPlan; form: ImportForm } = $props();

  /** No variable has this name. */
  const UNCHOSEN = '\0';

  const chosen = $derived(form.variable ?? plan.variable ?? UNCHOSEN);
  const options = $derived([
    ...(chosen === UNCHOSEN ? [{ value: UNCHOSEN, label: 'Choose a model…' }] : []),
    ...(plan.saved ?? []).map(({ name, size }) => ({ value: name, label: `${name} (${size})` })),
    { value: '', label: 'None: use plain matrices' },
  ]);
</script>

{#if plan.saved}
  <SelectField label="Saved model" {options} bind:value={() => chosen, (name) => form.chooseVariable(name)} />
{/if}
