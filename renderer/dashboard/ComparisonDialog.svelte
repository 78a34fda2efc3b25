<!-- Names and annotates a choice of runs, and saves it with the dashboard's settings. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { ComparisonRecord } from '../../db/records.ts';
  import { plural } from '../../views/format.ts';
  import Dialog from '../controls/Dialog.svelte';
  import TextField from '../controls/TextField.svelte';
  import { ritz } from '../state/bridge.ts';

  interface Props {
    comparison: Omit<ComparisonRecord, 'id'>;
    onSaved: (id: number) => void;
    onClose: () => void;
  }

  let { comparison, onSaved, onClose }: Props = $props();

  let name = $state(untrack(() => comparison.name));
  let notes = $state(untrack(() => comparison.notes));

  async function save(): Promise<void> {
    onSaved(await ritz.saveComparison({ ...comparison, name: name.trim(), notes }));
  }
</script>

<Dialog title="Save comparison" action="Save" disabled={!name.trim()} onsubmit={save} onclose={onClose}>
  <TextField label="Name" bind:value={name} />
  <TextField label="Notes" rows={4} placeholder="What it shows, or what you decided" bind:value={notes} />
  <p class="small muted">
    It keeps the {plural(comparison.runIds.length, 'ticked run')}, the table’s order, and the plots’ channel
    and units.
  </p>
</Dialog>
