<script lang="ts">
  import katex from 'katex';
  import 'katex/dist/katex.min.css';

  let { tex, display = false }: { tex: string; display?: boolean } = $props();
</script>

<span
  {@attach (element) =>
    katex.render(display ? `\\displaystyle ${tex}` : tex, element, { throwOnError: false })}
></span>

<style>
  span :global(.katex) {
    position: relative;
    font-size: 1.15em;
  }
</style>
