<!-- How long the step and impulse responses run. -->
<script lang="ts">
  import { parseNumber } from '../../core/formats/text/number.ts';
  import { significant } from '../../core/significant.ts';
  import Button from '../controls/Button.svelte';
  import Spinner from '../controls/Spinner.svelte';
  import type { Settings } from './settings.svelte.ts';
  import type { Timed } from './time-span.svelte.ts';

  let { settings, timed }: { settings: Settings; timed: Timed } = $props();

  let problem = $state('');
  const { model, analysis } = $derived(timed.study);
  const end = $derived(analysis.step?.time.at(-1));

  function choose(span: Settings['timeSpan']): void {
    problem = '';
    settings.timeSpan = span;
  }

  function type(text: string): void {
    const seconds = parseNumber(text.trim()) ?? NaN;
    if (text.trim() === '') choose(undefined);
    else if (seconds > 0 && seconds < Infinity) choose(seconds);
    else problem = 'The time span must be a positive number of seconds.';
  }
</script>

<!-- The span of a model that varies in time is its horizon, or some of its periods. -->
{#if end !== undefined && model.summary.kind !== 'time-varying'}
  <div class="row small">
    <label class="row muted">
      Time span (s)
      <input
        class="number"
        aria-invalid={!!problem}
        value={typeof settings.timeSpan === 'number' ? settings.timeSpan : significant(end, 3)}
        onchange={(event) => type(event.currentTarget.value)}
      />
    </label>
    <Button
      small
      aria-pressed={settings.timeSpan === 'settled'}
      onclick={() => choose(settings.timeSpan === 'settled' ? undefined : 'settled')}
    >
      Until it settles
    </Button>
    {#if timed.busy}<Spinner />{/if}
    {#if problem || timed.failure}<p role="alert">{problem || timed.failure}</p>{/if}
  </div>
{/if}

<style>
  div {
    flex: none;
    flex-wrap: wrap;
  }
  input {
    width: 84px;
    height: 24px;
    color: var(--text);
  }
  p {
    color: var(--danger);
  }
</style>
