<script lang="ts">
  import Crosshair from '@lucide/svelte/icons/crosshair';
  import type { Field as Option } from '../../core/options.ts';
  import Button from '../controls/Button.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import Field from '../controls/Field.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { textOf } from './values.ts';

  interface Props {
    field: Option;
    text: string;
    error?: string;
    onplace?: () => void;
  }

  let { field, text = $bindable(), error, onplace }: Props = $props();

  const fallback = $derived(textOf(field.default));
  const described = $derived({ label: field.title, help: field.description, unit: field.unit, error });
  const choices = $derived([
    ...(fallback ? [] : [{ value: '', label: field.required ? 'Choose…' : 'automatic' }]),
    ...(field.choices ?? []).map((value) => ({ value, label: value })),
  ]);

  /** A value that equals the default is left out, so that a run records only what was changed. */
  const choose = (value: string): string => (text = value === fallback ? '' : value);
</script>

{#if field.type === 'boolean'}
  <Checkbox
    label={field.title}
    help={field.description}
    bind:checked={() => (text || fallback) === 'true', (checked) => choose(String(checked))}
  />
{:else if field.type === 'choice'}
  <SelectField {...described} options={choices} bind:value={() => text || fallback, choose} />
{:else if field.type === 'matrix'}
  <TextField {...described} rows={3} placeholder="Paste cells, or type [1 0; 0 1]" bind:value={text} />
{:else}
  <Field {...described}>
    {#snippet children(control)}
      <div class="row">
        <input
          {...control}
          class="grow"
          placeholder={fallback}
          aria-required={field.required}
          spellcheck="false"
          bind:value={text}
        />
        {#if onplace}<Button icon={Crosshair} label="Place on a plot: {field.title}" onclick={onplace} />{/if}
      </div>
    {/snippet}
  </Field>
{/if}
