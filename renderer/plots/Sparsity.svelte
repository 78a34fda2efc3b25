<script lang="ts">
  import type { SparsityPattern } from '../../core/analysis/results.ts';
  import { describeSparsity, sparsityScene } from '../../views/plots/sparsity.ts';
  import { currentTheme } from './appearance.ts';
  import Picture from './Picture.svelte';

  let { pattern }: { pattern: SparsityPattern } = $props();

  const SIDE = 130;
  const [shape, entries] = $derived(describeSparsity(pattern));
</script>

<figure>
  <Picture scene={sparsityScene(pattern, SIDE, currentTheme())} label="Where {pattern.role} has entries" />
  <figcaption>{shape}<br /><span class="muted">{entries}</span></figcaption>
</figure>

<style>
  figcaption {
    margin-top: 4px;
    font-size: 11px;
  }
</style>
