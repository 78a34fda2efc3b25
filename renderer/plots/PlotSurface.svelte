<!-- A plot that fills its box, with a cursor, zoom and pan by pointer and by keyboard. -->
<script lang="ts">
  import { contains } from '../../views/plots/geometry.ts';
  import { layoutPlot } from '../../views/plots/layout.ts';
  import type { Plot } from '../../views/plots/plot.ts';
  import { formatReading } from '../../views/plots/readout.ts';
  import type { Box } from '../../views/plots/scene.ts';
  import { currentTheme, measureInWindow as measure } from './appearance.ts';
  import { Cursor } from './cursor.svelte.ts';
  import { deferred } from './deferred.svelte.ts';
  import { ARROWS, placeAt, type Editing } from './editing.ts';
  import Handles from './Handles.svelte';
  import { PlotLink } from './link.svelte.ts';
  import Picture from './Picture.svelte';
  import Readout from './Readout.svelte';
  import { Zoom, ZOOM_STEP, type Drawn } from './zoom.svelte.ts';

  interface Props {
    plot: Plot;
    link?: PlotLink;
    zoom?: Zoom;
    editing?: Editing;
    /** Leaves out the legend and the cursor's values. */
    bare?: boolean;
    /** Leaves out the legend and the axes' names. */
    compact?: boolean;
    /** Takes over the left and right arrows. */
    onstep?: (direction: number) => void;
  }

  let {
    plot,
    link = new PlotLink(),
    zoom = new Zoom(() => link),
    editing,
    bare,
    compact,
    onstep,
  }: Props = $props();

  /** In pixels. */
  const LEAST_SIZE = 60;
  const LEAST_DRAG = 4;
  const KEY_PAN = 40;
  /** The turn of the wheel that magnifies by e. */
  const WHEEL_SCALE = 400;

  let width = $state(0);
  let height = $state(0);
  let visible = $state(false);
  let keyboard = $state(false);
  let selection = $state.raw<Box>();
  let drag:
    { from: Drawn; x: number; y: number; handle?: number; boxing: boolean; moved: boolean } | undefined;
  /** The axes stand still while a handle is dragged, however the data follow it. */
  let held = $state.raw<Drawn>();
  let surface = $state() as HTMLElement;

  // By value, so that zooming one sweep does not redraw the plots of the others.
  const x = $derived(zoom.viewport(plot).x);
  const y = $derived(zoom.viewport(plot).y);
  const layout = deferred(() => {
    if (!visible || Math.min(width, height) < LEAST_SIZE) return undefined;
    const shown = held ? { ...plot, x: held.plot.x, y: held.plot.y } : plot;
    const options = {
      width,
      height,
      theme: currentTheme(),
      measure,
      viewport: held?.frame.domain ?? { x, y },
    };
    return () => {
      const scene = layoutPlot(shown, { ...options, compact, legend: bare || compact ? 'none' : 'brief' });
      zoom.drawn = { plot: shown, frame: scene.frame };
      return scene;
    };
  });
  const cursor = new Cursor(
    () => zoom.drawn,
    () => link,
  );

  function watchVisibility(element: HTMLElement): () => void {
    const observer = new IntersectionObserver((entries) => (visible = !!entries.at(-1)?.isIntersecting));
    observer.observe(element);
    return () => observer.disconnect();
  }

  function pixelOf({ clientX, clientY }: MouseEvent): { x: number; y: number } {
    const { left, top } = surface.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  function onpointerdown(event: PointerEvent): void {
    const [from, at] = [zoom.drawn, pixelOf(event)];
    const handle = (event.target as HTMLElement).dataset.handle;
    if (event.button !== 0 || !from || !(handle || contains(from.frame.box, at.x, at.y))) return;
    drag = { from, ...at, handle: handle ? Number(handle) : undefined, boxing: event.shiftKey, moved: false };
    if (handle) held = from;
    surface.setPointerCapture(event.pointerId);
  }

  function onpointermove(event: PointerEvent): void {
    const at = pixelOf(event);
    keyboard = false;
    if (!drag) return cursor.moveTo(at.x, at.y);
    const [dx, dy] = [at.x - drag.x, at.y - drag.y];
    drag.moved ||= Math.hypot(dx, dy) >= LEAST_DRAG;
    if (!drag.moved) return;
    cursor.leave();
    if (drag.handle !== undefined) return editing?.move?.(drag.handle, placeAt(drag.from.frame, at.x, at.y));
    if (!drag.boxing) return zoom.pan(drag.from, dx, dy);
    const [left, top] = [Math.min(at.x, drag.x), Math.min(at.y, drag.y)];
    selection = { left, top, right: left + Math.abs(dx), bottom: top + Math.abs(dy) };
  }

  function onpointerup(): void {
    if (!drag) return;
    if (selection) zoom.show(drag.from, selection, selection.bottom - selection.top > LEAST_DRAG);
    else if (!drag.moved && drag.handle === undefined)
      editing?.pick?.(placeAt(drag.from.frame, drag.x, drag.y));
  }

  /** The wheel scrolls the page, until the plot has been clicked or Ctrl is held. */
  function onwheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey && !surface.contains(document.activeElement)) return;
    event.preventDefault();
    zoom.magnify(Math.exp(-event.deltaY / WHEEL_SCALE), pixelOf(event));
  }

  function keyAction({ key, shiftKey }: KeyboardEvent): (() => void) | undefined {
    const [arrow, from] = [ARROWS[key], zoom.drawn];
    if (!arrow || !from) {
      const zoomIn = (): void => zoom.magnify(ZOOM_STEP);
      return { '+': zoomIn, '=': zoomIn, '-': () => zoom.magnify(1 / ZOOM_STEP), '0': () => zoom.reset() }[
        key
      ];
    }
    const [across, up] = arrow;
    if (shiftKey) return () => zoom.pan(from, -across * KEY_PAN, up * KEY_PAN, up !== 0);
    if (onstep) return () => onstep(across + up);
    return () => (across === 0 ? cursor.climb(up) : cursor.step(across));
  }

  function onkeydown(event: KeyboardEvent): void {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : keyAction(event);
    if (!action) return;
    event.preventDefault();
    keyboard = true;
    action();
  }

  const spoken = $derived(keyboard && cursor.active ? cursor.readings[0] : undefined);
