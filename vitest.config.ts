import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

/** Only a hung test should reach this, however slow or busy the machine is. */
const TIMEOUT_MS = 300_000;

/** These tests mock modules, or change a thread's kernel, pool or limits. Each file gets a fresh process. */
const ISOLATED = ['test/{db,main,renderer,scripts,windows,worker}/**/*.test.ts'];

/** The others share a process for each core, in which Node loads the numerics once, and warms them up once. */
const SHARED = {
  isolate: false,
  setupFiles: ['test/support/setup-kernel.ts', 'test/support/setup-shared.ts'],
  execArgv: ['--import', './test/support/typescript-hooks.js'],
  server: { deps: { external: [/(?<!\/test)\/(core|native-worker)\/.*\.ts$/] } },
};

export function onKernel(
  kernel: 'native' | 'portable',
  tests: string,
  settings: TestProjectInlineConfiguration['test'] = {},
): TestProjectInlineConfiguration {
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
      ...settings,
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: '100%',
    globalSetup: ['test/support/setup-build.ts'],
    projects: [
      onKernel('native', 'test', { ...SHARED, exclude: ISOLATED }),
      onKernel('portable', 'test/core', SHARED),
      onKernel('native', 'test', { name: 'native-isolated', include: ISOLATED }),
    ],
  },
});
