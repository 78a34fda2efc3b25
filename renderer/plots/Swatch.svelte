<!-- A run's colour, line style and marker. -->
<script lang="ts">
  import { SWATCH_WIDTH, swatchShapes, type Theme } from '../../views/plots/ink.ts';
  import type { Look } from '../../views/plots/plot.ts';
  import { currentTheme } from './appearance.ts';
  import Picture from './Picture.svelte';

  let { style, look, theme }: { style: Look['style']; look?: Look; theme?: Theme } = $props();

  const HEIGHT = 12;
  const shapes = $derived(
    swatchShapes(
      look ?? { name: '', style, line: 'straight', marker: 'own' },
      0,
      HEIGHT / 2,
      theme ?? currentTheme(),
    ),
  );
</script>

<Picture scene={{ width: SWATCH_WIDTH, height: HEIGHT, shapes }} />