</script>

<!-- The role is interactive in ARIA, though not in Svelte's list. -->
<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  bind:this={surface}
  bind:clientWidth={width}
  bind:clientHeight={height}
  class="surface"
  role="application"
  aria-roledescription="plot"
  aria-label="{plot.title}: {plot.y.label} against {plot.x.label}"
  aria-keyshortcuts="ArrowLeft ArrowRight Shift+ArrowLeft Shift+ArrowRight Plus - 0"
  tabindex="0"
  {onpointerdown}
  {onpointermove}
  {onpointerup}
  {onwheel}
  {onkeydown}
  onlostpointercapture={() => (drag = selection = held = undefined)}
  onpointerleave={() => cursor.leave()}
  onblur={() => cursor.leave()}
  ondblclick={() => editing?.pick || zoom.reset()}
  {@attach watchVisibility}
>
  {#if layout.current && zoom.drawn}
    <div class="picture"><Picture scene={layout.current} highlighted={link.highlighted} /></div>
    {#if visible}<Readout
        drawn={zoom.drawn}
        {cursor}
        values={!bare && (!compact || cursor.active)}
        {surface}
      />{/if}
    {#if editing}<Handles {editing} frame={zoom.drawn.frame} />{/if}
  {/if}
  {#if selection}
    <div
      class="selection"
      style:left="{selection.left}px"
      style:top="{selection.top}px"
      style:width="{selection.right - selection.left}px"
      style:height="{selection.bottom - selection.top}px"
    ></div>
  {/if}
  <p class="visually-hidden" aria-live="polite">
    {#if spoken}{spoken.series.name}: {formatReading(spoken)}{/if}
  </p>
</div>

<style>
  .surface {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: hidden;
    border-radius: var(--radius);
    outline-offset: -2px;
    cursor: crosshair;
    touch-action: none;
    user-select: none;
  }
  .picture {
    position: absolute;
    pointer-events: none;
  }
  .selection {
    position: absolute;
    border: 1px solid var(--accent);
    background: color-mix(in srgb, var(--accent) 12%, transparent);
  }
</style>
