// Completes the app's folder, between electron-builder's packing and its signing.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FMU_FOLDER, gatherFmuLibraries } from '../../native-worker/fmu/libraries.ts';
import { ROOT, RUNTIME_FOLDER } from '../../native-worker/paths.ts';
import { EXTERNAL } from '../bundle.ts';
import { copyModules, manifestOf, noticeOf, withDependencies } from './modules.ts';
import { pinsOf, type Target } from './pins.ts';
import { LICENCES } from './runtime.ts';

export const RESOURCES = join(ROOT, 'scripts', 'packaging', 'resources');

/** Dependencies with which an npm package builds itself. An installer is built already. */
const BUILD_TOOLS = ['esbuild', 'node-gyp', 'tsx'];

/** Development dependencies whose code or fonts are in the window's bundle. */
const IN_RENDERER = ['@lucide/svelte', 'inter-ui', 'katex', 'svelte'];

function overview(target: Target): string {
  return [
    'Third-party software in Ritz',
    '',
    'Electron and Chromium: LICENSE.electron.txt and LICENSES.chromium.html, which come with the app.',
    `Node ${pinsOf(target).node.version}: node.txt`,
    'npm packages: npm.txt',
    'Native libraries: libraries.txt',
    '',
    'UMFPACK and parts of CHOLMOD are under the GNU GPL. KLU, BTF and the rest of CHOLMOD are under the GNU LGPL.',
    "GCC's run-time libraries are under the GPL with its run-time exception, and libquadmath under the LGPL.",
    'The texts of these licences are in this folder.',
    '',
  ].join('\n');
}

/** `runtime` is the folder of the target's pinned files. */
export function completeApp(app: string, target: Target, runtime: string): void {
  const folder = join(app, RUNTIME_FOLDER);
  const command = target.platform === 'win32' ? 'ritz.cmd' : 'ritz';
  // Links between libraries must stay relative, or they would point into the builder's cache.
  cpSync(runtime, folder, { recursive: true, verbatimSymlinks: true });
  cpSync(join(RESOURCES, command), join(folder, 'bin', command));
  gatherFmuLibraries(join(folder, FMU_FOLDER));
  copyModules(
    EXTERNAL.filter((name) => name !== 'electron'),
    ROOT,
    app,
    target,
  );

  const shipped = Object.keys(manifestOf(ROOT).dependencies!).filter((name) => !BUILD_TOOLS.includes(name));
  const notices = withDependencies([...shipped, ...IN_RENDERER], ROOT).map(noticeOf);
  writeFileSync(join(folder, LICENCES, 'npm.txt'), `${notices.join('\n\n')}\n`);
  writeFileSync(join(folder, LICENCES, 'README.txt'), overview(target));
}
