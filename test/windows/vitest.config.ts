// What `npm run test:windows` runs. Windows' native libraries cannot be had here, so the kernel is the portable one.
import { defineConfig } from 'vitest/config';
import { ROOT } from '../../native-worker/paths.ts';
import { onKernel } from '../../vitest.config.ts';

const { test } = onKernel('portable', 'test');

export default defineConfig({
  root: ROOT,
  test: {
    ...test,
    include: ['test/{cli,db,windows}/*.test.ts'],
    // Windows has no signals.
    exclude: ['test/cli/signals.test.ts'],
    reporters: ['verbose'],
    globalSetup: ['test/support/setup-build.ts'],
  },
});
