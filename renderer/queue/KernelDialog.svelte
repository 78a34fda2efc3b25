<script lang="ts">
  import type { KernelReport } from '../../native-worker/jobs.ts';
  import Callout from '../controls/Callout.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Facts from '../controls/Facts.svelte';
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
  <Facts
    facts={{
      Kernel: kernel.kernel,
      Threads: String(kernel.threads),
      Libraries: kernel.libraries.join('\n'),
      Ritz: catalogue.version,
    }}
  />
</Dialog>
