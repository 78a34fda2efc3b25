<!-- One job in a line: what it is doing, how far it has got, and the way to stop it. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onMount } from 'svelte';
  import type { JobState } from '../../main/api.ts';
  import { formatSeconds } from '../../views/format.ts';
  import { cancelJob } from '../actions/runs.ts';
  import Button from '../controls/Button.svelte';
  import ConvergencePlot from '../plots/ConvergencePlot.svelte';
  import { activityOf } from '../state/jobs.svelte.ts';
  import { project } from '../state/project.svelte.ts';

  let { job, sparkline }: { job: JobState; sparkline?: boolean } = $props();

  const run = $derived(project.run(job.runId ?? NaN));
  const percent = $derived(job.fraction === undefined ? undefined : Math.round(100 * job.fraction));

  /** A job that ends sooner than this needs no clock. */
  const CLOCK_FROM_SECONDS = 3;

  // One factorisation of a large model says nothing for many seconds, and the clock shows that the job lives.
  let now = $state(Date.now());
  onMount(() => {
    const timer = setInterval(() => (now = Date.now()), 1000);
    return () => clearInterval(timer);
  });
  const elapsed = $derived(Math.floor((now - (job.since ?? now)) / 1000));

  /** In whole seconds or minutes, since an estimate has no more digits to give. */
  function timeLeft(seconds: number): string {
    if (seconds >= 3600) return formatSeconds(seconds);
    return seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
  }
</script>

<div class="job row">
  <span class="title truncate" title={job.title}>{job.title}</span>
  <span class="grow truncate muted">{job.running ? activityOf(job) : 'Waiting'}</span>
  {#if sparkline && run && job.steps.length > 1}
    <div class="sparkline"><ConvergencePlot steps={job.steps} style={run.style} compact /></div>
  {/if}
  {#if job.running}
    {#if job.secondsLeft !== undefined}<span class="left muted number">
        about {timeLeft(job.secondsLeft)} left
      </span>{/if}
    <div class="track" role="progressbar" aria-label={job.title} aria-valuenow={percent}>
      <div class={{ unknown: percent === undefined }} style:width="{percent ?? 30}%"></div>
    </div>
    {#if elapsed >= CLOCK_FROM_SECONDS}<span class="left muted number" title="Time so far">
        {Math.floor(elapsed / 60)}:{String(elapsed % 60).padStart(2, '0')}
      </span>{/if}
  {/if}
  <Button small variant="ghost" icon={X} label="Cancel {job.title}" onclick={() => cancelJob(job)} />
</div>

<style>
  .job {
    flex: 1;
    gap: 10px;
    min-width: 0;
  }
  .title {
    max-width: 45%;
    font-weight: 500;
  }
  .left {
    white-space: nowrap;
  }
  .sparkline {
    flex: none;
    width: 110px;
    height: 24px;
  }
  .track {
    flex: none;
    width: 140px;
    height: 5px;
    overflow: hidden;
    border-radius: 3px;
    background: var(--border);
  }
  .track div {
    height: 100%;
    border-radius: 3px;
    background: var(--accent);
  }
  .unknown {
    animation: slide 1.6s steps(12) infinite;
  }
  @keyframes slide {
    from {
      translate: -100%;
    }
    to {
      translate: 340%;
    }
  }
</style>
