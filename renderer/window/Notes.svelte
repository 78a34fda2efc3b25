<!-- Saves as the user pauses, and on leaving, so that no note is lost. Mount it anew for another item. -->
<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { Item } from '../../db/records.ts';
  import TextField from '../controls/TextField.svelte';
  import { ritz } from '../state/bridge.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import { project } from '../state/project.svelte.ts';

  let { item: given }: { item: Item } = $props();

  const PAUSE_MILLISECONDS = 800;
  const item = untrack(() => given);

  const saved = $derived(project[item.type](item.id)?.notes ?? '');
  let unsaved = $state<string>();
  let pending: string | undefined;
  let timer: ReturnType<typeof setTimeout>;

  function type(notes: string): void {
    unsaved = pending = notes;
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MILLISECONDS);
  }

  async function save(): Promise<void> {
    const notes = pending;
    pending = undefined;
    if (notes === undefined) return;
    const done = await attempt(ritz.setNotes({ item, notes }).then(() => true));
    if (done && unsaved === notes) unsaved = undefined;
  }

  onDestroy(save);
</script>

<TextField
  label="Notes on this {item.type}"
  placeholder="Assumptions, sources, conclusions…"
  rows={6}
  onchange={save}
  bind:value={() => unsaved ?? saved, type}
/>
