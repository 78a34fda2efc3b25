// What an installer brings besides Electron, from packages with pinned versions and hashes.
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../core/errors.ts';
import { copyLibraries } from '../../native-worker/native/fetch.ts';
import { BUNDLED_LIBRARIES } from '../../native-worker/native/platform.ts';
import { nodeFileName } from '../../native-worker/paths.ts';
import { provision } from '../../native-worker/provision.ts';
import { privateApt, runTool } from '../../native-worker/system-packages.ts';
import { unpackPinned } from '../npm-package.ts';
import PINS from './pins.json' with { type: 'json' };

export interface Target {
  readonly platform: NodeJS.Platform;
  readonly arch: string;
}

/** A package of Debian 12. */
export interface LibraryPin {
  readonly name: string;
  readonly version: string;
  readonly source: string;
  readonly sha256: string;
}

export interface Pins {
  /** An npm package that holds a stock Node. */
  readonly node: { readonly name: string; readonly version: string; readonly integrity: string };
  /** With none, the installer has only the portable kernel. */
  readonly libraries: readonly LibraryPin[];
}

export const LICENCES = 'licences';

/** Debian's copyright files refer to these texts. */
const COMMON_LICENCES = ['GPL-2', 'GPL-3', 'LGPL-2.1', 'LGPL-3', 'Apache-2.0'];

const sha256 = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex');

export function pinsOf({ platform, arch }: Target): Pins {
  const pins = (PINS as Record<string, Pins | undefined>)[`${platform}-${arch}`];
  if (pins) return pins;
  throw new Error(
    `Nothing is pinned for ${platform}-${arch}. Installers are for ${Object.keys(PINS).join(', ')}.`,
  );
}

export function checkLibrary(pin: LibraryPin, bytes: Uint8Array): void {
  if (sha256(bytes) !== pin.sha256)
    throw new Error(`${pin.name} is not the pinned package: its hash is ${sha256(bytes)}.`);
}

function downloadLibraries(pins: readonly LibraryPin[], scratch: string): void {
  try {
    privateApt(scratch)('apt-get', 'download', ...pins.map(({ name, version }) => `${name}=${version}`));
  } catch (error) {
    const remedy =
      'Build on Debian 12. If Debian has replaced a version, renew it in scripts/packaging/pins.json.';
    throw new Error(`The pinned libraries could not be had: ${messageOf(error)}. ${remedy}`, {
      cause: error,
    });
  }
}

function addLibraries(pins: readonly LibraryPin[], folder: string, scratch: string): void {
  downloadLibraries(pins, scratch);
  const tree = join(scratch, 'tree');
  for (const pin of pins) {
    const file = readdirSync(scratch).find((name) => name.startsWith(`${pin.name}_`))!;
    checkLibrary(pin, readFileSync(join(scratch, file)));
    runTool('dpkg', ['-x', file, tree], scratch);
  }
  mkdirSync(join(folder, BUNDLED_LIBRARIES));
  copyLibraries(tree, join(folder, BUNDLED_LIBRARIES));
  for (const { name, source } of pins)
    copyFileSync(join(tree, 'usr/share/doc', name, 'copyright'), join(folder, LICENCES, `${source}.txt`));
  for (const name of COMMON_LICENCES)
    copyFileSync(join('/usr/share/common-licenses', name), join(folder, LICENCES, `${name}.txt`));
}

/** The cache's folder with the target's Node, its libraries and their licences. */
export function pinnedRuntime(target: Target): string {
  const { node, libraries } = pinsOf(target);
  return provision(`runtime-${sha256(JSON.stringify([node, libraries])).slice(0, 16)}`, (folder, scratch) => {
    console.error('Fetching the pinned packages for the installer. This happens once…');
    const unpack = ({ name, version, integrity }: Pins['node']): string =>
      unpackPinned(`${name}@${version}`, integrity, scratch);
    const unpacked = unpack(node);
    const program = nodeFileName(target.platform);
    mkdirSync(join(folder, LICENCES));
    copyFileSync(join(unpacked, 'bin', program), join(folder, program));
    // The package for Windows lacks Node's licence, which is the same on every system.
    const licensed = target.platform === 'win32' ? unpack(PINS['linux-x64'].node) : unpacked;
    copyFileSync(join(licensed, 'LICENSE'), join(folder, LICENCES, 'node.txt'));
    if (libraries.length > 0) addLibraries(libraries, folder, scratch);
  });
}
