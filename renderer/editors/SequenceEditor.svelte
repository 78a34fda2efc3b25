<!-- A time-varying model: its matrices' grids, one step at a time. -->
<script lang="ts">
  import { MOST_STEPS, stepCount } from '../../core/models/steps.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import CountField from '../controls/CountField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import type { MatrixDraft } from './draft.svelte.ts';
  import MatricesEditor from './MatricesEditor.svelte';
  import { horizonIn, stepsOf, stretched, withHorizon, withStepCount, withSteps } from './step-sheets.ts';

  let { draft }: { draft: MatrixDraft } = $props();

  const ENDINGS = [
    { value: 'repeat', label: 'Periodic' },
    { value: 'end', label: 'Finite' },
  ];

  const { kind, sheets } = $derived(draft.history.value);
  const count = $derived(stepCount(kind, sheets));
  const horizon = $derived(horizonIn(sheets));

  let wanted = $state(1);
  const step = $derived(Math.min(wanted, count));

  const setHorizon = (steps?: number): void => draft.change({ sheets: withHorizon(sheets, steps) });

  /** A matrix that stops varying keeps the step on show. */
  function vary(role: string, varies: boolean): void {
    const steps = stepsOf(role, sheets);
    const changed = varies ? stretched(steps, Math.max(count, 2)) : [steps[step - 1]];
    draft.change({ sheets: withSteps(role, sheets, changed) });
  }
</script>

<MatricesEditor {draft} step={step - 1}>
  {#snippet shape()}
    <CountField
      label="Steps given"
      value={count}
      max={MOST_STEPS}
      onchange={(steps) => draft.change({ sheets: withStepCount(sheets, steps) })}
    />
    <SelectField
      label="Timing"
      options={ENDINGS}
      bind:value={
        () => (horizon ? 'end' : 'repeat'), (ending) => setHorizon(ending === 'end' ? count : undefined)
      }
    />
    {#if horizon}<CountField label="Horizon" value={horizon} max={MOST_STEPS} onchange={setHorizon} />{/if}
  {/snippet}
  {#snippet heading(role)}
    {@const varies = stepsOf(role, sheets).length > 1}
    <div class="row">
      <Checkbox
        label="{role} varies with the step"
        bind:checked={() => varies, (checked) => vary(role, !!checked)}
      />
      {#if varies}
        <input
          class="grow"
          type="range"
          aria-label="Step"
          min="1"
          max={count}
          bind:value={() => step, (chosen) => (wanted = chosen)}
        />
        <span class="number">Step {step} of {count}</span>
      {/if}
    </div>
  {/snippet}
</MatricesEditor>

<style>
  input {
    margin-inline: 12px 4px;
    padding: 0;
    border: 0;
    accent-color: var(--accent);
  }
  span {
    min-width: 96px;
    white-space: nowrap;
  }
</style>
