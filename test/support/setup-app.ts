import { buildApp } from '../../scripts/build.ts';
import { appCommand } from '../../scripts/electron/app-command.ts';
import { ensureXvfb } from '../../scripts/electron/system.ts';

/** Builds and provisions once, so that no test's time limit has to cover that. */
export default async function setup() {
  await buildApp();
  await appCommand();
  ensureXvfb();
}
