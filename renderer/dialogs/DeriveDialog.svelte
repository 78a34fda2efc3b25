<!-- Around the settings of a change that makes one model from another. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Derivation } from '../../core/models/source.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { deriveModel } from '../actions/add-model.ts';
  import Checkbox from '../controls/Checkbox.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { project } from '../state/project.svelte.ts';

  interface Props {
    title: string;
    model: ModelRecord;
    /** Absent while the settings are incomplete. */
    derivation?: Derivation;
    children: Snippet;
  }

  let { title, model, derivation, children }: Props = $props();

  let asCopy = $state(true);
  const otherwise = $derived(
    project.runsOf(model.id).length > 0
      ? 'becomes a new revision, and the runs stay with this one'
      : 'takes this model’s place',
  );
</script>

<Dialog
  {title}
  width={540}
  action="Apply"
  disabled={!derivation}
  onsubmit={() => deriveModel(model, derivation!, asCopy)}
  onclose={dialogs.close}
>
  {@render children()}
  <Checkbox
    label="Add the result as a separate model"
    help="Otherwise it {otherwise}."
    bind:checked={asCopy}
  />
</Dialog>
