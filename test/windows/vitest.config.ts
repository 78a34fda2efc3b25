// What `npm run test:windows` runs. Windows' native libraries cannot be had here, so the kernel is the portable one.
import { defineConfig } from 'vitest/config';
import { ROOT } from '../../native-worker/paths.ts';
import { onKernel } from '../../vitest.config.ts';

const { test } = onKernel('portable', 'test');

export default defineConfig({
  root: ROOT,
  test: {
    ...test,
    include: ['test/{cli,db,windows}/*.test.ts', 'test/formats/fmu.test.ts'],
    // The first needs signals, and the second npm, which the installer's Node lacks.
    exclude: ['test/cli/{signals,manual-commands}.test.ts'],
    // Starting a worker and loading Ritz into it takes longer under Wine than most files' tests.
    isolate: false,
    reporters: ['verbose'],
    globalSetup: ['test/support/setup-build.ts'],
  },
});
