<!-- The settings of the design that is being edited, with what speaks against it. -->
<script lang="ts">
  import Minus from '@lucide/svelte/icons/minus';
  import Plus from '@lucide/svelte/icons/plus';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import Save from '@lucide/svelte/icons/save';
  import type { ModelRecord } from '../../db/records.ts';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import OptionsForm from '../forms/OptionsForm.svelte';
  import SettingsForm from '../setup/SettingsForm.svelte';
  import { designOf } from './draft.svelte.ts';
  import { withoutTarget, withTarget } from './handles.ts';

  let { model }: { model: ModelRecord } = $props();

  const draft = $derived(designOf(model));
  const current = $derived(draft.problem ? undefined : draft.preview);
  const count = $derived(current?.design.specification.frequencies.length ?? 0);
</script>

<SettingsForm label="Design">
  <section class="stack">
    <div class="row">
      <h2 class="caption grow">Targets</h2>
      <Button small icon={Plus} disabled={!current} onclick={() => draft.change(withTarget(current!.design))}>
        Add
      </Button>
      <Button
        small
        icon={Minus}
        disabled={count < 2}
        onclick={() => draft.change(withoutTarget(current!.design.specification, count - 1))}
      >
        Remove
      </Button>
      <Button small variant="ghost" icon={RotateCcw} label="Start over" onclick={() => draft.startOver()} />
    </div>
    <p class="small muted">
      Drag the targets on the Bode plots and the poles on the plane, or type them here.
    </p>
    <OptionsForm
      fields={draft.fields}
      texts={draft.history.value}
      onchange={(key, text) => draft.type(key, text)}
    />
  </section>
  {#snippet footer()}
    {#if current?.warnings.length}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (a long list scrolls, also from the keyboard) -->
      <div class="warnings stack small" role="group" aria-label="Warnings" tabindex="0">
        {#each current.warnings as warning, k (k)}<Callout tone="warning">{warning}</Callout>{/each}
      </div>
    {/if}
    <Button variant="primary" icon={Save} disabled={!current} onclick={() => draft.save(model)}>
      Save design
    </Button>
  {/snippet}
</SettingsForm>

<style>
  .warnings {
    gap: 4px;
    max-height: 30vh;
    overflow: auto;
  }
</style>
