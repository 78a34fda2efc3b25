<!-- Says why a run has no result or no errors yet, and what to do about it. -->
<script lang="ts">
  import type { RunRecord } from '../../db/records.ts';
  import type { JobState } from '../../main/api.ts';
  import { formatSeconds } from '../../views/format.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import { ritz } from '../state/bridge.ts';
  import { activityOf } from '../state/jobs.svelte.ts';
  import { attempt } from '../state/notices.svelte.ts';

  let { run, job }: { run: RunRecord; job?: JobState } = $props();

  const resume = (): Promise<void> => attempt(ritz.resumeRun({ runId: run.id }));
</script>

{#if job?.running}
  <Callout>
    <p class="row">
      <span class="grow truncate">{activityOf(job)}</span>
      {#if job.steps.length > 0 && !run.result}<span class="number">
          Step {job.steps.at(-1)?.iteration}
        </span>{/if}
      {#if job.secondsLeft !== undefined}
        <span class="number muted">about {formatSeconds(Math.ceil(job.secondsLeft))} left</span>
      {/if}
    </p>
  </Callout>
{:else if job || run.state === 'queued' || run.state === 'running'}
  <Callout>{run.result ? 'Its errors are' : 'This run is'} waiting for the jobs ahead in the queue.</Callout>
{:else if run.state === 'failed'}
  <Callout tone="danger">{run.message ?? 'This run failed.'} Rerun it with changes to try again.</Callout>
{:else if run.state === 'interrupted'}
  <Callout tone="warning">
    {run.message ?? 'This run was interrupted before its end.'}
    {#snippet actions()}<Button small onclick={resume}>Resume</Button>{/snippet}
  </Callout>
{:else if !run.result}
  <Callout tone="neutral">This run was cancelled before it had a result. Rerun it to get one.</Callout>
{:else if !run.errors}
  <Callout tone="warning">
    The errors of this result are not known. {run.message}
    {#snippet actions()}<Button small onclick={resume}>Find the errors</Button>{/snippet}
  </Callout>
{/if}
