<!-- A modal dialog, open for as long as it is mounted. Enter submits it, and Escape closes it. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import { messageOf } from '../../core/errors.ts';
  import { reportFailure } from '../state/notices.svelte.ts';
  import Button from './Button.svelte';
  import Callout from './Callout.svelte';

  interface Props {
    title: string;
    width?: number;
    /** Fixes the height, for content that fills it. Both sizes give way to a small window. */
    height?: number;
    /** The main button's label. */
    action?: string;
    disabled?: boolean;
    /** The dialog closes once this is done, unless it returns false. If it fails, the dialog shows why. */
    onsubmit?: () => unknown;
    onclose: () => void;
    children: Snippet;
    /** Shown at the left of the buttons. */
    footer?: Snippet;
  }

  let { title, width = 480, height, action, disabled, onsubmit, onclose, children, footer }: Props = $props();

  const id = $props.id();
  let dialog: HTMLDialogElement;
  let busy = $state(false);
  let failure = $state('');

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!action) return;
    [busy, failure] = [true, ''];
    try {
      if ((await onsubmit?.()) !== false) dialog?.close();
    } catch (error) {
      if (dialog?.open) failure = messageOf(error);
      else reportFailure(error);
    } finally {
      busy = false;
    }
  }
</script>

<dialog
  bind:this={dialog}
  aria-labelledby={id}
  style:width="{width}px"
  style:height={height && `${height}px`}
  {onclose}
  {@attach (element) => element.showModal()}
>
  <form novalidate onsubmit={submit} oninput={() => (failure = '')}>
    <h2 {id} class="truncate">{title}</h2>
    <div class="body stack">{@render children()}</div>
    {#if failure}<div class="failure"><Callout tone="danger">{failure}</Callout></div>{/if}
    <div class="footer row">
      <div class="grow row">{@render footer?.()}</div>
      <Button onclick={() => dialog.close()}>{busy ? 'Hide' : action ? 'Cancel' : 'Done'}</Button>
      {#if action}<Button type="submit" variant="primary" {busy} {disabled}>{action}</Button>{/if}
    </div>
    <div class="close"><Button variant="ghost" icon={X} label="Close" onclick={() => dialog.close()} /></div>
  </form>
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 48px);
    max-height: calc(100vh - 48px);
    padding: 0;
    border: 1px solid var(--border);
    border-radius: var(--radius-large);
    background: var(--surface);
    color: inherit;
    box-shadow: var(--shadow);
  }
  dialog[open] {
    display: flex;
  }
  dialog::backdrop {
    background: var(--backdrop);
  }
  form {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }
  h2 {
    flex: none;
    padding: 14px 48px 8px 20px;
    font-size: var(--text-title);
  }
  .body {
    flex: 1;
    min-height: 0;
    padding: 6px 20px 16px;
    overflow: auto;
  }
  .failure {
    padding: 0 20px 12px;
  }
  .footer {
    padding: 10px 20px;
    border-top: 1px solid var(--border);
    background: var(--panel);
  }
  .close {
    position: absolute;
    top: 10px;
    right: 10px;
  }
</style>
