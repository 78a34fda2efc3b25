// The native libraries for Windows and macOS, out of conda-forge's packages.
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { condaLibraries } from '../../native-worker/native/platform.ts';
import { runTool } from '../../native-worker/system-packages.ts';
import { checkLibrary, type CondaPins, downloading } from './pins.ts';

const REMEDY = 'The build needs micromamba on the PATH, and the packages of scripts/packaging/pins.json.';

/** The paths of all files below a folder, which need not exist. */
const filesBelow = (folder: string): string[] =>
  (fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true, withFileTypes: true }) : [])
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();

/** The paths of the archives, in the order of the pins. Nothing is installed, so no package's script runs. */
function download({ from, subdir, packages }: CondaPins, scratch: string): string[] {
  const cache = join(scratch, 'pkgs');
  const args = [
    ...['create', '--yes', '--download-only', '--root-prefix', scratch, '--prefix', join(scratch, 'env')],
    ...['--platform', subdir, '--override-channels', '--channel', from],
    ...packages.map(({ name, version, build }) => `${name}=${version}=${build}`),
  ];
  downloading(REMEDY, () => runTool('micromamba', args, scratch, { CONDA_PKGS_DIRS: cache }));

  // The cache is flat or nested, by the client's version.
  const archives = filesBelow(cache).filter((path) => /\.(conda|tar\.bz2)$/.test(path));
  const pinned = packages.map(({ name, version, build }) => {
    const file = `${name}-${version}-${build}.conda`;
    const path = archives.find((archive) => basename(archive) === file);
    if (!path) throw new Error(`micromamba did not download ${file}.`);
    return path;
  });
  const others = archives.filter((path) => !pinned.includes(path)).map((path) => basename(path));
  if (others.length > 0)
    throw new Error(`The libraries need packages that are not pinned: ${others.join(', ')}.`);
  return pinned;
}

/** Links stay links: as a copy, libblas would be a second OpenBLAS, with threads and settings of its own. */
function copyLibraries(tree: string, folder: string, platform: NodeJS.Platform): number {
  const layout = condaLibraries(platform);
  const source = join(tree, layout.folder);
  const names = (fs.existsSync(source) ? fs.readdirSync(source) : []).filter((name) =>
    layout.files.test(name),
  );
  for (const name of names) {
    const [from, to] = [join(source, name), join(folder, name)];
    fs.rmSync(to, { force: true });
    if (fs.lstatSync(from).isSymbolicLink()) fs.symlinkSync(basename(fs.readlinkSync(from)), to);
    else fs.copyFileSync(from, to);
  }
  return names.length;
}

/** codesign refuses an app that holds one. */
function removeBrokenLinks(folder: string): void {
  for (const name of fs.readdirSync(folder))
    if (!fs.existsSync(join(folder, name))) fs.unlinkSync(join(folder, name));
}

const licenceTexts = (tree: string): string[] =>
  ['info', 'share']
    .flatMap((top) => filesBelow(join(tree, top, 'licenses')))
    .filter((path) => !/\.rtf$/i.test(path))
    .map((path) => fs.readFileSync(path, 'utf8'));

/** Puts the libraries into `folder`, and returns their notices. */
export function addCondaLibraries(
  pins: CondaPins,
  platform: NodeJS.Platform,
  folder: string,
  scratch: string,
): string[] {
  const archives = download(pins, scratch);
  const notices = pins.packages.flatMap((pin, k) => {
    checkLibrary(pin, fs.readFileSync(archives[k]));
    const tree = join(scratch, `tree-${pin.name}`);
    runTool('micromamba', ['package', 'extract', archives[k], tree], scratch);
    if (copyLibraries(tree, folder, platform) === 0) return [];
    return [`===== ${pin.name} ${pin.version} ${pin.build} (${pin.licence}) =====`, ...licenceTexts(tree)];
  });
  removeBrokenLinks(folder);
  return ["These are files of conda-forge's packages, whose recipes name their sources.", ...notices];
}
