<script lang="ts">
  import FileX from '@lucide/svelte/icons/file-x';
  import { untrack } from 'svelte';
  import { plural } from '../../views/format.ts';
  import { addModel } from '../actions/add-model.ts';
  import PinPicker from '../circuits/PinPicker.svelte';
  import Callout from '../controls/Callout.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import Spinner from '../controls/Spinner.svelte';
  import TextField from '../controls/TextField.svelte';
  import { KIND_CHOICES } from '../forms/fields.ts';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import NodePicker from '../structures/NodePicker.svelte';
  import { fileName, withoutFlags } from '../window/names.ts';
  import { ImportForm } from './import-form.svelte.ts';
  import RoleTable from './RoleTable.svelte';
  import SampleChoices from './SampleChoices.svelte';
  import SavedModelField from './SavedModelField.svelte';

  let { paths }: { paths: string[] } = $props();

  const form = new ImportForm();
  let name = $state('');

  const { plan, planning } = $derived(form);
  const problem = $derived(form.reading.problem ?? withoutFlags(form.failure || (plan?.problem ?? '')));

  $effect(() => {
    const { choices } = form;
    untrack(() => form.replan(paths, choices));
  });

  const hasPicker = $derived(Boolean(plan?.structure?.dofs && plan.structure.mesh));
  const change = (key: string, text: string): void => void (form.texts = { ...form.texts, [key]: text });

  const submit = (): Promise<void> =>
    addModel({
      source: { type: 'files', paths, choices: form.choices },
      labels: name.trim() ? { name: name.trim() } : undefined,
    });
</script>

<Dialog
  title="Import {paths.length === 1 ? fileName(paths[0]) : plural(paths.length, 'file')}"
  width={plan ? 820 : 520}
  action="Import"
  disabled={!plan || !!problem}
  onsubmit={submit}
  onclose={dialogs.close}
>
  {#if plan}
    <div class="columns" {@attach (element) => element.querySelector('input')?.focus()}>
      <div class="stack">
        {#if plan.structure?.dofs && plan.structure.mesh}
          <NodePicker
            dofs={plan.structure.dofs}
            mesh={plan.structure.mesh}
            texts={form.texts}
            onchange={change}
          />
          {#if problem}<Callout tone="warning">{problem}</Callout>{/if}
        {/if}
        {#if plan.circuit}
          <PinPicker plan={plan.circuit} bind:choices={form.circuit} />
        {:else if plan.samples}<SampleChoices {plan} samples={plan.samples} {form} />{:else}<RoleTable
            {plan}
            {form}
          />{/if}
        {#if problem && !hasPicker}<Callout tone="danger">{problem}</Callout>{/if}
        <ul class="small muted" aria-label="Notes">
          {#each plan.notes as note, k (k)}<li>{note}</li>{/each}
        </ul>
      </div>
      <div class="stack">
        <TextField label="Name" placeholder="Optional" bind:value={name} />
        <SavedModelField {plan} {form} />
        {#if !plan.circuit}<SelectField
            label="Kind"
            options={KIND_CHOICES}
            bind:value={() => form.kind ?? plan.kind, (kind) => form.chooseKind(kind)}
          />{/if}
        {#if form.has('B', 'C')}
          <Checkbox
            label="Collocated: take C = Bᵀ"
            help="For outputs that sit at the inputs."
            bind:checked={form.collocated}
          />
        {/if}
        {#if plan.mirrorable || form.mirror}
          <Checkbox
            label="Mirror single triangles"
            help="For symmetric matrices of which the file holds only a half."
            bind:checked={form.mirror}
          />
        {/if}
        <OptionsForm fields={form.fields} texts={form.texts} onchange={change} />
      </div>
    </div>
  {:else if form.failure}
    <EmptyState icon={FileX} title="This cannot be imported" text={form.failure} />
  {:else}
    <EmptyState
      busy
      title="Looking for matrices"
      text="A large file can take a while. Nothing is added until you choose Import."
    />
  {/if}
  {#snippet footer()}
    {#if plan}
      <span class="muted">
        {plan.format}{(plan.samples ?? plan.circuit) ? '' : `, ${plural(plan.variables.length, 'variable')}`}
      </span>
      {#if planning}<Spinner />{/if}
    {/if}
  {/snippet}
</Dialog>

<style>
  .columns {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 240px;
    gap: 24px;
    min-height: 340px;
    flex: none;
  }
  li {
    overflow-wrap: anywhere;
  }
</style>
