<!-- A mesh's nodes in three dimensions: to turn, to pick from, and to show a mode on. -->
<script lang="ts">
  import type { Mesh } from '../../core/models/mesh/mesh.ts';
  import { formatNumber } from '../../views/format.ts';
  import { currentTheme } from '../plots/appearance.ts';
  import { boundsOf, type Camera, FIRST_CAMERA, moved, nodeAt, project } from './camera.ts';
  import { type Mark, paint } from './paint.ts';

  interface Props {
    label: string;
    mesh: Pick<Mesh, 'nodes' | 'positions'>;
    /** The nodes that have rows. The others are drawn in grey, and cannot be picked. */
    free?: ReadonlySet<number>;
    marks?: readonly Mark[];
    /** Each node's displacement, of which `amount` is shown. */
    motion?: Float64Array;
    amount?: number;
    weights?: Float32Array;
    onpick?: (node: number) => void;
  }

  let { label, mesh, free, marks = [], motion, amount, weights, onpick }: Props = $props();

  /** Of a key press, in radians and as a factor; and of a pixel's drag. */
  const STEP = { turn: Math.PI / 18, zoom: 1.25, drag: 0.01 };
  /** A press that moves less than this many pixels is a click. */
  const CLICK = 4;
  const MOVES: Readonly<Partial<Record<string, Partial<Camera>>>> = {
    ArrowLeft: { turn: -STEP.turn },
    ArrowRight: { turn: STEP.turn },
    ArrowUp: { tilt: -STEP.turn },
    ArrowDown: { tilt: STEP.turn },
    '+': { zoom: STEP.zoom },
    '-': { zoom: 1 / STEP.zoom },
  };

  const id = $props.id();
  let width = $state(0);
  let height = $state(0);
  let camera = $state.raw(FIRST_CAMERA);
  let cursor = $state<number>();
  let dragged: number | undefined;

  const bounds = $derived(boundsOf(mesh.positions));
  const frame = $derived({ camera, bounds, width, height });
  const points = $derived(project(frame, mesh.positions, motion, amount));
  const isFree = (index: number): boolean => free?.has(mesh.nodes[index]) ?? true;

  function describe(index: number): string {
    const place = Array.from(mesh.positions.subarray(3 * index, 3 * index + 3), (x) => formatNumber(x, 4));
    return `Node ${mesh.nodes[index]} at (${place.join(', ')})`;
  }

  function draw(canvas: HTMLCanvasElement): void {
    // The colours come from the style sheet, which follows the theme.
    currentTheme();
    const own: Mark[] = cursor === undefined ? [] : [{ index: cursor, role: 'cursor', label: '' }];
    paint(canvas, frame, { points, weights, isHeld: free && ((k) => !isFree(k)), marks: [...marks, ...own] });
  }

  function stepCursor(from: number, by: number): void {
    const { length } = mesh.nodes;
    const order = Array.from({ length }, (_, k) => (((from + by * (k + 1)) % length) + length) % length);
    cursor = order.find(isFree);
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key } = event;
    const move = MOVES[key];
    if (move) camera = moved(camera, move);
    else if (key === '0') camera = FIRST_CAMERA;
    else if (!onpick) return;
    else if (key === 'PageDown' || key === 'Home') stepCursor(key === 'Home' ? -1 : (cursor ?? -1), 1);
    else if (key === 'PageUp' || key === 'End') stepCursor(key === 'End' ? 0 : (cursor ?? 0), -1);
    else if (key !== 'Enter' && key !== ' ') return;
    else if (cursor !== undefined) onpick(mesh.nodes[cursor]);
    event.preventDefault();
  }

  function onpointermove({ offsetX, offsetY, movementX, movementY }: PointerEvent): void {
    if (dragged === undefined) {
      if (onpick) cursor = nodeAt(points, offsetX, offsetY, isFree);
      return;
    }
    dragged += Math.hypot(movementX, movementY);
    if (dragged > CLICK) camera = moved(camera, { turn: STEP.drag * movementX, tilt: STEP.drag * movementY });
  }

  function onpointerup({ offsetX, offsetY }: PointerEvent): void {
    const hit =
      dragged !== undefined && dragged <= CLICK ? nodeAt(points, offsetX, offsetY, isFree) : undefined;
    dragged = undefined;
    if (hit !== undefined) onpick?.(mesh.nodes[hit]);
  }

  function onpointerdown(event: PointerEvent): void {
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    dragged = 0;
  }

  function onwheel(event: WheelEvent): void {
    event.preventDefault();
    camera = moved(camera, { zoom: STEP.zoom ** -Math.sign(event.deltaY) });
  }
</script>

<div class="view">
  <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
  <div
    class="stage"
    role="application"
    aria-label={label}
    aria-describedby="{id}-keys"
    tabindex="0"
    bind:clientWidth={width}
    bind:clientHeight={height}
    {onkeydown}
    {onpointerdown}
    {onpointermove}
    {onpointerup}
    {onwheel}
  >
    <canvas {@attach draw}></canvas>
    <p class="readout small" aria-live="polite">{cursor === undefined ? '' : describe(cursor)}</p>
  </div>
  <p id="{id}-keys" class="small muted">
    Drag or use the arrow keys to turn; scroll, + or − to zoom.
    {#if onpick}Click a node, or step with Page Up and Page Down and press Enter.{/if}
  </p>
</div>

<style>
  .view {
    display: grid;
    grid-template-rows: minmax(240px, 1fr) auto;
    gap: 4px;
    min-width: 0;
  }
  .stage {
    position: relative;
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
    cursor: crosshair;
    touch-action: none;
  }
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
  }
  .readout {
    position: absolute;
    top: 6px;
    left: 8px;
    pointer-events: none;
  }
</style>
