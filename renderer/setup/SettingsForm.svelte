<!-- A form that fills the settings pane: sections that scroll, above a footer that stays. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    onsubmit?: () => unknown;
    oninput?: () => void;
    children: Snippet;
    footer: Snippet;
  }

  let { label, onsubmit, oninput, children, footer }: Props = $props();

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onsubmit?.();
  }
</script>

<form aria-label={label} onsubmit={submit} {oninput}>
  <div class="sections">{@render children()}</div>
  <div class="footer stack">{@render footer()}</div>
</form>

<style>
  form {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
  .sections {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 18px;
    padding: 12px;
    overflow: hidden auto;
  }
  .sections > :global(section),
  .footer {
    gap: 8px;
  }
  .footer {
    padding: 10px 12px;
    border-top: 1px solid var(--border);
  }
</style>
