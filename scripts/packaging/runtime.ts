// Gathers an installer's pinned files: Node, the native libraries and their licences.
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadFolder } from '../../native-worker/native/libraries.ts';
import { BUNDLED_LIBRARIES, librariesNotIn } from '../../native-worker/native/platform.ts';
import { nodeFileName } from '../../native-worker/paths.ts';
import { provision } from '../../native-worker/provision.ts';
import { unpackPinned } from '../npm-package.ts';
import { addCondaLibraries } from './conda.ts';
import { addDebianLibraries } from './debian.ts';
import { LICENCE_TEXTS, type NpmPin, type Pins, pinsOf, sha256, type Target } from './pins.ts';

export const LICENCES = 'licences';

/** The libraries' notices refer to these texts, and do not hold them. */
const COMMON_LICENCES = ['GPL-2.0-only', 'GPL-3.0-only', 'LGPL-2.1-only', 'LGPL-3.0-only', 'Apache-2.0'];

const unpack = ({ name, version, integrity }: NpmPin, scratch: string): string =>
  unpackPinned(`${name}@${version}`, integrity, mkdtempSync(join(scratch, 'npm-')));

function addNode(target: Target, runtime: string, scratch: string): void {
  const unpacked = unpack(pinsOf(target).node, scratch);
  const program = nodeFileName(target.platform);
  copyFileSync(join(unpacked, 'bin', program), join(runtime, program));
  // The package for Windows lacks Node's licence, which is the same on every system.
  const licensed =
    target.platform === 'win32' ? unpack(pinsOf({ platform: 'linux', arch: 'x64' }).node, scratch) : unpacked;
  copyFileSync(join(licensed, 'LICENSE'), join(runtime, LICENCES, 'node.txt'));
}

function addCommonLicences(runtime: string, scratch: string): void {
  const texts = join(unpack(LICENCE_TEXTS, scratch), 'licenses');
  for (const name of COMMON_LICENCES) {
    const { licenseText } = JSON.parse(readFileSync(join(texts, `${name}.json`), 'utf8'));
    writeFileSync(join(runtime, LICENCES, `${name}.txt`), licenseText);
  }
}

export function addLibraries(
  pins: Pins['libraries'],
  platform: NodeJS.Platform,
  runtime: string,
  scratch: string,
): void {
  const folder = join(runtime, BUNDLED_LIBRARIES);
  mkdirSync(folder);
  const notices =
    pins.from === 'debian'
      ? addDebianLibraries(pins, folder, scratch)
      : addCondaLibraries(pins, platform, folder, scratch);
  const missing = librariesNotIn(folder, platform);
  if (missing.length > 0) throw new Error(`The pinned packages lack these libraries: ${missing.join(', ')}.`);
  writeFileSync(
    join(runtime, LICENCES, 'libraries.txt'),
    `${notices.map((text) => text.trim()).join('\n\n')}\n`,
  );
}

/** The cache's folder with the target's pinned files. */
export function pinnedRuntime(target: Target): string {
  const pins = pinsOf(target);
  return provision(
    `runtime-${sha256(JSON.stringify([pins, LICENCE_TEXTS])).slice(0, 16)}`,
    (runtime, scratch) => {
      console.error('Fetching the pinned packages for the installer. This happens once…');
      mkdirSync(join(runtime, LICENCES));
      addLibraries(pins.libraries, target.platform, runtime, scratch);
      addNode(target, runtime, scratch);
      addCommonLicences(runtime, scratch);
    },
  );
}

/** An installer whose libraries do not load would fall back to the portable kernel on every machine. */
export function checkLoading(runtime: string): void {
  const complaints = loadFolder(join(runtime, BUNDLED_LIBRARIES));
  if (complaints.length > 0) throw new Error(['The pinned libraries do not load.', ...complaints].join('\n'));
}
