import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  root: import.meta.dirname,
  base: './',
  plugins: [svelte()],
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    // The oldest supported runtime, Electron 33.
    target: 'chrome130',
    sourcemap: true,
    // The content security policy allows no data: URLs for fonts, and no inline scripts.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    // The bundle is read from disk, so its size on a network does not matter.
    reportCompressedSize: false,
    chunkSizeWarningLimit: 4000,
  },
});
