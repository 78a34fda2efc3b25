<!-- A pane at a side of the window. Its inner edge can be dragged, and its width is remembered. -->
<script lang="ts">
  import { type Snippet, untrack } from 'svelte';

  interface Props {
    label: string;
    side: 'left' | 'right';
    initialWidth: number;
    children: Snippet;
  }

  let { label, side, initialWidth, children }: Props = $props();

  const [NARROWEST, WIDEST, KEY_STEP] = [200, 560, 16];
  const key = $derived(`${side}-pane-width`);
  let width = $state(untrack(() => Number(localStorage.getItem(key)) || Math.round(initialWidth)));

  function resize(wanted: number): void {
    width = Math.round(Math.max(NARROWEST, Math.min(WIDEST, wanted)));
    localStorage.setItem(key, String(width));
  }

  function drag({ currentTarget, pointerId, clientX }: PointerEvent & { currentTarget: HTMLElement }): void {
    if (currentTarget.hasPointerCapture(pointerId)) resize(side === 'left' ? clientX : innerWidth - clientX);
  }

  function nudge(event: KeyboardEvent): void {
    const direction = Number(event.key === 'ArrowRight') - Number(event.key === 'ArrowLeft');
    resize(width + KEY_STEP * (side === 'left' ? direction : -direction));
  }
</script>

<aside class={side} aria-label={label} style:width="{width}px">
  {@render children()}
  <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions (a separator that takes the focus is a widget) -->
  <div
    role="separator"
    tabindex="0"
    aria-label="Width of the {label.toLowerCase()} pane"
    aria-orientation="vertical"
    aria-valuenow={width}
    aria-valuemin={NARROWEST}
    aria-valuemax={WIDEST}
    onpointerdown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
    onpointermove={drag}
    ondblclick={() => resize(initialWidth)}
    onkeydown={nudge}
  ></div>
</aside>

<style>
  aside {
    position: relative;
    display: flex;
    flex: none;
    flex-direction: column;
    max-width: 32vw;
    background: var(--panel);
  }
  .left {
    border-right: 1px solid var(--border);
  }
  .right {
    border-left: 1px solid var(--border);
  }
  div {
    position: absolute;
    z-index: 1;
    inset-block: 0;
    width: 5px;
    outline: none;
    cursor: col-resize;
    user-select: none;
  }
  div:hover,
  div:focus-visible {
    background: var(--accent);
  }
  .left > div {
    right: -3px;
  }
  .right > div {
    left: -3px;
  }
</style>
