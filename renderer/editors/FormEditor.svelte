<script lang="ts">
  import Maths from '../controls/Maths.svelte';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { outcomeOf } from '../state/outcome.ts';
  import type { FormDraft } from './draft.svelte.ts';

  let { draft }: { draft: FormDraft } = $props();

  const { recipe, history } = $derived(draft);
  const tex = $derived(outcomeOf(() => recipe.preview?.(draft.check())).value);
</script>

<div class="form stack">
  {#if recipe.summary}<p class="muted">{recipe.summary}</p>{/if}
  {#if recipe.preview}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (a long formula scrolls, also from the keyboard) -->
    <figure class="card" aria-label="Preview" tabindex="0">
      {#if tex}<Maths {tex} display />{:else}<span class="muted">
          Complete the form to see the formula.
        </span>{/if}
    </figure>
  {/if}
  <OptionsForm fields={recipe.fields} texts={history.value} onchange={(key, text) => draft.type(key, text)} />
</div>

<style>
  .form {
    flex: 1;
    max-width: 720px;
  }
  figure {
    display: grid;
    place-items: center;
    min-height: 112px;
    padding: 12px 16px;
    overflow: auto hidden;
    background: var(--panel);
    white-space: nowrap;
  }
  figure :global(.katex) {
    font-size: 19px;
  }
</style>
