<!-- Which circuit of a netlist to import, which of its nodes or nets to keep, and what its pins see. -->
<script lang="ts">
  import type { CircuitChoices, CircuitPlan } from '../../core/formats/circuit-choices.ts';
  import { formatCount } from '../../views/format.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';

  let { plan, choices = $bindable() }: { plan: CircuitPlan; choices: CircuitChoices } = $props();

  /** The filter finds the others. */
  const MOST_LISTED = 120;
  const CORNERS = (['min', 'typ', 'max'] as const).map((value) => ({ value, label: value }));
  const WORDS = {
    pins: {
      label: 'Pins',
      help: 'In order, with commas. * stands for any text, and x1.out is a node inside x1.',
    },
    nets: { label: 'Nets', help: 'With commas, or empty for all. * stands for any text.' },
  };

  const itemsOf = (text: string): string[] | undefined => text.match(/[^\s,]+/g) ?? undefined;

  let typed = $state('');
  let filter = $state('');
  let termination = $state('');
  const chosen = $derived(itemsOf(typed) ?? plan.defaults);
  const matches = $derived(
    plan.names.filter((name) => name.toLowerCase().includes(filter.trim().toLowerCase())),
  );
  const unlisted = $derived(Math.max(0, matches.length - MOST_LISTED) + plan.total - plan.names.length);

  function type(text: string): void {
    typed = text;
    choices = { ...choices, [plan.offer]: itemsOf(text) };
  }

  const tick = (name: string, checked: boolean): void =>
    type((checked ? [...chosen, name] : chosen.filter((other) => other !== name)).join(', '));

  function terminate(text: string): void {
    termination = text;
    choices = { ...choices, termination: itemsOf(text) };
  }

  function open(subcircuit: string): void {
    type('');
    choices = { ...choices, subcircuit };
  }
</script>

<div class="pair">
  {#if plan.subcircuits.length > 1}
    <SelectField
      label="Circuit"
      options={plan.subcircuits.map((value) => ({ value, label: value || 'The deck itself' }))}
      bind:value={() => choices.subcircuit ?? plan.subcircuit ?? '', open}
    />
  {/if}
  {#if plan.hasCorners}
    <SelectField
      label="Corner"
      options={CORNERS}
      bind:value={() => choices.corner ?? 'typ', (corner) => (choices = { ...choices, corner })}
    />
  {/if}
  <TextField
    label="Terminations"
    placeholder="50"
    help="What the pins see, in ohms, such as open, vdd=1m. Errors are measured with it."
    bind:value={() => termination, terminate}
  />
</div>
<TextField {...WORDS[plan.offer]} placeholder={plan.defaults.join(', ')} bind:value={() => typed, type} />
<fieldset class="card stack" aria-label={plan.offer === 'pins' ? 'Nodes of the circuit' : 'Nets of the file'}>
  <input type="search" aria-label="Filter" placeholder="Filter" spellcheck="false" bind:value={filter} />
  <div class="names">
    {#each matches.slice(0, MOST_LISTED) as name, k (k)}
      <Checkbox label={name} bind:checked={() => chosen.includes(name), (checked) => tick(name, checked)} />
    {:else}
      <p class="small muted">No name has that in it.</p>
    {/each}
  </div>
  {#if unlisted > 0}<p class="small muted">Filter or type to reach the other {formatCount(unlisted)}.</p>{/if}
</fieldset>

<style>
  .pair {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 12px;
  }
  fieldset {
    gap: 6px;
    min-width: 0;
    padding: 8px;
  }
  .names {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(150px, 1fr));
    align-content: start;
    gap: 3px 12px;
    height: 150px;
    overflow: hidden auto;
    overflow-wrap: anywhere;
  }
</style>
