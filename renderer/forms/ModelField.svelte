<!-- An option that is a model: one of the project's, the one that an earlier run had, or for a weight a shape. -->
<script lang="ts">
  import Spline from '@lucide/svelte/icons/spline';
  import { isGivenModel, isShape, SHAPES, shapeText, type WeightShape } from '../../core/model-options.ts';
  import type { Field as Option } from '../../core/options.ts';
  import { significant } from '../../core/significant.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { describeModelOption } from '../../views/facts-control.ts';
  import { capitalized } from '../../views/format.ts';
  import Button from '../controls/Button.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { typicalFrequency } from '../plots/backdrops.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { analysisOf } from '../state/results.ts';
  import { readForm, textOf } from './values.ts';
  import WeightDialog from './WeightDialog.svelte';

  interface Props {
    field: Option;
    /** The model that is to be reduced. */
    model: ModelRecord;
    text: string;
    onchange: (text: string) => void;
  }

  let { field, model, text, onchange }: Props = $props();

  /** A new band spans this ratio. */
  const BAND = 3;

  const value = $derived(readForm([field], { [field.key]: text }).options[field.key]);
  const others = $derived(
    project.models
      .filter((other) => other.familyId !== model.familyId)
      .map((other) => ({
        value: textOf({ modelId: other.id }),
        label:
          project.revisionsOf(other).length > 1
            ? `${other.labels.name}, revision ${other.revision}`
            : other.labels.name,
      })),
  );
  const options = $derived([
    { value: '', label: field.required ? 'Choose a model…' : 'None' },
    ...(field.model === 'weight'
      ? SHAPES.map((shape) => ({ value: shape, label: `${capitalized(shape)}…` }))
      : []),
    ...(isGivenModel(value) ? [{ value: 'stored', label: `As in the run: ${value.name ?? 'a model'}` }] : []),
    ...others,
  ]);
  const help = $derived(
    describeModelOption(value) ??
      (field.required && others.length === 0
        ? `${field.description} Add it to the project first.`
        : field.description),
  );

  const edit = (initial: WeightShape): void =>
    dialogs.open(WeightDialog, { model, title: field.title, initial, onapply: onchange });

  function choose(choice: string): void {
    const shape = SHAPES.find((known) => known === choice);
    if (!shape) return onchange(choice === 'stored' ? text : choice);
    const corner = significant(typicalFrequency(analysisOf(model), 0), 2);
    const initial = {
      shape,
      corners: shape === 'band-pass' ? [significant(corner / BAND, 2), corner] : [corner],
    };
    onchange(shapeText(initial));
    edit(initial);
  }
</script>

<div class="stack">
  <SelectField
    label={field.title}
    {help}
    {options}
    bind:value={() => (isShape(value) ? value.shape : isGivenModel(value) ? 'stored' : text), choose}
  />
  {#if isShape(value)}
    <div>
      <Button small icon={Spline} onclick={() => edit(value)}>Shape the {field.title.toLowerCase()}…</Button>
    </div>
  {/if}
</div>

<style>
  .stack {
    gap: 4px;
  }
</style>
