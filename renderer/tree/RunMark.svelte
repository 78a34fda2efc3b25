<!-- A run's state in one icon. A sound result has none. -->
<script lang="ts">
  import Ban from '@lucide/svelte/icons/ban';
  import CirclePause from '@lucide/svelte/icons/circle-pause';
  import CircleX from '@lucide/svelte/icons/circle-x';
  import Clock from '@lucide/svelte/icons/clock';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { verdictOf } from '../../core/analysis/results.ts';
  import type { RunRecord } from '../../db/records.ts';
  import { cautionsOn, disputesOn, VERDICTS } from '../../views/standing.ts';
  import Spinner from '../controls/Spinner.svelte';
  import type { Icon, Tone } from '../controls/types.ts';

  let { run }: { run: RunRecord } = $props();

  type Mark = { text: string; tone: Tone; icon?: Icon };

  const UNFINISHED: Record<Exclude<RunRecord['state'], 'finished'>, Mark> = {
    queued: { text: 'Queued', tone: 'neutral', icon: Clock },
    running: { text: 'Running', tone: 'info' },
    cancelled: { text: 'Cancelled', tone: 'neutral', icon: Ban },
    interrupted: { text: 'Interrupted', tone: 'warning', icon: CirclePause },
    failed: { text: 'Failed', tone: 'danger', icon: CircleX },
  };

  function markOf(record: RunRecord): Mark | undefined {
    const { state, result } = record;
    if (state !== 'finished') return UNFINISHED[state];
    if (!result) return UNFINISHED.failed;
    const [dispute] = disputesOn(record);
    if (dispute) return { text: dispute, tone: 'danger', icon: TriangleAlert };
    const { text, tone } = VERDICTS[verdictOf(result)];
    if (tone) return { text, tone, icon: TriangleAlert };
    const doubt = result.status === 'converged' ? cautionsOn(record).at(0) : 'Not converged';
    return doubt ? { text: doubt, tone: 'warning', icon: TriangleAlert } : undefined;
  }

  const mark = $derived(markOf(run));
</script>

{#if mark}
  <span role="img" aria-label={mark.text} title={mark.text} data-tone={mark.tone}>
    {#if mark.icon}<mark.icon size={14} />{:else}<Spinner />{/if}
  </span>
{/if}

<style>
  span {
    display: flex;
    color: var(--tone);
  }
</style>
