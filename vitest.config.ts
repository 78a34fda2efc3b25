import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

/** Only a hung test should reach this, however slow or busy the machine is. */
const TIMEOUT_MS = 300_000;

export function onKernel(kernel: 'native' | 'portable', tests: string): TestProjectInlineConfiguration {
  return {
    plugins: [svelte({ configFile: 'renderer/svelte.config.js' })],
    test: {
      name: kernel,
      include: [`${tests}/**/*.test.ts`],
      // Test files already run side by side, one to a core.
      env: { RITZ_KERNEL: kernel, OPENBLAS_NUM_THREADS: '1' },
      setupFiles: ['test/support/setup-kernel.ts'],
      testTimeout: TIMEOUT_MS,
      hookTimeout: TIMEOUT_MS,
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: '100%',
    globalSetup: ['test/support/setup-build.ts'],
    projects: [onKernel('native', 'test'), onKernel('portable', 'test/core')],
  },
});
