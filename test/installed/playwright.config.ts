import { defineConfig } from '@playwright/test';
import base from '../../playwright.config.ts';

/** For the app that `npm run dist` has made. Nothing is built or provisioned. */
export default defineConfig({
  ...base,
  testDir: '.',
  globalSetup: undefined,
  outputDir: '../../test-results',
});
