<script lang="ts">
  import { addModel } from '../actions/add-model.ts';
  import Dialog from '../controls/Dialog.svelte';
  import RadioList from '../controls/RadioList.svelte';
  import { FormDraft } from '../editors/draft.svelte.ts';
  import FormEditor from '../editors/FormEditor.svelte';
  import { exampleRecipe } from '../editors/recipes.ts';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';

  const options = catalogue.examples.map((example) => ({
    label: example.title,
    value: new FormDraft(exampleRecipe(example), {}),
  }));
  let draft = $state.raw(options[0].value);
</script>

<Dialog
  title="Add an example"
  width={820}
  height={540}
  action="Add"
  onsubmit={() => addModel({ source: draft.source() })}
  onclose={dialogs.close}
>
  <div class="columns">
    <RadioList label="Example" {options} bind:value={draft} />
    <div class="parameters">
      {#key draft}<FormEditor {draft} />{/key}
    </div>
  </div>
</Dialog>

<style>
  .columns {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / 270px minmax(0, 1fr);
    gap: 16px;
    min-height: 0;
  }
  .parameters {
    padding: 4px;
    overflow: auto;
  }
</style>
