import { sqliteBinding } from '../db/sqlite-binding.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { buildApp } from './build.ts';
import { type AppCommand, appCommand } from './electron/app-command.ts';
import { ensureXvfb } from './electron/system.ts';

/** Builds the app and provisions all that it needs. Each step does nothing when it is up to date. */
export async function setUpApp(): Promise<AppCommand> {
  await buildApp();
  loadKernel({ threads: 1, onNotice: console.error });
  return appCommand();
}

export async function setUpTests(): Promise<void> {
  await setUpApp();
  sqliteBinding();
  ensureXvfb();
}
