// What Electron and its tests need from a Linux system: shared libraries, and Xvfb.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { messageOf } from '../../core/errors.ts';
import { cacheDirectory } from '../../native-worker/paths.ts';
import { provision } from '../../native-worker/provision.ts';
import { runTool, unpackPackages } from '../../native-worker/system-packages.ts';

export type Environment = Readonly<Record<string, string>>;

interface Requirement {
  /** Names its folder in the cache. */
  readonly name: string;
  readonly packages: readonly string[];
  isMet(env: NodeJS.ProcessEnv): boolean;
  /** Mends the packages after they were unpacked into `tree`, from where they move to `home`. */
  relocate(tree: string, home: string): void;
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}

/** Debian 13 and Ubuntu 24.04 renamed many libraries when time_t became 64 bits wide. */
function archiveNames(packages: readonly string[], libraries: readonly string[]): string[] {
  return packages.map((name) => (libraries.includes(`${name}t64`) ? `${name}t64` : name));
}

function installAsRoot({ packages }: Requirement): void {
  runTool('apt-get', ['update']);
  const names = archiveNames(packages, runTool('apt-cache', ['pkgnames', 'lib']).split('\n'));
  runTool('apt-get', [
    '-o',
    'DPkg::Lock::Timeout=300',
    'install',
    '--yes',
    '--no-install-recommends',
    ...names,
  ]);
}

function unpackAsUser({ name, packages, relocate }: Requirement): void {
  provision(name, (tree, scratch) => {
    unpackPackages((libraries) => archiveNames(packages, libraries), tree, scratch);
    relocate(tree, join(cacheDirectory(), name));
  });
}

/** The variables through which programs find the packages unpacked in `home`, if there are any. */
function environmentOf(home: string): Environment {
  if (!existsSync(home)) return {};
  const libraries = ['usr/lib', 'lib']
    .map((folder) => join(home, folder))
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .filter((folder) => folder.includes('-linux-'));
  const before = (variable: string, folders: string[]): Environment => ({
    [variable]: [...folders, process.env[variable]].filter(Boolean).join(delimiter),
  });
  const ifUnpacked = (variable: string, path: string): Environment =>
    existsSync(join(home, path)) ? { [variable]: join(home, path) } : {};
  return {
    ...before('PATH', [join(home, 'usr/bin')]),
    ...before('LD_LIBRARY_PATH', libraries),
    ...ifUnpacked('FONTCONFIG_FILE', 'fonts.conf'),
    ...ifUnpacked('XKB_CONFIG_ROOT', 'usr/share/X11/xkb'),
  };
}

function satisfy(requirement: Requirement): Environment {
  if (process.platform !== 'linux' || requirement.isMet(process.env)) return {};
  const home = join(cacheDirectory(), requirement.name);
  const packages = requirement.packages.join(' ');
  try {
    if (!existsSync(home)) {
      console.error(`Fetching system packages (${packages}). This happens once…`);
      (isRoot() ? installAsRoot : unpackAsUser)(requirement);
    }
    const env = environmentOf(home);
    if (!requirement.isMet({ ...process.env, ...env })) throw new Error('they do not load');
    return env;
  } catch (error) {
    throw new Error(
      `Some system packages are missing, and could not be set up: ${messageOf(error)}.\n` +
        `Install them and try again. On Debian or Ubuntu: sudo apt-get install ${packages}`,
      { cause: error },
    );
  }
}

/** Without a font configuration Chromium draws no text. */
function configureFonts(tree: string, home: string): void {
  if (existsSync('/etc/fonts/fonts.conf')) return;
  const folders = `<dir>${home}/usr/share/fonts</dir><dir>/usr/share/fonts</dir><cachedir>${home}/fonts</cachedir>`;
  writeFileSync(join(tree, 'fonts.conf'), `<fontconfig>${folders}</fontconfig>`);
}

/** Xvfb runs xkbcomp from a folder that is compiled in. With that name emptied it searches PATH. */
function unpinXkbcomp(tree: string): void {
  const path = join(tree, 'usr/bin/Xvfb');
  if (!existsSync(path)) return;
  const program = readFileSync(path);
  const at = program.indexOf('\0/usr/bin\0');
  if (at >= 0) writeFileSync(path, program.fill(0, at + 1, at + 2));
}

/** Provides the libraries that `executable` needs, and returns the variables with which to run it. */
export function ensureLibraries(executable: string): Environment {
  return satisfy({
    name: 'electron-libraries',
    packages: [
      'libgtk-3-0',
      'libnss3',
      'libasound2',
      'libgbm1',
      'libx11-xcb1',
      'libxss1',
      'libxtst6',
      'libnotify4',
    ],
    isMet: (env) => !spawnSync('ldd', [executable], { env, encoding: 'utf8' }).stdout?.includes('not found'),
    relocate: configureFonts,
  });
}

/** Provides Xvfb, and returns the variables with which to run it. */
export function ensureXvfb(): Environment {
  return satisfy({
    name: 'xvfb',
    packages: ['xvfb'],
    isMet: (env) => spawnSync('Xvfb', ['-help'], { env, stdio: 'ignore' }).status === 0,
    relocate: unpinXkbcomp,
  });
}
