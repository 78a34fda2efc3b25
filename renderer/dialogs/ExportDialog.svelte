<script lang="ts">
  import { untrack } from 'svelte';
  import { EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
  import type { ExportFormat, ExportRequest } from '../../core/formats/types.ts';
  import type { Item } from '../../db/records.ts';
  import Dialog from '../controls/Dialog.svelte';
  import RadioList from '../controls/RadioList.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { ritz } from '../state/bridge.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { notices } from '../state/notices.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import ExportSettings from './ExportSettings.svelte';

  let { item }: { item: Item } = $props();

  const FORMATS = Object.entries(EXPORT_FORMATS).map(([id, { title, extension }]) => ({
    value: id as ExportFormat,
    label: title,
    note: `.${extension}`,
  }));
  const FORMS = [
    { value: 'first-order', label: 'First order: A, B, C, D, and E if it is needed' },
    { value: 'structured', label: 'The model’s own matrices' },
    { value: 'dissipative', label: 'Strictly dissipative first order: E = Eᵀ > 0, A + Aᵀ < 0' },
    { value: 'impedance', label: 'A network’s impedance Z' },
    { value: 'admittance', label: 'A network’s admittance Y' },
    { value: 'scattering', label: 'A network’s scattering matrix S' },
    { value: 'gramians', label: 'Factors R and L of the full model’s Gramians' },
    { value: 'basis', label: 'The basis V, from the result’s states to the full model’s' },
  ] as const;

  const PARTS = [
    { value: 'controller', label: 'The controller C' },
    { value: 'loop', label: 'The loop Λ = CK' },
  ] as const;

  const design = $derived(item.type === 'run' ? project.run(item.id)?.result?.design : undefined);
  let chosen = $state<(typeof PARTS)[number]['value']>();
  const part = $derived(chosen ?? (design?.controller ? 'controller' : 'loop'));
  let form = $state<ExportRequest['form'] | 'gramians' | 'basis'>('first-order');
  let asked: ExportSettings;
  const summary = $derived(
    project.model(item.type === 'run' ? project.run(item.id)!.modelId : item.id)?.summary,
  );

  let format = $state<ExportFormat>(untrack(() => summary?.netlist) ? 'spice' : 'mat');

  async function save(): Promise<boolean> {
    if (EXPORT_FORMATS[format].tellsProvenance) form = 'first-order';
    const matrices =
      form === 'gramians' || form === 'basis' ? ({ form: 'structured', [form]: true } as const) : { form };
    const path = await ritz.exportModel({
      item,
      format,
      ...matrices,
      ...asked.settings(),
      controller: part === 'controller',
    });
    if (path) notices.show('info', `Saved ${path}`);
    return path !== null;
  }
</script>

<Dialog title="Export {project.nameOf(item)}" action="Export…" onsubmit={save} onclose={dialogs.close}>
  <RadioList label="Format" options={FORMATS} bind:value={format} />
  <ExportSettings {format} {summary} bind:this={asked} />
  {#if design}
    <SelectField label="Part" options={PARTS} bind:value={() => part, (value) => (chosen = value)} />
  {:else if !EXPORT_FORMATS[format].tellsProvenance}
    <SelectField
      label="Matrices"
      help="The first two are the same for a state-space model."
      options={FORMS.filter(({ value }) => value !== 'basis' || item.type === 'run')}
      bind:value={form}
    />
  {/if}
</Dialog>
