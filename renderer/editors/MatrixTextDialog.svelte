<script lang="ts">
  import { parsePastedMatrix } from '../../core/formats/text/paste.ts';
  import type { Matrix } from '../../core/linalg/types.ts';
  import Dialog from '../controls/Dialog.svelte';
  import TextField from '../controls/TextField.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';

  let { name, onapply }: { name: string; onapply: (matrix: Matrix) => void } = $props();

  let text = $state('');
</script>

<Dialog
  title="Replace {name}"
  width={560}
  action="Replace"
  disabled={text.trim() === ''}
  onsubmit={() => onapply(parsePastedMatrix(text))}
  onclose={dialogs.close}
>
  <TextField
    label="Entries"
    help="In MATLAB syntax, or as rows copied from a spreadsheet. {name} takes their size."
    placeholder="[0 1; -5 -2]"
    rows={10}
    bind:value={text}
  />
</Dialog>
