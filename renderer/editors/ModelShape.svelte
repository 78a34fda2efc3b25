<!-- What all of a model's matrices share: its kind, its dimensions and its sample time. -->
<script lang="ts">
  import type { Kind } from '../../core/models/model.ts';
  import { type Dimension, KINDS } from '../../core/models/roles.ts';
  import { capitalized } from '../../report/format.ts';
  import Field from '../controls/Field.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { KIND_CHOICES } from '../forms/fields.ts';
  import type { MatrixDraft } from './draft.svelte.ts';
  import { convertedSheets, fitted, sizesOf } from './sheets.ts';

  let { draft }: { draft: MatrixDraft } = $props();

  /** Ten times the largest model that Ritz is made for. */
  const LARGEST = 10_000_000;

  const { kind, sheets, sampleTime } = $derived(draft.history.value);
  const sizes = $derived(sizesOf(kind, sheets));

  function resize(dimension: Dimension, input: HTMLInputElement): void {
    if (input.reportValidity())
      draft.change({ sheets: fitted(kind, sheets, new Map([...sizes, [dimension, input.valueAsNumber]])) });
    else input.valueAsNumber = sizes.get(dimension)!;
  }

  function changeKind(chosen: Kind): void {
    draft.change({
      kind: chosen,
      sheets: convertedSheets(kind, chosen, sheets),
      sampleTime: KINDS[chosen].allowsDiscreteTime ? sampleTime : '',
    });
  }
</script>

<div class="shape">
  <div class="kind">
    <SelectField label="Kind" options={KIND_CHOICES} bind:value={() => kind, changeKind} />
  </div>
  {#each sizes as [dimension, size] (dimension)}
    <Field label={capitalized(dimension)}>
      {#snippet children(control)}
        <input
          {...control}
          type="number"
          class="number"
          required
          min="1"
          max={LARGEST}
          value={size}
          onchange={(event) => resize(dimension, event.currentTarget)}
        />
      {/snippet}
    </Field>
  {/each}
  {#if KINDS[kind].allowsDiscreteTime}
    <TextField
      label="Sample time"
      unit="s"
      placeholder="continuous"
      bind:value={() => sampleTime, (text) => draft.change({ sampleTime: text }, 'sample time')}
    />
  {/if}
</div>

<style>
  .shape {
    display: grid;
    grid-template-columns: repeat(auto-fill, 108px);
    gap: 8px;
  }
  .kind {
    grid-column: span 2;
  }
</style>
