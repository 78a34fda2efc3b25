<!-- The first screen, while no project is open. -->
<script lang="ts">
  import FileInput from '@lucide/svelte/icons/file-input';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Grid3x3 from '@lucide/svelte/icons/grid-3x3';
  import { composeModel, importModel } from '../actions/models.ts';
  import Button from '../controls/Button.svelte';
  import { ritz } from '../state/bridge.ts';
  import { catalogue } from '../state/catalogue.svelte.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import ExampleCards from './ExampleCards.svelte';

  const open = (path?: string): unknown => attempt(ritz.openProject({ path }));
</script>

<main>
  <div class="page">
    <header>
      <h1>Ritz</h1>
      <p class="muted">
        Reduce a large linear model, compare the methods, and see how far to trust each result.
      </p>
    </header>

    <div class="own stack">
      <section class="stack" aria-label="Your model">
        <h2 class="caption">Your model</h2>
        <Button variant="primary" icon={FileInput} onclick={() => importModel()}>Import files…</Button>
        <Button icon={Grid3x3} onclick={composeModel}>Type a model in</Button>
        <p class="small muted">
          Or drop files or a folder on this window: MAT, Matrix Market, NumPy and more.
        </p>
      </section>

      <section class="stack" aria-label="Recent projects">
        <h2 class="caption">Recent projects</h2>
        {#if catalogue.recent.length > 0}
          <ul>
            {#each catalogue.recent.slice(0, 6) as { path, name } (path)}
              <li>
                <button type="button" title={path} onclick={() => open(path)}>
                  <span class="name truncate">{name}</span>
                  <span class="small muted truncate">{path}</span>
                </button>
              </li>
            {/each}
          </ul>
        {:else}
          <p class="small muted">None yet. A project starts with your first model, and saves itself.</p>
        {/if}
        <Button icon={FolderOpen} onclick={() => open()}>Open a project…</Button>
      </section>
    </div>

    <ExampleCards />
  </div>
</main>

<style>
  main {
    display: grid;
    padding: 24px 32px;
    overflow: auto;
  }
  .page {
    display: grid;
    grid-template-columns: 250px minmax(0, 1fr);
    gap: 24px 48px;
    width: 100%;
    max-width: 1060px;
    margin: auto;
  }
  header {
    grid-column: 1 / -1;
  }
  h1 {
    font-size: 32px;
    letter-spacing: -0.03em;
    line-height: 1.2;
  }
  header p {
    font-size: var(--text-title);
  }
  .own {
    gap: 24px;
  }
  section {
    gap: 8px;
  }
  h2 {
    line-height: 24px;
  }
  ul {
    margin: 0 -8px;
  }
  li button {
    display: grid;
    width: 100%;
    padding: 3px 8px;
    border-radius: var(--radius);
    line-height: 1.35;
  }
  li button:hover {
    background: var(--hover);
  }
  .name {
    color: var(--accent);
    font-weight: 500;
  }
</style>
