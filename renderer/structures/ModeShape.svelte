<!-- One mode on its mesh: a structure swings, and temperatures colour their nodes. -->
<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import { prefersReducedMotion } from 'svelte/motion';
  import type { Mesh } from '../../core/models/mesh/mesh.ts';
  import Button from '../controls/Button.svelte';
  import { boundsOf } from './camera.ts';
  import NodeView from './NodeView.svelte';

  interface Props {
    title: string;
    mesh: Pick<Mesh, 'nodes' | 'positions'>;
    motion: Float64Array;
    isHeat: boolean;
  }

  let { title, mesh, motion, isHeat }: Props = $props();

  /** The largest swing as a share of the structure's radius, and the milliseconds that one takes. */
  const SWING = { share: 0.1, period: 1600 };

  let isPlaying = $state(!prefersReducedMotion.current);
  let phase = $state(1);

  const sizes = $derived(
    Float32Array.from(mesh.nodes, (_, k) => Math.hypot(...motion.subarray(3 * k, 3 * k + 3))),
  );
  const largest = $derived(sizes.reduce((a, b) => Math.max(a, b), 0) || 1);
  const weights = $derived(sizes.map((size) => size / largest));
  const reach = $derived((SWING.share * boundsOf(mesh.positions).radius) / largest);

  $effect(() => {
    if (!isPlaying || isHeat) return;
    let request = requestAnimationFrame(function step(now) {
      phase = Math.sin((2 * Math.PI * now) / SWING.period);
      request = requestAnimationFrame(step);
    });
    return () => {
      cancelAnimationFrame(request);
      phase = 1;
    };
  });
</script>

<div class="shape card">
  <div class="row">
    <h2 class="caption grow">{title}</h2>
    {#if !isHeat}
      <Button small icon={isPlaying ? Pause : Play} onclick={() => (isPlaying = !isPlaying)}>
        {isPlaying ? 'Pause' : 'Play'}
      </Button>
    {/if}
  </div>
  <NodeView label={title} {mesh} {weights} motion={isHeat ? undefined : motion} amount={phase * reach} />
</div>

<style>
  .shape {
    display: grid;
    grid-template-rows: auto 320px;
    gap: 6px;
    padding: 10px;
  }
</style>
