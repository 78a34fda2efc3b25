<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import Button from '../controls/Button.svelte';
  import Callout from '../controls/Callout.svelte';
  import { type Notice, notices } from '../state/notices.svelte.ts';

  const TONES = { info: 'info', warning: 'warning', error: 'danger' } as const;

  function act({ id, action }: Notice): void {
    notices.dismiss(id);
    action?.run();
  }
</script>

<div class="notices stack" role="status" aria-label="Notices">
  {#each notices.all as notice (notice.id)}
    <div class="notice">
      <Callout tone={TONES[notice.level]}>
        {notice.text}
        {#snippet actions()}
          {#if notice.action}<Button small onclick={() => act(notice)}>{notice.action.label}</Button>{/if}
          <Button small variant="ghost" icon={X} label="Dismiss" onclick={() => notices.dismiss(notice.id)} />
        {/snippet}
      </Callout>
    </div>
  {/each}
</div>

<style>
  .notices {
    position: fixed;
    z-index: 10;
    bottom: 90px;
    left: 50%;
    align-items: center;
    gap: 6px;
    translate: -50%;
    pointer-events: none;
  }
  .notice {
    width: max-content;
    max-width: min(560px, 90vw);
    border: 1px solid var(--border-strong);
    border-radius: 7px;
    box-shadow: var(--shadow);
    pointer-events: auto;
  }
</style>
