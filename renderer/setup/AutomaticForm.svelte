<!-- The first thing to do with a model: name an error, and let Ritz find the smallest model within it. -->
<script lang="ts">
  import Sparkles from '@lucide/svelte/icons/sparkles';
  import { InputError, messageOf } from '../../core/errors.ts';
  import type { MethodInfo } from '../../core/methods/method.ts';
  import { type Options, parseFieldText } from '../../core/options.ts';
  import { significant } from '../../core/significant.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { readForm } from '../forms/values.ts';
  import { ritz } from '../state/bridge.ts';
  import { selection } from '../state/selection.svelte.ts';
  import { withoutFlags } from '../window/names.ts';
  import { setupOf } from './setup.svelte.ts';

  let { model, method }: { model: ModelRecord; method: MethodInfo } = $props();

  const NORMS = [
    { value: 'targetRelative', label: 'Relative, in a band' },
    { value: 'targetH2', label: 'Average (H₂)' },
    { value: 'targetHinf', label: 'Worst case (H∞)' },
  ];
  const BAND_HELP =
    'The error holds at every frequency between two, such as 0, 5 kHz. Left empty, Ritz chooses them.';
  const CIRCUIT_HELP = 'From 0 to about 0.5 over the fastest rise time, such as 0, 5 GHz.';

  const wish = $derived(setupOf(model).wish);
  const fields = $derived(method.fields.filter(({ key, fixesOrder }) => key !== 'order' && !fixesOrder));
  const isRelative = $derived(wish.norm === 'targetRelative');
  /** A relative target depends on its band, which is then not folded away. */
  const shown = $derived(
    fields
      .filter(({ key }) => isRelative && key === 'band')
      .map((band) => ({ ...band, description: model.summary.netlist ? CIRCUIT_HELP : BAND_HELP })),
  );
  const folded = $derived(fields.filter(({ key }) => !isRelative || key !== 'band'));
  const change = (key: string, text: string): string => (wish.texts[key] = text);
  let refusal = $state('');

  function options(): Options {
    const percent = parseFieldText({ type: 'number', flag: 'Error below' }, wish.percent) as number;
    if (!(percent > 0 && percent < 100)) throw new InputError('The error must be above 0 and below 100 %.');
    const { options: others, problem } = readForm(fields, wish.texts);
    if (problem) throw new InputError(problem);
    return { [wish.norm]: significant(percent / 100, 12), ...others };
  }

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    try {
      const [id] = await ritz.startRuns({
        modelId: model.id,
        runs: [{ method: method.id, options: options() }],
      });
      selection.select({ type: 'run', id });
    } catch (error) {
      refusal = messageOf(error);
    }
  }
</script>

<form class="stack" aria-label="Automatic" onsubmit={submit} oninput={() => (refusal = '')}>
  <div class="target">
    <TextField label="Error below (%)" bind:value={wish.percent} />
    <SelectField label="Measured as" options={NORMS} bind:value={wish.norm} />
  </div>
  {#if isRelative}<OptionsForm fields={shown} texts={wish.texts} onchange={change} />{/if}
  <details>
    <summary class="small muted">{isRelative ? 'What to keep' : 'Band, weights, and what to keep'}</summary>
    <OptionsForm {model} fields={folded} texts={wish.texts} onchange={change} />
  </details>
  {#if refusal}<Callout tone="danger">{withoutFlags(refusal)}</Callout>{/if}
  <Button type="submit" variant="primary" icon={Sparkles}>Find the smallest model</Button>
</form>

<style>
  form {
    flex: none;
    gap: 6px;
    max-height: 60%;
    padding: 10px 12px 12px;
    border-bottom: 1px solid var(--border);
  }
  form > :global(*) {
    flex: none;
  }
  /* Only the folded options scroll, so that the button stays in sight. */
  form > details[open] {
    flex: 0 1 auto;
    min-height: 0;
    overflow: hidden auto;
  }
  .target {
    display: grid;
    grid-template-columns: 2fr 3fr;
    gap: 8px;
  }
  details[open] > summary {
    margin-bottom: 8px;
  }
</style>
