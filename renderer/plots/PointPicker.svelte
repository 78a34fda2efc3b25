<!-- Places and drags shifts, points, poles or zeros, on the complex plane or on the Bode plot. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { tick } from 'svelte';
  import type { ModelAnalysis } from '../../core/analysis/results.ts';
  import { complex } from '../../core/linalg/complex.ts';
  import { withConjugates } from '../../core/linalg/conjugates.ts';
  import type { Complex } from '../../core/linalg/types.ts';
  import type { PointRole } from '../../core/options.ts';
  import type { ModelRecord } from '../../db/records.ts';
  import { capitalized, formatPoint } from '../../views/format.ts';
  import Button from '../controls/Button.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { bodeBackdrop, planeBackdrop, typicalFrequency } from './backdrops.ts';
  import type { Editing, Handle, Place } from './editing.ts';
  import PlotSurface from './PlotSurface.svelte';
  import { frequencyOf, leadersOf, pointAt, retuned, tidy } from './points.ts';

  interface Props {
    model: ModelRecord;
    analysis: ModelAnalysis;
    role: PointRole;
    points: readonly Complex[];
    onChange: (points: Complex[]) => void;
  }

  let { model, analysis, role, points, onChange }: Props = $props();

  const BACKDROPS = [
    { value: 'plane', label: 'Complex plane' },
    { value: 'bode', label: 'Bode plot' },
  ];

  let backdrop = $state('plane');
  let root: HTMLElement;
  const { sampleTime } = $derived(model.summary);
  const noun = $derived(role.slice(0, -1));
  const leaders = $derived(leadersOf(points));
  const onBode = $derived(backdrop === 'bode' && analysis.response !== undefined);

  // The axes make room for points that were typed in, but stand still under those that are placed here.
  let placedHere = '';
  let typed = $state.raw<readonly Complex[]>([]);
  $effect(() => {
    if (JSON.stringify(leaders) !== placedHere) typed = leaders;
  });

  const plot = $derived(
    onBode ? bodeBackdrop(model, analysis, typed) : planeBackdrop(model, analysis, role, typed),
  );

  function change(next: readonly Complex[]): void {
    placedHere = JSON.stringify(next);
    onChange(withConjugates(next));
  }

  const append = (point: Complex): void => change([...leaders, tidy(point, sampleTime)]);

  function handlesOf(leader: Complex, id: number): Handle[] {
    const label = (point: Complex): string => `${capitalized(noun)} ${formatPoint(point)}`;
    if (onBode) return [{ id, label: label(leader), x: frequencyOf(leader, sampleTime) }];
    return withConjugates([leader]).map((point) => ({ id, label: label(point), x: point.re, y: point.im }));
  }

  function move(id: number, { x, y }: Place): void {
    const point = onBode ? retuned(leaders[id], x, sampleTime) : complex(x, y);
    change(leaders.with(id, tidy(point, sampleTime)));
  }

  const editing: Editing = $derived({
    handles: leaders.flatMap(handlesOf),
    pick: ({ x, y }) => append(onBode ? pointAt(x, role, sampleTime) : complex(x, y)),
    move,
    remove: (id) => change(leaders.toSpliced(id, 1)),
  });

  async function add(): Promise<void> {
    const id = leaders.length;
    append(pointAt(typicalFrequency(analysis, id), role, sampleTime));
    await tick();
    root.querySelector<HTMLElement>(`[data-handle="${id}"]`)?.focus();
  }
</script>

<div class="picker" bind:this={root}>
  <div class="row">
    {#if analysis.response}<Segmented label="Place on" options={BACKDROPS} bind:value={backdrop} />{/if}
    <span class="grow"></span>
    <Button small icon={Plus} onclick={add}>Add a pair</Button>
    <Button small disabled={points.length === 0} onclick={() => change([])}>Clear</Button>
  </div>
  <PlotSurface {plot} {editing} />
  <p class="small muted">
    Click to place a {noun}, and drag it or use the arrow keys to move it; its conjugate follows. Right-click
    or Delete removes it. The wheel zooms, and 0 shows all.
  </p>
</div>

<style>
  .picker {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 6px;
    min-width: 0;
    height: 100%;
  }
</style>
