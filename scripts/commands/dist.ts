import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'electron-builder';
import { ROOT } from '../../native-worker/paths.ts';
import { buildApp } from '../build.ts';
import { electronRuntime } from '../electron/runtime.ts';

/** `npm run dist`: the unpacked Linux app, in release/. */
export async function main(): Promise<number> {
  if (process.platform !== 'linux') throw new Error('Ritz can so far be packaged only on Linux, for Linux.');
  await buildApp();
  const { folder, version, pinned } = await electronRuntime();
  await build({
    projectDir: ROOT,
    linux: ['dir'],
    publish: 'never',
    config: {
      electronDist: folder,
      electronVersion: version,
      // The pinned runtime's launcher lies where the app goes.
      afterExtract: ({ appOutDir }) =>
        rmSync(join(appOutDir, 'resources', 'app'), { recursive: true, force: true }),
    },
  });
  if (pinned)
    console.error(`This build holds the pinned Electron ${version}. It is for trials: do not publish it.`);
  return 0;
}
