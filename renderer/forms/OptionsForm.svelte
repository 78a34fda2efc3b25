<!-- The form for any list of fields. Advanced ones are folded away, unless one of them has been set. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Field } from '../../core/options.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import ModelField from './ModelField.svelte';
  import OptionField from './OptionField.svelte';
  import { readForm, type Texts } from './values.ts';

  interface Props {
    fields: readonly Field[];
    texts: Readonly<Texts>;
    onchange: (key: string, text: string) => void;
    /** The model that the options are for, where one of them may be another model. */
    model?: ModelRecord;
    /** Offers to place a list of points with the pointer. */
    onplace?: (field: Field) => void;
  }

  let { fields, texts, onchange, model, onplace }: Props = $props();

  const { errors } = $derived(readForm(fields, texts));
  const advanced = $derived(fields.filter((field) => field.advanced));
  let open = $state(untrack(() => advanced.some(({ key }) => texts[key])));
</script>

{#snippet inputs(shown: readonly Field[])}
  <div class="fields">
    {#each shown as field (field.key)}
      <div class={{ wide: ['numbers', 'complex-list', 'matrix'].includes(field.type) }}>
        {#if field.model && model}
          <ModelField
            {field}
            {model}
            text={texts[field.key] ?? ''}
            onchange={(text) => onchange(field.key, text)}
          />
        {:else}
          <OptionField
            {field}
            error={errors[field.key]}
            onplace={onplace && field.plane && (() => onplace(field))}
            bind:text={() => texts[field.key] ?? '', (text) => onchange(field.key, text)}
          />
        {/if}
      </div>
    {/each}
  </div>
{/snippet}

<div class="stack">
  {@render inputs(fields.filter((field) => !field.advanced))}
  {#if advanced.length > 0}
    <details bind:open>
      <summary class="small muted">Advanced</summary>
      {@render inputs(advanced)}
    </details>
  {/if}
</div>

<style>
  summary {
    width: fit-content;
    font-weight: 500;
  }
  [open] > summary {
    margin-bottom: 10px;
  }
  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(200px, 100%), 1fr));
    gap: 12px 16px;
  }
  .fields:not(:has(div)) {
    display: none;
  }
  .wide {
    grid-column: 1 / -1;
  }
</style>
