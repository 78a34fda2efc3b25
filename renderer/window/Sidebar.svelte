<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Redo2 from '@lucide/svelte/icons/redo-2';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { carryOut } from '../actions/commands.ts';
  import { WAYS_TO_ADD } from '../actions/models.ts';
  import Button from '../controls/Button.svelte';
  import MenuButton from '../controls/MenuButton.svelte';
  import { ritz } from '../state/bridge.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import ProjectTree from '../tree/ProjectTree.svelte';
  import { projectName } from './names.ts';

  const current = $derived(project.current);
</script>

<button type="button" class="name truncate" title="Project details" onclick={() => carryOut('project-info')}>
  {projectName()}
</button>

<div class="tools row">
  <MenuButton small label="Add model" icon={Plus} items={WAYS_TO_ADD} />
  <span class="grow"></span>
  <Button
    small
    variant="ghost"
    icon={Undo2}
    label={['Undo', current?.undo].filter(Boolean).join(': ')}
    disabled={!current?.undo}
    onclick={() => attempt(ritz.undo())}
  />
  <Button
    small
    variant="ghost"
    icon={Redo2}
    label={['Redo', current?.redo].filter(Boolean).join(': ')}
    disabled={!current?.redo}
    onclick={() => attempt(ritz.redo())}
  />
</div>

{#if project.models.length > 0}
  <ProjectTree />
{:else}
  <p class="none grow small muted">Models will be listed here, with their runs beneath.</p>
{/if}

{#if current?.untitled || current?.readOnly}
  <div class="naming row small">
    <span class="grow muted">{current.readOnly ? 'This file is read-only.' : 'Autosaved, unnamed'}</span>
    <Button small onclick={() => attempt(ritz.saveProjectAs())}>Save as…</Button>
  </div>
{/if}

<style>
  .name {
    flex: none;
    margin: 8px 6px 2px;
    padding: 3px 6px;
    border-radius: var(--radius);
    font-weight: 600;
  }
  .name:hover {
    background: var(--hover);
  }
  .tools {
    gap: 2px;
    padding: 4px 8px 8px 12px;
  }
  .none {
    padding: 4px 12px;
  }
  .naming {
    gap: 4px;
    padding: 12px 8px 12px 12px;
    border-top: 1px solid var(--border);
  }
</style>
