<script lang="ts">
  import SearchX from '@lucide/svelte/icons/search-x';
  import type { Advice } from '../../core/methods/advice.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import { moveFocus } from '../controls/keys.ts';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { adviceOn } from '../state/results.ts';
  import { withoutFlags } from '../window/names.ts';
  import type { Setup } from './setup.svelte.ts';
  import { groupsFor, SUITED } from './sweep.ts';

  let { model, setup }: { model: ModelRecord; setup: Setup } = $props();

  const NO_ADVICE: Advice = { refusals: {}, suggestions: [] };

  const id = $props.id();
  let search = $state('');
  let onlyApplicable = $state(false);
  let describedId = $state<string>();

  const { refusals, suggestions } = $derived(adviceOn(model) ?? NO_ADVICE);
  const applicable = $derived(catalogue.methods.filter((method) => !refusals[method.id]));
  const refused = $derived(catalogue.methods.filter((method) => refusals[method.id]));
  const groups = $derived(
    groupsFor(onlyApplicable ? applicable : [...applicable, ...refused], suggestions, search),
  );
  const listed = $derived(groups.flatMap((group) => group.methods));
  const described = $derived(listed.find((method) => method.id === describedId) ?? listed.at(0));

  function onkeydown(event: KeyboardEvent): void {
    if (event.key.startsWith('Arrow')) moveFocus(event, 'input:enabled', 'vertical');
  }
</script>

<Dialog title="Methods for {model.labels.name}" width={1040} height={860} onclose={dialogs.close}>
  <div class="chooser stack" role="presentation" {onkeydown}>
    <input
      type="search"
      aria-label="Search methods"
      placeholder="Search by name, goal or author"
      bind:value={search}
    />
    <div class="list card">
      {#each groups as group (group.title)}
        <fieldset class={{ suited: group.title === SUITED }}>
          <legend class="caption">{group.title}</legend>
          {#each group.methods as method (method.id)}
            {@const refusal = refusals[method.id]}
            {@const reason = suggestions.find((one) => one.id === method.id)?.reason}
            <label class={{ refusal }} onpointerenter={() => (describedId = method.id)}>
              <input
                type="checkbox"
                aria-label={method.title}
                aria-describedby="{id}-{method.id}"
                checked={setup.has(method.id)}
                disabled={!!refusal && !setup.has(method.id)}
                onchange={() => setup.toggle(method)}
                onfocus={() => (describedId = method.id)}
              />
              <span class="title">{method.title}</span>
              <span id="{id}-{method.id}" class="small muted">
                {#if refusal}<span class="reason">Does not apply.</span>
                  {withoutFlags(refusal)}{:else}{reason ?? method.summary}{/if}
              </span>
            </label>
          {/each}
        </fieldset>
      {:else}
        <EmptyState
          icon={SearchX}
          title="No method matches"
          text="Try fewer words, or a goal such as “balancing”."
        />
      {/each}
    </div>
  </div>
  <div class="about small">
    {#if described}
      <p><strong>{described.title}</strong> <code class="muted">--method {described.id}</code></p>
      <p>{described.summary}</p>
      {#each described.citations as citation (citation)}<p class="muted">{citation}</p>{/each}
    {/if}
  </div>
  {#snippet footer()}
    <span class="muted grow">{setup.methods.length} chosen</span>
    {#if refused.length > 0}<Checkbox
        label="Hide the {refused.length} that cannot be used"
        bind:checked={onlyApplicable}
      />{/if}
  {/snippet}
</Dialog>

<style>
  .chooser {
    flex: 1;
    min-height: 0;
  }
  [type='search'] {
    flex: none;
  }
  .list {
    flex: 1;
    overflow: auto;
  }
  legend {
    width: 100%;
    padding: 6px 12px;
    background: var(--panel);
  }
  .suited {
    border-bottom: 1px solid var(--border);
  }
  .suited legend {
    background: var(--selected);
    color: var(--accent);
  }
  .suited .muted {
    color: var(--text);
  }
  label {
    display: grid;
    grid-template-columns: 14px 230px 1fr;
    align-items: center;
    gap: 10px;
    min-height: 30px;
    padding: 4px 12px;
    line-height: 1.3;
  }
  label:hover,
  label:focus-within {
    background: var(--hover);
  }
  .title,
  strong {
    font-weight: 500;
  }
  .refusal .title {
    color: var(--muted);
  }
  .reason {
    color: var(--warning);
  }
  .about {
    flex: none;
    min-height: 90px;
  }
  code {
    margin-left: 6px;
  }
</style>
