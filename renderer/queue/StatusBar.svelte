<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import Cpu from '@lucide/svelte/icons/cpu';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { plural } from '../../views/format.ts';
  import Badge from '../controls/Badge.svelte';
  import Button from '../controls/Button.svelte';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { jobs } from '../state/jobs.svelte.ts';
  import { layout } from '../state/layout.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import JobProgress from './JobProgress.svelte';
  import KernelDialog from './KernelDialog.svelte';
  import QueuePanel from './QueuePanel.svelte';

  const kernel = $derived(catalogue.kernel);
  const running = $derived(jobs.all.filter((job) => job.running).length);
  // The newest is the one that the user has just asked for.
  const current = $derived(jobs.all.findLast((job) => job.running) ?? jobs.all.at(0));
  const interrupted = $derived(project.runs.filter((run) => run.state === 'interrupted').length);
</script>

<footer>
  {#if layout.queueOpen}<QueuePanel />{/if}
  <div class="bar row small">
    <Button
      small
      variant="ghost"
      icon={layout.queueOpen ? ChevronDown : ChevronUp}
      aria-expanded={layout.queueOpen}
      onclick={() => (layout.queueOpen = !layout.queueOpen)}
    >
      Queue
      {#if jobs.all.length > 0}<Badge tone="info">{jobs.all.length}</Badge>{/if}
      {#if interrupted > 0}<Badge tone="warning">{interrupted} interrupted</Badge>{/if}
    </Button>
    <div class="grow" role="group" aria-label="Current job">
      {#if !current}<span class="muted">Ready</span>{:else if layout.queueOpen}<span class="muted">
          {running} running, {jobs.all.length - running} waiting
        </span>{:else}<JobProgress job={current} sparkline />{/if}
    </div>
    {#if kernel}
      <Button
        small
        variant="ghost"
        icon={kernel.fallbackReason ? TriangleAlert : Cpu}
        onclick={() => dialogs.open(KernelDialog, { kernel })}
      >
        {kernel.kernel === 'native'
          ? `Native kernel, ${plural(kernel.threads, 'thread')}`
          : 'Portable kernel'}
      </Button>
    {:else}
      <span class="muted starting">Starting the kernel…</span>
    {/if}
  </div>
</footer>

<style>
  footer {
    background: var(--panel);
  }
  .bar {
    gap: 12px;
    height: 32px;
    padding: 0 6px;
    border-top: 1px solid var(--border);
  }
  .starting {
    padding-right: 8px;
  }
</style>
