<script lang="ts">
  import type { KernelReport } from '../../native-worker/jobs.ts';
  import Callout from '../controls/Callout.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import FactList from '../dashboard/FactList.svelte';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';

  let { kernel }: { kernel: KernelReport } = $props();
</script>

<Dialog title="Numerical kernel" width={520} onclose={dialogs.close}>
  {#if kernel.kernel === 'portable'}
    <Callout tone="warning">
      {kernel.fallbackReason} The portable kernel runs every method, but is far slower on large models. Run
      <code>ritz doctor</code> in a terminal to learn more.
    </Callout>
  {/if}
  <FactList
    facts={[
      { label: 'Kernel', text: kernel.kernel },
      { label: 'Threads', text: String(kernel.threads) },
      { label: 'Libraries', text: kernel.libraries.join(', ') },
      { label: 'Ritz', text: catalogue.version },
    ]}
  />
</Dialog>
