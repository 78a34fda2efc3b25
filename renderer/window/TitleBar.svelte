<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import PanelRight from '@lucide/svelte/icons/panel-right';
  import type { Snippet } from 'svelte';
  import type { Item } from '../../db/records.ts';
  import { menuOf } from '../actions/items.ts';
  import Button from '../controls/Button.svelte';
  import MenuButton from '../controls/MenuButton.svelte';
  import { layout } from '../state/layout.svelte.ts';

  interface Props {
    item?: Item;
    title: string;
    subtitle: string;
    /** Shown before and after the title. */
    mark?: Snippet;
    badge?: Snippet;
    /** Tabs or buttons. */
    children?: Snippet;
  }

  let { item, title, subtitle, mark, badge, children }: Props = $props();
</script>

<header class="row">
  <div class="grow">
    <div class="row">
      {@render mark?.()}
      <h1 class="truncate" {title}>{title}</h1>
      {@render badge?.()}
    </div>
    <p class="small muted truncate" title={subtitle}>{subtitle}</p>
  </div>
  {@render children?.()}
  {#if item}
    <div class="tools row">
      <MenuButton iconOnly variant="ghost" icon={Ellipsis} label="More actions" items={menuOf(item)} />
      <Button
        variant="ghost"
        icon={PanelRight}
        label="Settings pane"
        aria-pressed={layout.settingsOpen}
        onclick={() => (layout.settingsOpen = !layout.settingsOpen)}
      />
    </div>
  {/if}
</header>

<style>
  header {
    flex: none;
    height: 54px;
    padding: 0 10px 0 16px;
    border-bottom: 1px solid var(--border);
  }
  h1 {
    font-size: var(--text-title);
    line-height: 1.35;
  }
  header > :global([role='tablist']) {
    align-self: stretch;
  }
  header > :global([role='tablist'] > [role='tab']) {
    height: 100%;
  }
  .tools {
    gap: 2px;
  }
</style>
