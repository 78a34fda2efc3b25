// The native libraries for Linux, out of Debian 12's packages.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyLibraries } from '../../native-worker/native/fetch.ts';
import { privateApt, runTool } from '../../native-worker/system-packages.ts';
import { checkLibrary, type DebianPins, downloading } from './pins.ts';

const REMEDY =
  'Build on Debian 12. If Debian has replaced a version, renew it in scripts/packaging/pins.json.';

/** Puts the libraries into `folder`, and returns their notices. */
export function addDebianLibraries({ packages }: DebianPins, folder: string, scratch: string): string[] {
  const wanted = packages.map(({ name, version }) => `${name}=${version}`);
  downloading(REMEDY, () => privateApt(scratch)('apt-get', 'download', ...wanted));
  const tree = join(scratch, 'tree');
  for (const pin of packages) {
    const file = readdirSync(scratch).find((name) => name.startsWith(`${pin.name}_`))!;
    checkLibrary(pin, readFileSync(join(scratch, file)));
    runTool('dpkg', ['-x', file, tree], scratch);
  }
  copyLibraries(tree, folder);
  const bySource = new Map(packages.map((pin) => [pin.source, pin]));
  return [
    'These are unmodified files of Debian 12, whose archive has their source packages.',
    ...[...bySource.values()].flatMap(({ name, version, source }) => [
      `===== ${source} ${version} =====`,
      readFileSync(join(tree, 'usr/share/doc', name, 'copyright'), 'utf8'),
    ]),
  ];
}
