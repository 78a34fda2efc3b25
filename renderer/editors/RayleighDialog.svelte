<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { formatNumber } from '../../views/format.ts';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import { readForm, type Texts } from '../forms/values.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { type Rayleigh, RAYLEIGH_FORMS } from './rayleigh.ts';

  let { onapply }: { onapply: (damping: Rayleigh) => void } = $props();

  const WAYS = [
    { value: 'coefficients', label: 'Coefficients' },
    { value: 'ratio', label: 'Damping ratio' },
  ] as const;

  let way = $state<keyof typeof RAYLEIGH_FORMS>('coefficients');
  let texts = $state.raw<Readonly<Texts>>({});

  const { fields, coefficients } = $derived(RAYLEIGH_FORMS[way]);
  const { options, problem } = $derived(readForm(fields, texts));
  const damping = $derived(problem ? undefined : coefficients(options));
</script>

<Dialog
  title="Rayleigh damping"
  width={420}
  action="Replace D"
  disabled={!damping}
  onsubmit={() => onapply(damping!)}
  onclose={dialogs.close}
>
  <Segmented label="Given by" options={WAYS} bind:value={way} />
  <OptionsForm {fields} {texts} onchange={(key, text) => (texts = { ...texts, [key]: text })} />
  <p class="muted">
    D = {damping ? formatNumber(damping.alpha) : 'α'} M + {damping ? formatNumber(damping.beta) : 'β'} K, from M
    and K as they are now.
  </p>
</Dialog>
