import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type AfterPackContext, build, type Configuration } from 'electron-builder';
import { ADDON, compiledBinding } from '../../db/sqlite-binding.ts';
import { fmuLibraries } from '../../native-worker/fmu/libraries.ts';
import { ROOT, RUNTIME_FOLDER } from '../../native-worker/paths.ts';
import { buildApp } from '../build.ts';
import { electronRuntime } from '../electron/runtime.ts';
import { completeApp } from '../packaging/contents.ts';
import { checkLoading, pinnedRuntime } from '../packaging/runtime.ts';
import { TRIAL_DEB, TRIAL_NOTICE, wrapTrialDeb } from '../packaging/trial-deb.ts';

const appFolder = ({ packager, appOutDir }: AfterPackContext): string =>
  join(packager.getResourcesDir(appOutDir), 'app');

/** `npm run dist [-- --unpacked] [--publishable]`: this system's installers, in release/. */
export async function main(flags: readonly string[]): Promise<number> {
  const unknown = flags.find((flag) => !['--unpacked', '--publishable'].includes(flag));
  if (unknown) throw new Error(`There is no option ${unknown}. There are --unpacked and --publishable.`);
  const { folder, version, pinned: isTrial } = await electronRuntime();
  if (isTrial && flags.includes('--publishable'))
    throw new Error('The official Electron could not be had, and the stand-in must not be published.');
  const runtime = pinnedRuntime(process);
  checkLoading(runtime);
  const { missing } = fmuLibraries();
  if (missing.length > 0 && flags.includes('--publishable')) throw new Error(missing.join('\n'));
  for (const sentence of missing) console.error(sentence);
  await buildApp();

  let packed: AfterPackContext | undefined;
  const trial: Configuration = {
    electronDist: folder,
    // The stand-in's launcher lies where the app goes.
    afterExtract: (context) => rmSync(appFolder(context), { recursive: true, force: true }),
  };
  await build({
    projectDir: ROOT,
    dir: isTrial || flags.includes('--unpacked'),
    publish: 'never',
    config: {
      electronVersion: version,
      ...(isTrial && trial),
      // This tells electron-builder to leave node_modules alone.
      beforeBuild: async () => false,
      afterPack: (context) => {
        packed = context;
        completeApp(appFolder(context), process, runtime);
        if (!isTrial) return;
        copyFileSync(compiledBinding(), join(appFolder(context), RUNTIME_FOLDER, ADDON));
        writeFileSync(join(context.appOutDir, 'TRIAL.txt'), `${TRIAL_NOTICE}\n`);
      },
    },
  });
  if (isTrial && !flags.includes('--unpacked')) {
    wrapTrialDeb(packed!.appOutDir, packed!.packager.config);
    console.error(`Wrote ${TRIAL_DEB}.`);
  }
  if (isTrial) console.error(TRIAL_NOTICE);
  return 0;
}
