<!-- Other loads, sensors or damping for a model that is in the project already. -->
<script lang="ts">
  import type { ModelRecord } from '../../db/records.ts';
  import DeriveDialog from '../dialogs/DeriveDialog.svelte';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { readForm, type Texts } from '../forms/values.ts';
  import { layoutOf } from './layouts.ts';
  import NodePicker from './NodePicker.svelte';
  import { RAYLEIGH_FIELDS, setupFields, splitSetup } from './setup-fields.ts';

  let { model }: { model: ModelRecord } = $props();

  let texts = $state.raw<Readonly<Texts>>({});
  const onchange = (key: string, text: string): void => void (texts = { ...texts, [key]: text });

  const { dofs, mesh } = $derived(layoutOf(model) ?? {});
  const isHeat = $derived(model.summary.kind !== 'second-order');
  const fields = $derived([...setupFields({ dofs, isHeat }), ...(isHeat ? [] : RAYLEIGH_FIELDS)]);
  const reading = $derived(readForm(fields, texts));
  const setup = $derived(splitSetup(reading.options)[0]);
  const isUsable = $derived(!reading.problem && Object.keys(setup).length > 0);
</script>

<DeriveDialog title="Loads, sensors and damping" {model} derivation={isUsable ? { setup } : undefined}>
  <p class="muted">What is left empty stays as it is. New loads without sensors move the sensors to them.</p>
  {#if dofs && mesh}<NodePicker {dofs} {mesh} {texts} {onchange} />{/if}
  <OptionsForm {fields} {texts} {onchange} />
</DeriveDialog>
