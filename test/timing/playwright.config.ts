import { defineConfig } from '@playwright/test';
import shared from '../../playwright.config.ts';

// Specs that measure the app for bench/. They judge no time, and are no part of `npm test`.
export default defineConfig(shared, {
  testDir: '.',
  globalSetup: '../support/setup-app.ts',
  outputDir: '../../test-results',
  timeout: 900_000,
});
