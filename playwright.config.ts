import { defineConfig } from '@playwright/test';

// Only a hung test should reach these limits, however slow or busy the machine is.
export default defineConfig({
  testDir: 'test/app',
  testMatch: '*.spec.ts',
  globalSetup: './test/support/setup-app.ts',
  timeout: 300_000,
  expect: { timeout: 60_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
