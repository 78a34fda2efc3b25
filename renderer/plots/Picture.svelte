<!-- A scene as SVG. Without a label it is decoration. -->
<script lang="ts">
  import type { Scene } from '../../views/plots/scene.ts';
  import { paintSvg } from './svg.ts';

  interface Props {
    scene: Scene;
    label?: string;
    /** The run whose curves stand out, by fading those of the others. */
    highlighted?: number;
  }

  let { scene, label, highlighted }: Props = $props();

  function highlight(svg: SVGSVGElement): void {
    const present = scene.shapes.some((shape) => shape.type === 'path' && shape.runId === highlighted);
    for (const path of svg.querySelectorAll<SVGElement>('[data-run]')) {
      const faded = highlighted !== undefined && present && path.dataset.run !== String(highlighted);
      path.classList.toggle('faded', faded);
    }
  }

  let svg: SVGSVGElement;
  $effect(() => paintSvg(svg, scene));
  $effect(() => highlight(svg));
</script>

<svg bind:this={svg} role={label && 'img'} aria-label={label} aria-hidden={label ? undefined : true}></svg>

<style>
  svg {
    display: block;
    flex: none;
  }
  svg :global(.faded) {
    fill-opacity: 0.14;
    stroke-opacity: 0.14;
  }
</style>
