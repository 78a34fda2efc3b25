<script lang="ts">
  import { untrack } from 'svelte';
  import type { SignalLabel } from '../../core/formats/types.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import Dialog from '../controls/Dialog.svelte';
  import { ritz } from '../state/bridge.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { SIDES } from './signals.ts';

  let { model }: { model: ModelRecord } = $props();

  const copy = (labels: readonly SignalLabel[]): { name: string; unit: string }[] =>
    labels.map((label) => ({ ...label }));
  const signals = $state(
    untrack(() => ({ inputs: copy(model.labels.inputs), outputs: copy(model.labels.outputs) })),
  );

  const save = (): Promise<void> =>
    ritz.setLabels({ modelId: model.id, labels: { name: model.labels.name, ...$state.snapshot(signals) } });
</script>

<Dialog title="Names and units" width={520} action="Save" onsubmit={save} onclose={dialogs.close}>
  <p class="muted">They label plots, reports and exported files, and change no number.</p>
  <table>
    <thead class="small">
      <tr><th scope="col">Channel</th><th scope="col">Name</th><th scope="col" class="unit">Unit</th></tr>
    </thead>
    {#each SIDES as { side, noun } (side)}
      <tbody>
        {#each signals[side] as signal, k (k)}
          <tr>
            <th scope="row" class="muted">{noun} {k + 1}</th>
            <td><input aria-label="{noun} {k + 1} name" bind:value={signal.name} /></td>
            <td><input aria-label="{noun} {k + 1} unit" bind:value={signal.unit} /></td>
          </tr>
        {/each}
      </tbody>
    {/each}
  </table>
</Dialog>

<style>
  th {
    font-weight: 500;
    text-align: left;
    white-space: nowrap;
  }
  th[scope='row'] {
    width: 84px;
    font-weight: 400;
  }
  .unit {
    width: 110px;
  }
  input {
    width: 100%;
  }
</style>
