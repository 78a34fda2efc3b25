<script lang="ts">
  import { addExample } from '../actions/add-model.ts';
  import { browseExamples } from '../actions/models.ts';
  import Button from '../controls/Button.svelte';
  import Spinner from '../controls/Spinner.svelte';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { attempt } from '../state/notices.svelte.ts';

  /** As many as fit the smallest window. The dialog has the rest. */
  const SHOWN = 8;

  const id = $props.id();
  let building = $state<string>();

  async function choose(example: string): Promise<void> {
    if (building) return;
    building = example;
    await attempt(addExample(example));
    building = undefined;
  }
</script>

<section class="stack" aria-label="Examples">
  <div class="row">
    <h2 class="caption grow">Or try an example</h2>
    <Button small variant="ghost" onclick={browseExamples}>All examples and their parameters…</Button>
  </div>
  <ul>
    {#each catalogue.examples.slice(0, SHOWN) as example (example.id)}
      <li class="card" title={example.summary}>
        <button
          type="button"
          class="row"
          aria-describedby="{id}-{example.id}"
          onclick={() => choose(example.id)}
        >
          {example.title}{#if building === example.id}<Spinner />{/if}
        </button>
        <p id="{id}-{example.id}" class="summary small muted">{example.summary}</p>
      </li>
    {/each}
  </ul>
</section>

<style>
  section {
    gap: 8px;
  }
  ul {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 10px;
  }
  li {
    position: relative;
    padding: 12px 14px;
    background: var(--panel);
  }
  li:hover {
    border-color: var(--accent);
  }
  li:has(:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
  button {
    margin-bottom: 2px;
    outline: none;
    font-weight: 600;
  }
  /* The whole card takes the click. */
  button::after {
    position: absolute;
    inset: 0;
    content: '';
  }
  .summary {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }
</style>
