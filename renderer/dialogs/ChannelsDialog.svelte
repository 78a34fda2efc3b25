<script lang="ts">
  import { untrack } from 'svelte';
  import type { ModelRecord } from '../../db/records.ts';
  import Button from '../controls/Button.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import DeriveDialog from './DeriveDialog.svelte';
  import { type Side, SIDES } from './signals.ts';

  let { model }: { model: ModelRecord } = $props();

  const every = (side: Side, keep: boolean): boolean[] => Array<boolean>(model.summary[side]).fill(keep);
  const kept = $state(untrack(() => ({ inputs: every('inputs', true), outputs: every('outputs', true) })));

  const numbers = (side: Side): number[] => kept[side].flatMap((keep, k) => (keep ? k + 1 : []));
  const usable = $derived(
    SIDES.every(({ side }) => kept[side].includes(true)) &&
      SIDES.some(({ side }) => kept[side].includes(false)),
  );
</script>

<DeriveDialog
  title="Select channels"
  {model}
  derivation={usable ? { channels: { inputs: numbers('inputs'), outputs: numbers('outputs') } } : undefined}
>
  <p class="muted">Untick the channels to leave out. Keep at least one input and one output.</p>
  <div class="sides">
    {#each SIDES as { side, noun } (side)}
      <div class="card" role="group" aria-label="{noun}s">
        <div class="head row">
          <span class="caption grow">{noun}s</span>
          <Button small variant="ghost" onclick={() => (kept[side] = every(side, true))}>All</Button>
          <Button small variant="ghost" onclick={() => (kept[side] = every(side, false))}>None</Button>
        </div>
        <div class="list stack">
          {#each model.labels[side] as { name }, k (k)}
            <Checkbox label="{noun} {k + 1}: {name}" bind:checked={kept[side][k]} />
          {/each}
        </div>
      </div>
    {/each}
  </div>
</DeriveDialog>

<style>
  .sides {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 12px;
  }
  .head {
    gap: 0;
    padding: 4px 4px 4px 10px;
    border-bottom: 1px solid var(--border);
  }
  .list {
    gap: 6px;
    max-height: 260px;
    padding: 10px;
    overflow: auto;
    overflow-wrap: anywhere;
  }
</style>
