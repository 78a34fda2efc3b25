<!-- A run's colour, line style and marker. -->
<script lang="ts">
  import { SWATCH_WIDTH, swatchShapes } from '../../report/plots/ink.ts';
  import type { Look } from '../../report/plots/plot.ts';
  import { currentTheme } from './appearance.ts';
  import Picture from './Picture.svelte';

  let { style, look }: { style: Look['style']; look?: Look } = $props();

  const HEIGHT = 12;
  const shapes = $derived(
    swatchShapes(look ?? { name: '', style, line: 'straight', marker: 'own' }, 0, HEIGHT / 2, currentTheme()),
  );
</script>

<Picture scene={{ width: SWATCH_WIDTH, height: HEIGHT, shapes }} />
