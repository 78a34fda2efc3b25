<!-- What all of a model's matrices share: its kind, its dimensions and its sample time. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Kind } from '../../core/models/model.ts';
  import { type Dimension, KINDS } from '../../core/models/roles.ts';
  import { capitalized } from '../../views/format.ts';
  import CountField from '../controls/CountField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { KIND_CHOICES } from '../forms/fields.ts';
  import type { MatrixDraft } from './draft.svelte.ts';
  import { convertedSheets, fitted, sizesOf } from './sheets.ts';

  let { draft, children }: { draft: MatrixDraft; children?: Snippet } = $props();

  /** Ten times the largest model that Ritz is made for. */
  const LARGEST = 10_000_000;

  const { kind, sheets, sampleTime } = $derived(draft.history.value);
  const sizes = $derived(sizesOf(kind, sheets));

  function resize(dimension: Dimension, size: number): void {
    draft.change({ sheets: fitted(kind, sheets, new Map([...sizes, [dimension, size]])) });
  }

  function changeKind(chosen: Kind): void {
    const { allowsDiscreteTime, stepwise } = KINDS[chosen];
    draft.change({
      kind: chosen,
      sheets: convertedSheets(kind, chosen, sheets),
      sampleTime: allowsDiscreteTime ? sampleTime || (stepwise ? '1' : '') : '',
    });
  }
</script>

<div class="shape">
  <div class="kind">
    <SelectField
      label="Kind"
      options={KIND_CHOICES.filter(({ value }) => value !== 'sampled')}
      bind:value={() => kind, changeKind}
    />
  </div>
  {#each sizes as [dimension, size] (dimension)}
    <CountField
      label={capitalized(dimension)}
      value={size}
      max={LARGEST}
      onchange={(chosen) => resize(dimension, chosen)}
    />
  {/each}
  {#if KINDS[kind].allowsDiscreteTime}
    <TextField
      label="Sample time"
      unit="s"
      placeholder={KINDS[kind].stepwise ? 'required' : 'continuous'}
      bind:value={() => sampleTime, (text) => draft.change({ sampleTime: text }, 'sample time')}
    />
  {/if}
  {@render children?.()}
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
