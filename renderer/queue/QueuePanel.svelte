<!-- Every job, the runs that stopped short of a result, and the convergence of the running one. -->
<script lang="ts">
  import ListChecks from '@lucide/svelte/icons/list-checks';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import { cancelJob, nextSteps, rerunWithChanges } from '../actions/runs.ts';
  import Button from '../controls/Button.svelte';
  import EmptyState from '../controls/EmptyState.svelte';
  import ConvergencePlot from '../plots/ConvergencePlot.svelte';
  import { jobs } from '../state/jobs.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import RunMark from '../tree/RunMark.svelte';
  import JobProgress from './JobProgress.svelte';

  const stopped = $derived(
    project.runs.filter(({ state }) => state === 'interrupted' || state === 'failed').reverse(),
  );
  const iterating = $derived(jobs.all.find((job) => job.running && job.steps.length > 0));
  const iteratingRun = $derived(project.run(iterating?.runId ?? NaN));

  /** From the back, so that no waiting job gets its turn meanwhile. */
  const cancelAll = (): Promise<unknown> => Promise.all(jobs.all.toReversed().map(cancelJob));
</script>

<section aria-label="Queue">
  {#if jobs.all.length + stopped.length === 0}
    <EmptyState
      icon={ListChecks}
      title="Nothing is running"
      text="Choose methods and orders under Reduce, then Run."
    />
  {:else}
    <div class="list grow">
      <div class="head row">
        <h2 class="caption grow">Jobs</h2>
        <Button small disabled={jobs.all.length === 0} onclick={cancelAll}>Cancel all</Button>
      </div>
      <ul>
        {#each jobs.all as job (job.id)}
          {@const run = project.run(job.runId ?? NaN)}
          <li class="row">
            <JobProgress {job} />
            <span class="rerun">
              {#if run}<Button
                  small
                  variant="ghost"
                  icon={RotateCcw}
                  label="Rerun {run.name} with changes"
                  onclick={() => rerunWithChanges(run)}
                />{/if}
            </span>
          </li>
        {/each}
        {#each stopped as run (run.id)}
          <li class="stopped row" aria-label={run.name}>
            <RunMark {run} />
            <span class="name truncate">{run.name}</span>
            <span class="grow truncate muted" title={run.message}>{run.message}</span>
            {#each nextSteps(run) as { label, icon, action } (label)}<Button small {icon} onclick={action}>
                {label}
              </Button>{/each}
          </li>
        {/each}
      </ul>
    </div>
    <div class="plot">
      {#if iterating && iteratingRun}
        <ConvergencePlot steps={iterating.steps} style={iteratingRun.style} />
      {:else}
        <p class="muted small">An iterative method shows its convergence here while it runs.</p>
      {/if}
    </div>
  {/if}
</section>

<style>
  section {
    display: flex;
    height: clamp(184px, 24vh, 260px);
    border-top: 1px solid var(--border);
  }
  .list {
    display: flex;
    flex-direction: column;
  }
  .head {
    padding: 6px 12px;
  }
  ul {
    padding: 0 12px 4px;
    overflow: auto;
  }
  li {
    gap: 2px;
    height: 32px;
    border-top: 1px solid var(--border);
  }
  .stopped {
    gap: 8px;
  }
  .rerun {
    display: flex;
    width: 24px;
  }
  .name {
    max-width: 35%;
    font-weight: 500;
  }
  .plot {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    width: clamp(320px, 30vw, 520px);
    padding: 6px;
  }
  .plot p {
    place-self: center;
    max-width: 32ch;
    text-align: center;
  }
</style>
