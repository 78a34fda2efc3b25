<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import TextField from '../controls/TextField.svelte';
  import { ritz } from '../state/bridge.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { project } from '../state/project.svelte.ts';

  const { path, info: saved } = project.current!;
  const info = $state({ ...saved });
</script>

<Dialog
  title="Project details"
  action="Save"
  onsubmit={() => ritz.setProjectInfo({ ...info })}
  onclose={dialogs.close}
>
  <TextField label="Title" bind:value={info.title} />
  <TextField label="Author" bind:value={info.author} />
  <TextField
    label="Notes"
    help="Reports begin with the title, the author and these notes."
    rows={5}
    bind:value={info.notes}
  />
  <p class="small muted">Every change is saved at once, in {path}</p>
</Dialog>

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
