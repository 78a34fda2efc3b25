<!-- The movable points of a plot. Their keys are handled here, and dragging by the surface beneath. -->
<script lang="ts">
  import { contains } from '../../views/plots/geometry.ts';
  import type { Frame } from '../../views/plots/layout.ts';
  import { ARROWS, placeAt, SNAP, type Editing } from './editing.ts';

  let { editing, frame }: { editing: Editing; frame: Frame } = $props();

  /** In pixels. The plain step is long enough to leave the real axis. */
  const STEPS = { plain: SNAP + 1, fine: 1 };

  const placed = $derived(
    (editing.handles ?? []).map((handle, k, all) => ({
      ...handle,
      twin: all[k - 1]?.id === handle.id,
      left: frame.x(handle.x),
      top: handle.y === undefined ? frame.box.top + 10 : frame.y(handle.y),
    })),
  );

  function remove(event: Event, id: number): void {
    event.preventDefault();
    (event.currentTarget as HTMLElement).closest<HTMLElement>('[role="application"]')?.focus();
    editing.remove?.(id);
  }

  function onkeydown(event: KeyboardEvent, { id, left, top }: (typeof placed)[number]): void {
    const arrow = ARROWS[event.key];
    if (event.key === 'Delete' || event.key === 'Backspace') remove(event, id);
    else if (!arrow) return;
    event.preventDefault();
    event.stopPropagation();
    const step = event.shiftKey ? STEPS.fine : STEPS.plain;
    if (arrow) editing.move?.(id, placeAt(frame, left + arrow[0] * step, top - arrow[1] * step));
  }
</script>

{#each placed as handle (`${handle.id} ${handle.twin}`)}
  {#if contains(frame.box, handle.left, handle.top)}
    {#if handle.y === undefined}
      <div
        class="line"
        style:left="{handle.left}px"
        style:top="{handle.top}px"
        style:height="{frame.box.bottom - handle.top}px"
      ></div>
    {/if}
    <button
      type="button"
      class={{ twin: handle.twin }}
      data-handle={handle.id}
      aria-label={handle.label}
      title={handle.label}
      tabindex={handle.twin ? -1 : 0}
      style:left="{handle.left}px"
      style:top="{handle.top}px"
      onkeydown={(event) => onkeydown(event, handle)}
      oncontextmenu={(event) => remove(event, handle.id)}
    ></button>
  {/if}
{/each}

<style>
  .line {
    position: absolute;
    border-left: 1px solid var(--accent);
    translate: -0.5px;
    pointer-events: none;
  }
  button:enabled {
    position: absolute;
    width: 14px;
    height: 14px;
    border: 2px solid var(--surface);
    border-radius: 50%;
    background: var(--accent);
    box-shadow: 0 0 0 1px var(--accent);
    translate: -50% -50%;
    outline-offset: 2px;
    cursor: grab;
  }
  button.twin {
    background: var(--surface);
  }
</style>
